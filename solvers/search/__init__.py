"""The compiled local search for fixed loads."""
