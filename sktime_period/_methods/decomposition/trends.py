"""The paper's density weights and its three trends (section 2). Times are sorted and distinct."""

from collections.abc import Callable

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray

# A gap counts for at most this many times the spacing that 90% stay below (footnote 4).
MAX_GAP = 3
# A line through fewer points than this would only retrace them.
MIN_WINDOW_POINTS = 3
NEIGHBOURS = 2
# Keeps a point at the very edge of a window inside it, whatever the rounding.
EDGE = 1 + 1e-9
CANDIDATE_WINDOWS = 10
VALIDATION_POINTS = 20_000

Smoother = Callable[[FloatArray], FloatArray]


def density_weights(times: FloatArray) -> FloatArray:
    """Return the span of time that each point stands for (equation 2.4)."""
    if len(times) < 2:
        return np.ones(len(times))
    spacings = np.diff(times)
    spacings = np.minimum(spacings, MAX_GAP * np.quantile(spacings, 0.9))
    padded = np.concatenate(([spacings.mean()], spacings, [spacings.mean()]))
    return np.asarray((padded[1:] + padded[:-1]) / 2)


class Polynomial:
    """The weighted least-squares polynomial (equation 2.3)."""

    def __init__(self, times: FloatArray, weights: FloatArray, degree: int, at: FloatArray) -> None:
        middle, half = (times[-1] + times[0]) / 2, (times[-1] - times[0]) / 2 or 1
        degree = min(degree, len(times) - 1)
        basis = np.polynomial.legendre.legvander((times - middle) / half, degree)
        weighted = basis.T * weights
        self._projection = np.linalg.pinv(weighted @ basis) @ weighted
        self._basis = np.polynomial.legendre.legvander((at - middle) / half, degree)

    def __call__(self, values: FloatArray) -> FloatArray:
        """Return the trend of the values."""
        return self._basis @ (self._projection @ values)


class MovingAverage:
    """The mean of the linearly interpolated series over a window, as an exact integral."""

    def __init__(self, times: FloatArray, window: float, at: FloatArray) -> None:
        self._times, self._window = times, window
        self._spacings = np.diff(times)
        self._ends = [self._locate(at + side * window / 2) for side in (-1, 1)]

    def __call__(self, values: FloatArray) -> FloatArray:
        """Return the trend of the values."""
        areas = _running_sum(self._spacings * (values[1:] + values[:-1]) / 2)
        slopes = np.append(np.diff(values) / self._spacings, 0)
        lower, upper = (
            areas[left] + past * (values[left] + slopes[left] * np.maximum(past, 0) / 2)
            for left, past in self._ends
        )
        return np.asarray((upper - lower) / self._window)

    def leverage(self, rows: IntArray) -> FloatArray:
        """Return each target's weight in its own average; the targets are `times[rows]`."""
        own, half = np.zeros(len(rows)), self._window / 2
        for spacings in (np.append(np.inf, self._spacings), np.append(self._spacings, np.inf)):
            reach = np.minimum(spacings[rows], half)
            own += reach * (1 - reach / (2 * spacings[rows]))
        return own / self._window

    def _locate(self, points: FloatArray) -> tuple[IntArray, FloatArray]:
        left = np.maximum(np.searchsorted(self._times, points, "right") - 1, 0)
        return left, points - self._times[left]


