"""How people walk, where the options do not say: the same between two stops as from a zone."""

WALK_KMH = 4.8
DETOUR = 1.3
"""Streets over the straight line."""
