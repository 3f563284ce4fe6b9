"""Planners' files in and out. Nothing here knows of HTTP."""
