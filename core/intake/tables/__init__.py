"""A grid of cells to a checked table."""
