"""Decompose one series, evenly spaced or not."""

import warnings
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._api.detection import Detector
from sktime_period._core.arrays import FloatArray
from sktime_period._core.checks import check_choice
from sktime_period._core.input import Rows, average_repeats, axis_of, read_rows, to_sample
from sktime_period._core.results import Detection
from sktime_period._core.time.calendars import calendar_name
from sktime_period._core.time.cycles import Cycle
from sktime_period._core.time.durations import length_on, read_cycle
from sktime_period._core.time.inference import plain_scale, starting_at
from sktime_period._methods.adjustment.days_off.term import wanted_on
from sktime_period._methods.adjustment.fitted import Adjustment
from sktime_period._methods.adjustment.fitting import check_positive, fit_series
from sktime_period._methods.adjustment.model import Options
from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.pattern import first_way
from sktime_period._methods.decomposition.causal import fit_causally
from sktime_period._methods.decomposition.joint import fit_jointly
from sktime_period._methods.decomposition.settings import Settings

_CALENDAR_NAMES = {"day": "1D", "week": "7D", "month": "1M", "quarter": "1Q", "year": "1Y"}


def decompose(
    y: Any, *, t: Any = None, period: Any = None, model: str = "additive", **options: Any
) -> pd.DataFrame:
    """Split a series into trend, seasons and remainder, without interpolating it.

    Parameters
    ----------
    y : list, array, Series or one-column frame
        The values. Times may be uneven, unsorted or repeated, and values missing.
    t : sequence, optional
        A time for each value, in place of the index.
    period : number, Timedelta, str or a list of them, optional
        A number counts in the unit of numeric times, or in steps of a regular date index.
        Text is a duration, such as "1D", "7D" or "1Y": days follow the local clock, and
        months and years the calendar. By default the periods are detected.
    model : {"additive", "multiplicative"}, default "additive"
        If multiplicative, the seasons and the remainder are factors around 1.
    **options
        The other parameters of `IrregularDecomposer`.

    Returns
    -------
    pandas.DataFrame
        The input's rows, with `observed`, `trend`, `seasonal` and `remainder`. With several
        periods, each also has a column `seasonal_<period>`. With `holidays`, their effect is a
        further component, `holidays`.

    Examples
    --------
    >>> import numpy as np
    >>> from sktime_period import decompose
    >>> t = np.random.default_rng(0).uniform(0, 100, 400)
    >>> parts = decompose(t / 10 + np.sin(2 * np.pi * t / 7), t=t, period=7)
    >>> round(float(parts["seasonal"].max()), 2)
    1.0
    """
    rows = read_rows(y, t)
    found = decompose_rows(rows, period, model, options)
    return component_table(
        rows, found.trend, found.adjustment, found.names, options.get("holidays") is not None
    )


@dataclass(frozen=True, eq=False)
class Decomposition:
    """A fitted decomposition: the trend at the rows given, and the seasons at any time."""

    trend: FloatArray
    adjustment: Adjustment
    names: tuple[str, ...]
    lengths: tuple[float, ...]
    detection: Detection | None


def component_table(
    rows: Rows,
    trend: FloatArray,
    adjustment: Adjustment,
    names: tuple[str, ...],
    with_holidays: bool = False,
) -> pd.DataFrame:
    """Return the components of the rows that were decomposed."""
    in_logs = adjustment.multiplicative
    counts, positions = adjustment.located(rows.times_or_rows)
    seasons, holidays = adjustment.seasons(counts, positions), adjustment.holidays(positions)
    seasonal = sum(seasons, np.zeros(len(rows.values)))
    remainder = (np.log(rows.values) if in_logs else rows.values) - trend - seasonal - holidays
    parts = {"trend": trend, "seasonal": seasonal, "remainder": remainder}
    if with_holidays:
        parts["holidays"] = holidays
    if len(seasons) > 1:
        parts |= {f"seasonal_{name}": one for name, one in zip(names, seasons, strict=True)}
    parts = {name: np.exp(part) if in_logs else part for name, part in parts.items()}
    return pd.DataFrame({"observed": rows.values, **parts}, index=rows.index)


