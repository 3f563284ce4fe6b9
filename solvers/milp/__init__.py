"""A plan as python-mip variables, and running HiGHS or CBC on them."""
