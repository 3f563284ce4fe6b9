"""An independent answer to tiny problems: the definitions in plain Python, and full enumeration.

All but `judging` work on JSON and import nothing from the product,
so that a misreading in the solver cannot repeat itself here.
"""
