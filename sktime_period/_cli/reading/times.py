"""Choose the time: of all readings of the columns, the one that makes the best axis."""

import shlex
from collections.abc import Callable
from dataclasses import replace
from itertools import compress

import numpy as np

from sktime_period._cli.reading.axes import MIN_EVEN, MIN_ORDERED, Axis, axis_from
from sktime_period._cli.reading.columns import Column, may_label
from sktime_period._cli.reading.context import IN_ORDER, NONE, Context
from sktime_period._cli.reading.names import hints
from sktime_period._cli.reading.roles import filled_down, groups_by, value_columns
from sktime_period._cli.reading.spacing import evenness, is_counter, joint_codes, order, repeats

# A table's columns, and its time if it has one.
Timed = tuple[list[Column], Axis | None]
# Fewer times than this are facts about the file, such as the day of its release.
MIN_TIMES = 4
# Two readings tell the same time, as a start and an end do, if they keep within this share of
# their span from a fixed distance.
SAME_TIME = 0.01


def choose_time(columns: list[Column], context: Context) -> Axis | None:
    """Return the best reading among the free columns; None for the order of the rows."""
    if context.time == NONE:
        return None
    columns = [c for c in columns if may_label(c.place, c.name, c.cells.iat[0], context)]
    starts = [column for column in columns if context.time in (None, column.name)]
    axes = [axis for column in starts if (axis := axis_from(column, columns, context))]
    if context.time:
        return next(iter(axes), None)
    read = [axis for axis in axes if axis.is_read and np.nanmin(axis.ticks) < np.nanmax(axis.ticks)]
    # What is named as the time and cannot be read must not be passed over in silence.
    if all(is_counter(axis.ticks) and not axis.is_dated for axis in read):
        for axis in (axis for axis in axes if not axis.is_read):
            name, cells = axis.columns[0].name, axis.columns[0].cells
            if hints(name, "time") or not (hints(name, "series") or cells.is_unique):
                return axis
    return _best(read, columns) if len(read) > 1 else next(iter(read), None)


def _best(axes: list[Axis], columns: list[Column]) -> Axis:
    """Weigh the evidence, the weightiest first. Each kind drops the readings that lag clearly."""
    named = [column for column in columns if column.kind == "text" or hints(column.name, "series")]
    labels = [column.labels[0] for column in named if column.recurs]
    written = [axis for axis in axes if axis.is_dated and not axis.is_guess]

    def apart(axis: Axis) -> float:
        return 1 - repeats(axis.ticks, *labels) / len(axis.ticks)

    def is_credible(axis: Axis) -> bool:
        if is_counter(axis.ticks) and not axis.is_dated:
            return all(one is axis or apart(one) < MIN_ORDERED for one in axes)
        return not (axis.is_guess and written) or any(_overlap(axis, one) for one in written)

    evidence: list[tuple[Callable[[Axis], float], float]] = [
        (lambda axis: _count(axis) >= MIN_TIMES, 0),
        (lambda axis: axis.is_dated, 0),
        (is_credible, 0),
        (lambda axis: axis.columns[0].is_unrolled or order(axis.ticks), 0.2),
        (apart, 0.05),
        (lambda axis: evenness(axis.ticks), 0.2),
        (lambda axis: np.log(_count(axis)), np.log(2)),
    ]
    left = axes
    for measure, margin in evidence:
        scores = [measure(axis) if len(left) > 1 else 0 for axis in left]
        left = list(compress(left, np.array(scores) >= max(scores) - margin))
    left.sort(key=lambda axis: (len(axis.context.doubts), -_count(axis), len(axis.columns)))
    if not all(_agree(left[0], axis) for axis in left[1:]):
        left = [axis for axis in left if hints(axis.columns[0].name, "time")] or left
    if rivals := [axis for axis in left[1:] if not _agree(left[0], axis)]:
        first, second = (shlex.quote(axis.columns[0].name) for axis in (left[0], rivals[0]))
        raise ValueError(f"Two columns could be the time. Give --time {first} or --time {second}")
    return left[0]


def _count(axis: Axis) -> int:
    return max(axis.times.nunique(), 1)


def _overlap(*axes: Axis) -> bool:
    return max(np.nanmin(one.ticks) for one in axes) <= min(np.nanmax(one.ticks) for one in axes)


def _agree(one: Axis, other: Axis) -> bool:
    first, second = ((t - np.nanmean(t)) / np.nanstd(t) for t in (one.ticks, other.ticks))
    return not np.nanstd(first - second) > SAME_TIME


def unused(columns: list[Column], axis: Axis | None, *used: Column) -> list[Column]:
    """Return the columns that hold something, and have no role yet."""
    taken = {*used, *(axis.columns if axis else [])}
    return [column for column in columns if column not in taken and column.kind != "empty"]


def dated_rows(columns: list[Column], axis: Axis, context: Context) -> Timed:
    """Drop the rows without a time at the end, as totals; refuse those among the others."""
    context.adopt(axis.context, _in_order(columns, axis) if axis.context.doubts else "")
    is_dated, first = ~np.isnan(axis.ticks), axis.columns[0]
    if is_dated.all():
        return filled_down(columns, axis.ticks), axis
    is_filled = ~np.logical_and.reduce([column.is_blank for column in unused(columns, axis)])
    stray = first.cells.index[~is_dated & first.is_blank & is_filled]
    if len(stray) and stray[0] < first.cells.index[is_dated][-1]:
        fault = f"Line {stray[0]} has no time in {first.name!r}. Fill it in."
        raise ValueError(f"{fault} {_in_order(columns, axis)}".strip())
    if len(stray):
        context.note(f"Left out the rows without a time, from line {stray[0]}.")
    kept = {c: replace(c, cells=c.cells[is_dated], context=context.trial()) for c in columns}
    axis = replace(axis, times=axis.times[is_dated], columns=[kept[c] for c in axis.columns])
    return filled_down(list(kept.values()), axis.ticks), axis


def _in_order(columns: list[Column], axis: Axis) -> str:
    """Offer --time none if the rows are a series as they stand: values, one step apart."""
    if axis.context.count or axis.context.sum or axis.context.open_orders:
        return ""
    if axis.is_read:
        moments = axis.ticks[~np.isnan(axis.ticks)]
        is_series = order(moments) == 1 and not repeats(moments) and evenness(moments) >= MIN_EVEN
    else:
        is_series = bool(np.diff(joint_codes(*(c.labels[0] for c in axis.columns))).all())
    rest = unused(columns, axis)
    has_values = value_columns(rest, None, groups_by([], len(axis.times)))
    return IN_ORDER if is_series and has_values else ""
