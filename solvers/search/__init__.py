"""The compiled local search, and the schedule that shares time between it and the MILP."""
