"""Trend and seasons at any times (Eckner, 2012), with his proposed extensions.

Start at `joint`, the iteration that takes a trend from `trends` and seasons from `season_model`.
"""
