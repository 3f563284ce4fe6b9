"""A plan written out for callers: solutions, evaluations, comparisons and progress."""
