"""A Pareto front and its plans, on the Trade-off, Scenarios and Present pages."""
