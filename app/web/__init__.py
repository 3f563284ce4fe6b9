"""The planner's page: static files that use nothing but the public API."""
