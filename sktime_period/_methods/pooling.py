"""One season for many series: their products a lag apart, pooled and tested."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from scipy.special import ndtr

from sktime_period._core.arrays import BoolArray, FloatArray, IntArray
from sktime_period._core.input import Sample
from sktime_period._signal.lines import to_unit_range

# Pooling is for series too short to speak for themselves: these lags, in this many last changes.
MAX_LAG = 112
WINDOW = 336
MIN_CHANGES = 6
# The changes of a noisy level are a moving average. The likeliest of these is undone,
# if that gains this much in twice the log likelihood.
MEMORIES = (0.4, 0.7)
WORTH_UNDOING = 8.0
# A change counts up to this many standard deviations.
CLIP = 2.5
# However many series there are, no correlation is known better than this.
MIN_ERROR = 0.01
# Two shared spikes are a coincidence. They make this many large products, which with few cycles
# count no more than the next. With more cycles, only the largest is cut so.
COINCIDENCE = 3
FEW_CYCLES = 2.75
# Sums are kept as integers in this unit, so that their order makes no difference.
UNIT = 2.0**-24
# A period must have this share of its correlation beyond its divisors'.
OWN_SHARE = 0.2
# Periods within this share of each other may be one smooth season.
NEAR = 0.15


@dataclass(frozen=True)
class Products:
    """Sums over series of the products of standardised changes, by time and lag.

    Series without dates may share their start or their end, so there is a table for each.
    `agreeing` counts, by period, the series whose own products are positive, less the others.
    """

    sums: IntArray
    counts: IntArray
    agreeing: IntArray

    @classmethod
    def none(cls) -> "Products":
        """Return those of no series."""
        shape = (2, WINDOW, MAX_LAG + 1)
        return cls(np.zeros(shape, np.int64), np.zeros(shape, np.int32), np.zeros(shape[2], int))

    def merge(self, other: "Products") -> None:
        """Add other series' products to these."""
        for name, table in vars(self).items():
            table += getattr(other, name)

    def add(self, sample: Sample) -> None:
        """Add those of one evenly spaced series."""
        changes = np.diff(to_unit_range(sample.values[-WINDOW - 1 :]))
        seen = ~np.isnan(changes)
        if seen.sum() < MIN_CHANGES or changes[seen].std() < 1e-9:
            return
        changes = _standardised(changes, seen)
        whitened = (lfilter([1], [1, -theta], changes) for theta in MEMORIES)
        best = min(whitened, key=lambda one: one @ one)
        if seen.sum() * math.log(changes @ changes / (best @ best)) > WORTH_UNDOING:
            changes = _standardised(best, seen)
        lags = min(len(changes), MAX_LAG + 1)
        products, pairs = (x[:, None] * _ahead(x, lags) for x in (changes, seen))
        # Taking out the mean lowers every product by the mean's own variance.
        products += pairs * min(1 + 2 * products[:, 1].sum() / seen.sum(), 1) / seen.sum()
        end = len(sample.values) - 1
        start = _first_step(sample)
        for table, last in enumerate((0, end) if start is None else (start + end,) * 2):
            rows = np.arange(last - len(changes), last) % WINDOW
            self.sums[table, rows, :lags] += np.rint(products / UNIT).astype(np.int64)
            self.counts[table, rows, :lags] += pairs
        own = products.sum(axis=0)
        self.agreeing[2:lags] += [int(np.sign(own[p::p].sum())) for p in range(2, lags)]


@dataclass(frozen=True)
class Pooled:
    """For each period, the correlation at its multiples, and that over its standard error.

    `waves` is how well a cosine of each period fits the products at all lags.
    """

    periods: IntArray
    waves: FloatArray
    correlations: FloatArray
    scores: FloatArray

    def best(self) -> tuple[int, float, float]:
        """Return the likeliest period, its correlation and its p-value."""
        # A mix of seasons correlates best at their common multiple, which adds nothing of its own.
        own = self.correlations.copy()
        for place, period in enumerate(self.periods):
            own[place] -= own[:place][period % self.periods[:place] == 0].sum()
        scores = np.where(
            own > OWN_SHARE * self.correlations, self.scores, min(self.scores.min(), 0)
        )
        place = int(scores.argmax())
        pvalue = min(len(scores) * float(ndtr(-scores[place])), 1.0)
        strong = scores >= min(scores[place] / 2, scores[place])
        # A smooth season correlates almost as well a step sooner or later.
        near = strong & (np.abs(self.periods / self.periods[place] - 1) < NEAR)
        place = int(np.where(near, self.waves, -np.inf).argmax())
        # Scores grow with the number of lags, so a multiple may score less and correlate more.
        for other in np.flatnonzero(strong):
            is_multiple = self.periods[other] % self.periods[place] == 0
            if (
                is_multiple
                and (1 - OWN_SHARE) * self.correlations[other] > self.correlations[place]
            ):
                place = int(other)
        return int(self.periods[place]), float(self.correlations[place]), pvalue


