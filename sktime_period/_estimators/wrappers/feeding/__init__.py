"""Which estimator takes which season. Nothing here sees a series.

Start at `feed`. `rules` is the table of seasonal estimators, and `composites` that of estimators
with parts. Both know them by class and by tags, never by `repr` or error text.
"""
