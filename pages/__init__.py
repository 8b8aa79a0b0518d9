"""One short script for each page: read state, call core, draw."""