def pool(products: Products, periods: list[int]) -> Pooled | None:
    """Test the periods that the series can show; None if there is none.

    A period must correlate more than nothing, and more than the lags just before it, which
    smooth series do not. The standard error comes from how the pooled products vary over time,
    so series that share their shocks count as one.
    """
    sums, counts = products.sums * UNIT, products.counts.astype(np.float64)
    totals = counts[0].sum(axis=0)
    by_lag = sums[0].sum(axis=0) / np.maximum(totals, 1)
    periods = [p for p in periods if p <= MAX_LAG and totals[max(p, 4)] > 0]
    span = counts[0, :, 0].sum() / max(counts[0, :, 0].max(), 1)
    correlations, scores = [], []
    bartlett = 1 + 2 * by_lag[1] ** 2  # neighbouring products are not quite independent
    for period in periods:
        lags = slice(period, None, period)
        count = totals[lags].sum()
        trimmed = COINCIDENCE if span < FEW_CYCLES * period else 1
        tops = (np.sort(table[:, lags], axis=None)[-trimmed - 1 :] for table in sums)
        lone = max((top - top[0]).sum() for top in tops)
        mean = float((by_lag[lags] @ totals[lags] - lone) / count)
        shared = max(_shared_variance(*both, period) for both in zip(sums, counts, strict=True))
        error = math.hypot(math.sqrt(max(shared, count) * bartlett) / count, MIN_ERROR)
        before = by_lag[max((period + 1) // 2, 2) : period].mean() if period > 2 else by_lag[3]
        rise = (mean if period > 2 else by_lag[4]) - before
        correlations.append(mean)
        # Shared shocks are measured on the times beyond one cycle, which may be few.
        freedom = (
            np.count_nonzero(counts[0, :, period])
            / 2
            / max(1 - count / max(shared, count), 0.01) ** 2
        )
        ratio = min(mean, rise) / error
        scores.append(math.copysign(math.sqrt(freedom * math.log1p(ratio**2 / freedom)), ratio))
    if not periods:
        return None
    cosines = np.cos(2 * np.pi * np.arange(2, MAX_LAG + 1) / np.array(periods)[:, None])
    waves = cosines @ (by_lag * totals)[2:] / np.sqrt(np.square(cosines) @ totals[2:] + 1e-9)
    return Pooled(np.array(periods), waves, np.array(correlations), np.array(scores))


def _shared_variance(sums: FloatArray, counts: FloatArray, period: int) -> float:
    """Return the variance of the sum at a period's multiples, from what does not repeat."""
    rows, lags = np.nonzero(counts[:, 2:])
    lags += 2
    # Rows are counted on from the first that is used, so that none wraps around.
    used = counts[:, 0] > 0
    rows_on = (rows - int((used & ~np.roll(used, 1)).argmax())) % WINDOW
    phases = rows_on % period * period + lags % period
    cell_sums, weights = sums[rows, lags], counts[rows, lags]
    masses = np.bincount(phases, weights)[phases]
    rest = cell_sums - weights * np.bincount(phases, cell_sums)[phases] / masses
    freedom = float(np.square(weights) @ (1 - weights / masses))
    spread = float(rest @ rest) / freedom if freedom > 1e-9 else 1.0
    return spread * float(np.square(counts[:, period::period]).sum())


def _standardised(values: FloatArray, seen: BoolArray) -> FloatArray:
    """Return the values in standard deviations, clipped, and 0 where they are not seen."""
    scores = np.clip((values - values[seen].mean()) / values[seen].std(), -CLIP, CLIP)
    return np.where(seen, (scores - scores[seen].mean()) / scores[seen].std(), 0)


def _ahead(values: np.ndarray, lags: int) -> np.ndarray:
    padded = np.concatenate((values, np.zeros(lags - 1, values.dtype)))
    return np.lib.stride_tricks.sliding_window_view(padded, lags)


def _first_step(sample: Sample) -> int | None:
    """Return the steps from a fixed time to the series' first, or None if it has no times."""
    axis = sample.axis
    if axis.scale == "rows":
        return None
    if axis.scale == "number" or "months" in axis.scale:
        return math.floor(axis.origin / axis.step + 1e-6)
    epoch = pd.to_timedelta([0]) if axis.scale == "timedelta" else pd.to_datetime([0], utc=True)
    return math.floor(1e-6 - axis.positions(epoch)[0])
