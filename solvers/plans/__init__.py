"""A whole-number plan, its sums, and the goals that it is judged by."""
