"""Candidates of our own, for fixed loads."""
