"""Runs the searches and the MILP on one task, and keeps the best plan and bound."""
