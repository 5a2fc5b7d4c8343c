"""The smooth spectra that trend and noise may have."""

import math
from functools import lru_cache

import numpy as np

from sktime_period._core.arrays import FloatArray

# Short memory, as (autoregressive, moving-average) coefficients. The first is white noise.
SHORT_MEMORY = (
    *((phi, 0.0) for phi in (0.0, -0.7, -0.35, 0.3, 0.55, 0.75, 0.88, 0.96, 1.0)),
    *((0.0, theta) for theta in (-0.85, -0.5, 0.5, 0.85)),
    (0.75, 0.5),
    (1.0, 0.4),
    (1.0, 0.85),
)
# A trend adds power below a corner: a random walk's 1 / f**2 or a smooth curve's 1 / f**4.
TREND_SLOPES = (2, 4)
CORNER_STEP = 1.7
# The log prior odds against any one memory, and any one trend, beside none.
MEMORY_CHARGE = 1.0
TREND_CHARGE = 2.0
# A line and a parabola are fitted beside the spectrum.
CURVES = 2
# Longer series' tables are too large to keep.
MAX_CACHED = 5000


class Family:
    """The spectra for `count` cosine coefficients, tabulated on narrow bands."""

    def __init__(self, count: int) -> None:
        sines = 2 * np.sin(np.pi / 2 * np.arange(1, count + 1) / (count + 1))
        self._squares = sines * sines
        self.starts = _band_starts(count, growth=1.2, widest=count / 32, least=1)
        self.wide_starts = _band_starts(
            count, growth=1.6, widest=max(count / 48, min(count / 12, 16), 8), least=4
        )
        self.wide_counts = np.diff(self.wide_starts, append=count)
        self.counts = counts = np.diff(self.starts, append=count)
        squares = np.square(np.add.reduceat(sines, self.starts) / counts)
        corners = CORNER_STEP ** -np.arange(math.log(0.5 / sines[0], CORNER_STEP) + 1)
        self._trends = [(0.0, 2), *((c, slope) for slope in TREND_SLOPES for c in corners)]
        short = np.array([_short_memory(squares, *pair) for pair in SHORT_MEMORY])
        trends = np.array([_trend(squares, *pair) for pair in self._trends])
        shapes = (short[:, None] * trends).reshape(-1, len(squares))
        self._inverses = np.ascontiguousarray(1 / shapes.T)
        self._charges = np.add.outer(
            MEMORY_CHARGE * (np.arange(len(short)) > 0), TREND_CHARGE * (np.arange(len(trends)) > 0)
        ).ravel()
        self._costs = np.log(shapes) @ counts + 2 * self._charges
        self._last: tuple[int, FloatArray, float] | None = None

    def band_sums(self, terms: FloatArray) -> FloatArray:
        """Return each spectrum's weighted sum of each row of terms."""
        return np.asarray(np.add.reduceat(terms, self.starts, axis=-1) @ self._inverses)

    def closest(
        self, energy: FloatArray, cross: FloatArray, gram: FloatArray
    ) -> tuple[FloatArray, float]:
        """Return the likeliest spectrum's inverse, and its cost: log determinant and prior.

        The arguments are the `band_sums` of the squared series, of its products with the
        two curves, and of the curves' products with each other.
        """
        (u, v), (a, b, d) = cross, gram
        determinant = a * d - b * b
        left = np.maximum(
            energy - (d * u * u - 2 * b * u * v + a * v * v) / determinant, 1e-9 * energy
        )
        costs = (len(self._squares) - CURVES) * np.log(left) + np.log(determinant) + self._costs
        chosen = int(costs.argmin())
        last = self._last
        if last is None or last[0] != chosen:
            short, trend = divmod(chosen, len(self._trends))
            shape = _short_memory(self._squares, *SHORT_MEMORY[short])
            shape *= _trend(self._squares, *self._trends[trend])
            cost = float(np.log(shape).sum() / 2 + self._charges[chosen])
            last = self._last = (chosen, 1 / shape, cost)
        return last[1], last[2]


def family_for(count: int) -> Family:
    """Return the family for this many coefficients."""
    return _cached_family(count) if count <= MAX_CACHED else Family(count)


_cached_family = lru_cache(maxsize=128)(Family)


def _short_memory(squares: FloatArray, phi: float, theta: float) -> FloatArray:
    return ((1 + theta) ** 2 - theta * squares) / ((1 - phi) ** 2 + phi * squares)


def _trend(squares: FloatArray, corner: float, slope: int) -> FloatArray:
    return np.asarray(1 + (corner**2 / squares) ** (slope // 2))


def _band_starts(count: int, growth: float, widest: float, least: int) -> np.ndarray:
    starts = [0]
    while True:
        end = starts[-1] + max(int(min(starts[-1] * (growth - 1), widest)), least)
        if end > count - least:
            return np.array(starts)
        starts.append(end)
