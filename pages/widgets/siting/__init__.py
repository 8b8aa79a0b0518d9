"""The three siting pages."""
