"""A checked table to a network of branches."""