def decompose_rows(
    rows: Rows,
    period: Any,
    model: str,
    options: dict[str, Any],
    detection: Detection | None = None,
) -> Decomposition:
    """Decompose rows; without a period, by the seasons of `detection` or of the default."""
    check_choice("model", model, ("additive", "multiplicative"))
    options = dict(options)
    holidays = options.pop("holidays", None)
    settings = _settings(options)
    if settings.causal and holidays is not None:
        raise ValueError("causal=True takes no holidays, since their fit looks at all the data.")
    if model == "multiplicative":
        check_positive(rows.values)
    times, present, grid = rows.times_or_rows, ~np.isnan(rows.values), axis_of(rows)
    first = times[present][[times[present].argmin()]]

    if period is None:
        if settings.causal:
            raise ValueError("causal=True needs a period, since detection looks at all the data.")
        sample = to_sample(rows)
        detection = detection or Detector.configure("auto").run(sample)
        cycles = [Cycle.of(sample.axis, season.length) for season in detection.seasons]
        named = {cycle_name(cycle): cycle for cycle in cycles}
    else:
        periods = list(period) if np.ndim(period) == 1 else [period]
        named = {_name(one): read_cycle("period", one, grid, first) for one in periods}
    # Which grid the times lie on depends on all of them, so a causal fit counts plain time.
    axis = starting_at(plain_scale(times), first) if settings.causal else grid
    lengths = {name: length_on(axis, cycle) for name, cycle in named.items()}
    names = sorted(named, key=lambda name: lengths[name])
    windows: dict[str, Any] = {
        name: length_on(axis, read_cycle(name, options[name], grid, first))
        for name in ("window", "season_window")
        if options.get(name) is not None and not (name == "season_window" and settings.follows)
    }
    settings = replace(settings, **windows)

    positions = axis.positions(times)
    values = np.log(rows.values[present]) if model == "multiplicative" else rows.values[present]
    distinct, values = average_repeats(positions[present], values)
    in_order = (np.diff(positions[present]) > 0).all()
    firsts = slice(None) if in_order else np.unique(positions[present], return_index=True)[1]
    series = Observations(
        axis,
        [named[name] for name in names],
        distinct,
        values,
        [lengths[name] for name in names],
        [named[name].count(times[present][firsts]) for name in names],
    )
    _check_periods(series, names, settings)
    wanted = wanted_on(axis, holidays)
    without = (
        fit_series(series, "additive", Options(holidays=wanted)).adjustment
        if wanted
        else Adjustment(axis)
    )
    series = replace(series, values=values - without.holidays(distinct))
    at = distinct if np.array_equal(distinct, positions) else positions
    fit = (fit_causally if settings.causal else fit_jointly)(series, settings, at)
    if not fit.converged:
        warnings.warn(
            f"Trend and season did not converge in {settings.max_iter} rounds. "
            "Raise max_iter, or widen window.",
            RuntimeWarning,
            stacklevel=3,
        )
    adjustment = fit.followed or Adjustment(axis, tuple(series.seasons), tuple(fit.patterns))
    return Decomposition(
        fit.trend,
        replace(adjustment, multiplicative=model == "multiplicative", days_off=without.days_off),
        tuple(names),
        tuple(length_on(grid, cycle) for cycle in named.values()),
        detection,
    )


def _settings(options: dict[str, Any]) -> Settings:
    known = [option.name for option in fields(Settings)]
    for name in options:
        if name not in known:
            raise TypeError(
                f"decompose has no option {name!r}. It takes: {', '.join(known)}, holidays."
            )
    return Settings(**options)


def cycle_name(cycle: Cycle) -> str:
    """Return a detected season's name in a table: its length, or at uneven times its duration."""
    axis, duration = cycle.axis, cycle.axis.duration(cycle.length)
    if not isinstance(duration, pd.Timedelta):
        return f"{duration or cycle.length:.6g}"
    if axis.regular:
        return f"{cycle.length:.6g}"
    return _CALENDAR_NAMES.get(calendar_name(axis, cycle.length) or "") or _name(duration)


def _name(period: Any) -> str:
    if isinstance(period, str):
        return period
    if isinstance(period, int | float | np.number) and not isinstance(period, np.timedelta64):
        return f"{period:.10g}"
    return str(period).removesuffix(" 00:00:00").removesuffix(", 0:00:00")


def _check_periods(series: Observations, names: list[str], settings: Settings) -> None:
    if not names:
        if settings.causal:
            raise ValueError("causal=True needs at least one period.")
        return
    count, longest = len(series.times), series.periods[-1]
    # Each point stands for one mean spacing, so 24 months are two years.
    span = series.times[-1] * count / max(count - 1, 1)
    if span < 2 * longest * 0.995:
        raise ValueError(
            f"The series covers {span / longest:.2f} cycles of the period {names[-1]}, and two "
            "periods are needed. Give more data or a shorter period, and check its unit."
        )
    if (np.diff(series.periods) < 1e-9 * longest).any():
        raise ValueError(f"Two of the periods {names} are the same; give each once.")
    for name, cycles in zip(names, map(first_way, series.cycles), strict=True):
        if np.abs(cycles - np.rint(cycles)).max() < 1e-6:
            raise ValueError(
                f"All times fall on one phase of the period {name}, so it cannot be seen. "
                "Give a period longer than the spacing, and check its unit."
            )
    if settings.season_width is not None and settings.season_width < 2 * longest * 0.995:
        raise ValueError(f"season_window must cover two cycles of the period {names[-1]} or more.")
