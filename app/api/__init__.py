"""The HTTP face. Routers only translate; `app.jobs.service` does the work."""
