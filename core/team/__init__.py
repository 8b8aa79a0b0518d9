"""Serving a team: who may sign in, and what each may do."""
