"""Demand from what cities have: zones and a model's matrix, counts at stops, or population and jobs."""
