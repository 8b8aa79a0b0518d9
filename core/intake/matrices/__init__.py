"""Tables that hold a value for each pair of places."""
