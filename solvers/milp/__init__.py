"""The python-mip models: variables, goals, and running HiGHS or CBC on them."""
