"""Each season's cycles laid over each other, without the trend and the other seasons."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from sktime_period._core.arrays import FloatArray
from sktime_period._core.input import Sample
from sktime_period._core.results import Season
from sktime_period._core.time.axis import DAY
from sktime_period._core.time.calendars import MONTH_PLACES, MONTHS, SECONDS
from sktime_period._core.time.step_times import wall_seconds
from sktime_period._core.words import describe
from sktime_period._methods.adjustment.fitting import fit_sample
from sktime_period._plots.canvas import ACCENT, FAINT, say, tidy
from sktime_period._signal.cycle_trend import cycle_means

MAX_CYCLES = 40
MAX_DOTS = 5000
MAX_PHASES = 200
# Shocks would flatten the picture, so it shows the pattern and this share of the points.
SHOWN = 0.995
_MONDAY = 4 * DAY  # the first after 1970 began
_DAY_NAMES = "Mon Tue Wed Thu Fri Sat Sun"
_MONTH_NAMES = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"
# For each of the calendar's seasons: its ticks, as shares of the cycle, and their words.
_TICKS = {
    "hour": {minute / 60: f":{minute:02}" for minute in range(0, 60, 10)},
    "day": {hour / 24: f"{hour:02}:00" for hour in range(0, 24, 4)},
    "week": {day / 7: name for day, name in enumerate(_DAY_NAMES.split())},
    "month": {(day - 1) / MONTH_PLACES: str(day) for day in (1, 5, 10, 15, 20, 25, 31)},
    "quarter": {month / 3: f"month {month + 1}" for month in range(3)},
    "year": {month / 12: name for month, name in enumerate(_MONTH_NAMES.split())},
}


def draw_folds(panels: Sequence[Axes], sample: Sample, seasons: Sequence[Season]) -> None:
    """Draw a season in each panel."""
    positions, values = sample.observed()
    fitted = fit_sample(sample, seasons, model="additive", pattern="fixed").adjustment
    counts = [cycle.count_at(positions) for cycle in fitted.cycles]
    lengths = [cycle.length for cycle in fitted.cycles]
    patterns = dict(zip(lengths, fitted.seasons(counts, positions), strict=True))
    rest = values - sum(patterns.values())
    for axes, season in zip(panels, seasons, strict=True):
        if season.length not in patterns:
            say(axes, "fewer than two cycles")
            continue
        noise = rest - cycle_means(positions, rest, season.length)
        _draw_fold(axes, sample, season, patterns[season.length], noise)


def _draw_fold(
    axes: Axes, sample: Sample, season: Season, pattern: FloatArray, noise: FloatArray
) -> None:
    positions, values = sample.observed()[0], pattern + noise
    if season.calendar and sample.axis.has_dates:
        counts = _calendar_counts(wall_seconds(sample.axis, positions), season.calendar)
        ticks = _TICKS[season.calendar]
        axes.set_xticks([*ticks], ticks.values(), size=8)
        scale = 1.0
    else:
        counts, scale = positions / season.length, season.length
        if isinstance(season.duration, float):
            scale = season.duration
        axes.set_xlabel(f"{'step' if scale == season.length else 'time'} within the cycle")
    cycles, phases = np.divmod(counts + 1e-9, 1)
    on_grid = sample.positions is None and season.length <= MAX_DOTS
    if on_grid:
        seen = np.unique(cycles)
        for cycle in seen[:: 1 + len(seen) // MAX_CYCLES]:
            axes.plot(scale * phases[cycles == cycle], values[cycles == cycle], c=FAINT, lw=0.6)
    else:
        shown = slice(None, None, 1 + len(values) // MAX_DOTS)
        axes.plot(scale * phases[shown], values[shown], ".", color=FAINT, markersize=4)
    bins = (phases * MAX_PHASES).astype(np.int64)
    sizes = np.bincount(bins)
    at, means = (np.bincount(bins, one)[sizes > 0] / sizes[sizes > 0] for one in (phases, pattern))
    axes.plot(scale * at, means, color=ACCENT, linewidth=2)
    low, high = np.quantile(values, [1 - SHOWN, SHOWN])
    low, high = min(low, means.min()), max(high, means.max())
    if high > low:
        axes.set_ylim(low - (high - low) / 10, high + (high - low) / 10)
    axes.set_title(f"{describe(season)}: strength {season.strength:.2f}", loc="left", size=9)
    axes.set_ylabel("less the trend")
    tidy(axes)


def _calendar_counts(seconds: FloatArray, name: str) -> FloatArray:
    """Return the cycles since 1970, each starting where the calendar starts it."""
    if name not in (*MONTHS, "year"):
        return (seconds - _MONDAY) / SECONDS[name]
    month = seconds.astype(np.int64).astype("datetime64[s]").astype("datetime64[M]")
    within = (seconds - month.astype("datetime64[s]").astype(np.int64)) / (MONTH_PLACES * DAY)
    return np.asarray((month.astype(np.int64) + within) / MONTHS.get(name, 12))
