"""Stored jobs: the database, the queue, and the worker that solves them."""
