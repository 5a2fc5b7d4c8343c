"""Holidays and trading days: the terms that follow dates, and not a cycle.

Start at `term`, which sends daily and finer data to `by_day`, and weeks and months to `by_period`.
Both turn dates from `sources` into terms of the regression; `choice` tells which holidays a daily
series keeps. The result is a `DaysOff`, in `fitted`.
"""
