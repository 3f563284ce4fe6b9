"""Zones, matrices, counts and population are known by their content, before other files are sorted."""

from app.formats.demand.claims import Claims as Claims
