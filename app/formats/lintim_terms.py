"""What reading and writing LinTim share: the notes that let a dataset and a plan find each other again."""

EDGE_ID = "lintim_id"
"""In an edge's `meta`."""
RETURN_ID = "lintim_return_id"
"""In a line's `meta`: the directed line that is its way back."""
PERIOD_MINUTES = "lintim_period_minutes"
"""In the problem's `meta`, where the dataset's period is not an hour."""

# Only in the datasets that privol writes. LinTim ignores settings and files that it does not know.
LAYOVER_SETTING = "privol_layover_minutes"
UNBOUNDED_SETTING = "privol_unbounded_frequency"
VEHICLES_FILE = "Line-Vehicles.lin"
VEHICLES_HEADER = "line-id; return-line-id; frequency; vehicles; cycle-minutes; name"