class LocalLinear:
    """A weighted line through the points in a window about each target (equation 2.6).

    Running sums make this linear in time. They count each time from the start of its own
    window-wide cell, since sums of squared times from one far origin would cancel badly.
    """

    def __init__(
        self,
        times: FloatArray,
        weights: FloatArray,
        window: float,
        at: FloatArray,
        trailing: bool = False,
    ) -> None:
        points, targets = times / (window * EDGE), at / (window * EDGE)
        lower = targets - (1 if trailing else 0.5)
        border = np.floor(lower) + 1
        self._first, self._split = np.searchsorted(points, (lower, border))
        self._end = np.searchsorted(points, targets if trailing else targets + 0.5, "right")
        self._split = np.minimum(self._split, self._end)
        self._weights, self._within, self._shift = weights, points % 1, border - targets

        self._thin = np.flatnonzero(self._end - self._first < MIN_WINDOW_POINTS)
        self._near, self._kernel = _nearest_line(points, weights, targets[self._thin], trailing)

        (before, after), (first_before, first_after), (second_before, second_after) = (
            self._cell_sums(terms)
            for terms in (weights, weights * self._within, weights * self._within**2)
        )
        early, late = self._shift - 1, self._shift
        total = before + after
        first = first_before + first_after + early * before + late * after
        second = second_before + early * (2 * first_before + early * before)
        second += second_after + late * (2 * first_after + late * after)
        total[self._thin] = 1
        self._level, self._tilt = _line_factors(total, first, second)

    def __call__(self, values: FloatArray) -> FloatArray:
        """Return the trend of the values."""
        weighted = self._weights * values
        before, after = self._cell_sums(weighted)
        weighted *= self._within
        moments = _running_sum(weighted)
        total = before + after
        first = moments[self._end] - moments[self._first] + self._shift * total - before
        trend = self._level * total - self._tilt * first
        trend[self._thin] = (self._kernel * values[self._near]).sum(axis=1)
        return trend

    def leverage(self, rows: IntArray) -> FloatArray:
        """Return each target's weight in its own line; the targets are `times[rows]`."""
        own = self._level * self._weights[rows]
        own[self._thin] = (self._kernel * (self._near == rows[self._thin, None])).sum(axis=1)
        return own

    def _cell_sums(self, terms: FloatArray) -> tuple[FloatArray, FloatArray]:
        sums = _running_sum(terms)
        middle = sums[self._split]
        return middle - sums[self._first], sums[self._end] - middle


def cross_validated_window(
    build: Callable[[float, FloatArray], LocalLinear | MovingAverage],
    times: FloatArray,
    values: FloatArray,
    shortest: float,
) -> float:
    """Return the window that best predicts each point from the others."""
    rows = np.arange(0, len(times), 1 + len(times) // VALIDATION_POINTS)
    longest = max(2 * (times[-1] - times[0]), shortest)
    windows = np.geomspace(longest, shortest, CANDIDATE_WINDOWS)
    errors = []
    for window in windows:
        smoother = build(window, times[rows])
        left_out = (values[rows] - smoother(values)) / np.maximum(1 - smoother.leverage(rows), 1e-3)
        errors.append(float(left_out @ left_out))
    # Of windows that tie up to rounding, the widest is taken.
    return float(windows[np.argmax(np.array(errors) <= min(errors) * EDGE + 1e-20)])


def _running_sum(terms: FloatArray) -> FloatArray:
    sums = np.empty(len(terms) + 1)
    sums[0] = 0
    np.cumsum(terms, out=sums[1:])
    return sums


def _line_factors(
    total: FloatArray, first: FloatArray, second: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return a and b such that the line's value is a * sum(w y) - b * sum(w d y).

    The arguments are the sums of w, w d and w d**2, d being the distance from the target.
    """
    determinant = total * second - first**2
    # Points that all but share one time fix a level and no slope.
    sloped = determinant > 1e-9 * total**2
    determinant = np.where(sloped, determinant, 1)
    return np.where(sloped, second / determinant, 1 / total), sloped * first / determinant


def _nearest_line(
    points: FloatArray, weights: FloatArray, targets: FloatArray, trailing: bool
) -> tuple[IntArray, FloatArray]:
    """Return the rows nearest to each target, and their weights in a line through them."""
    last = np.searchsorted(points, targets, "right") - 1
    near = last[:, None] + np.arange(-NEIGHBOURS, NEIGHBOURS + 1) - (NEIGHBOURS if trailing else 0)
    near[last < 0] = np.arange(2 * NEIGHBOURS + 1)
    inside = (near >= 0) & (near < len(points))
    near = near.clip(0, len(points) - 1)
    shares, distances = weights[near] * inside, points[near] - targets[:, None]
    level, tilt = _line_factors(*((shares * distances**power).sum(axis=1) for power in range(3)))
    return near, shares * (level[:, None] - tilt[:, None] * distances)
