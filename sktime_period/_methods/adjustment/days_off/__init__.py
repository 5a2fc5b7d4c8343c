"""Holidays and trading days: the terms that follow dates, and not a cycle.

Start at `term`, which sends daily and finer data to `by_day`, and weeks and months to `by_period`.
Both turn dates into terms of the regression. `wanted` reads the user's option, and `sources` the
holidays package. `choice` tells which days a daily series keeps, among those of a `pool` of
calendars and of `rules`. The result is a `DaysOff`, in `fitted`.
"""
