"""What a user's regressors explain, so that the seasons can be fitted to what they leave.

Temperature and the year can each stand in for the other. Only a regressor's departures from its
own seasons tell them apart, so the coefficients come from one regression beside free seasons and
a free level. A season that then adds nothing to the regressors is theirs.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import splu
from scipy.special import fdtrc

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._core.input import Sample
from sktime_period._core.time.calendars import MONTH_PLACES
from sktime_period._core.time.cycles import Cycle
from sktime_period._methods.adjustment.pattern import first_way, neighbouring_knots, smooth_way
from sktime_period._methods.adjustment.stretches import paused
from sktime_period._signal.autoregression import yule_walker
from sktime_period._signal.robust import outlier_scale

# A column has a flag for at most so many values: enough for the weeks of a year.
MAX_FLAGS = 53
# A curved effect may bend at these quantiles, and a delayed one come so many steps late.
BENDS = (0.1, 0.3, 0.5, 0.7, 0.9)
MAX_LAG = 7
# Flags for numbers, bends and lags are left out where they would make more terms than this.
MAX_TERMS = 400
# A free season has a knot a step up to the first number. If its length is not whole it has at
# most the second, so that a flag for one day of the year stands out from it.
MAX_KNOTS = 2048
SMOOTH_KNOTS = 52
# The level bends once in two cycles, and no more often than in this many steps.
LEVEL_STEPS = 24
# A term must explain this many times the noise's variance, and more the more terms compete.
# Where the regressors stand in for a season, Akaike's price is enough.
PRICE = 6.0
LOW_PRICE = 2.0
# A season adds nothing if chance would give its gain this often: as a whole, and in its first
# harmonics alone, where a faint remainder shows best.
CHANCE = 0.002
FIRST_HARMONICS = (1, 4)
# In a short series that proves little, so nor may it promise this share of the noise's variance.
WORTH_REMOVING = 0.1
# Nor may it add more than this share of what it does without the regressors.
MOST_LEFT = 0.5
# A residual's weight falls beyond so many standard deviations.
OUTLIER = 4.0
# The noise remembers at most so many steps, and a step for this many points.
MAX_ORDER = 6
POINTS_AN_ORDER = 20
# The rounds of a Poisson regression, and the least mean in it, as a share of the series' mean.
POISSON_ROUNDS = 5
LEAST_MEAN = 0.01
# A fit that errs by this share of the series' spread is as good as exact.
EXACT = 1e-3
# This much ridge, as a share of a column's energy, settles what the data leave open.
TINY = 1e-9


@dataclass(frozen=True)
class Reading:
    """One way to read a column of X as numbers. Saved estimators hold this class.

    `kind` is "number", its excess "above" `value`, a flag where it "equals" that, or "missing".
    """

    column: Hashable
    kind: str = "number"
    value: Any = None
    lag: int = 0

    def of(self, X: pd.DataFrame) -> FloatArray:
        """Return the numbers for consecutive steps; NaN where they are not known."""
        column = X[self.column].iloc[np.maximum(np.arange(len(X)) - self.lag, 0)]
        if self.kind == "missing":
            return np.asarray(column.isna(), float)
        if self.kind == "equals":
            return np.asarray(column.isin([self.value]), float)
        numbers = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
        numbers = np.where(np.isfinite(numbers), numbers, np.nan)
        return numbers if self.kind == "number" else np.maximum(numbers - self.value, 0)


@dataclass(frozen=True, eq=False)
class Regression:
    """The effect of X, a logarithm if `multiplicative`. Saved estimators hold this class."""

    readings: tuple[Reading, ...]
    means: FloatArray
    slopes: FloatArray
    multiplicative: bool

    def effect(self, X: pd.DataFrame) -> FloatArray:
        """Return the effect at consecutive steps; what is not known counts as usual."""
        effect = np.zeros(len(X))
        for reading, mean, slope in zip(self.readings, self.means, self.slopes, strict=True):
            if reading.column in X:
                effect += slope * np.nan_to_num(reading.of(X) - mean)
        return effect

    def interpolated(
        self, rows: IntArray, known: FloatArray | IntArray, values: FloatArray, X: pd.DataFrame
    ) -> FloatArray:
        """Estimate a series at rows of X: a line through what X leaves, with X's effect there."""
        effect = self.effect(X)
        beside = np.interp(known, np.arange(len(X)), effect, left=0, right=0)
        if self.multiplicative:
            return np.interp(rows, known, values * np.exp(-beside)) * np.exp(effect[rows])
        return np.interp(rows, known, values - beside) + effect[rows]


@dataclass(frozen=True, eq=False)
class Explained:
    """A regression, the series that it leaves, and the lengths of the seasons that are all X's."""

    regression: Regression
    rest: Sample
    lengths: tuple[float, ...]


def explain(
    sample: Sample, lengths: Sequence[float], X: pd.DataFrame, model: str, plain: bool
) -> Explained | None:
    """Regress a regular series on X, which has a row a step. None if X explains nothing.

    If `plain`, each column acts in a straight line and at once. Otherwise it may bend or lag.
    """
    times, values = sample.observed()
    longest = max(lengths, default=LEVEL_STEPS)
    running = ~paused(times, values, longest)
    times, values, rows = times[running], values[running], times[running].astype(np.int64)
    if not len(values) or not np.ptp(values):
        return None
    cycles = {length: Cycle.of(sample.axis, length) for length in sorted(lengths)}
    seasons = {length: _free_season(cycle, times) for length, cycle in cycles.items()}
    level = _free_level(times, max(2 * longest, LEVEL_STEPS))
    free = [level, *seasons.values()]
    read = {one: one.of(X)[rows] for one in _readings(X, plain)}
    read = {one: x for one, x in read.items() if np.fmax.reduce(x) > np.fmin.reduce(x)}
    if not read:
        return None
    columns = np.column_stack([_imputed(x, free) for x in read.values()])
    means, sizes = columns.mean(axis=0), np.abs(columns).max(axis=0)
    sizes *= (columns / sizes).std(axis=0)
    columns = (columns - means) / sizes

    problem = _on_best_scale(values, columns, free, model)
    slopes = problem.chosen(free)
    for length in reversed(cycles):
        others = [level, *(basis for other, basis in seasons.items() if other != length)]
        alone = problem.chosen(others, LOW_PRICE)
        waves = [_waves(cycles[length], times, n) for n in FIRST_HARMONICS if 2 * n < length - 1]
        if problem.suffices(alone, others, [*waves, seasons[length]]):
            slopes = alone
            del seasons[length]
    if not slopes.any():
        return None

    used, rest, effect = slopes != 0, sample.values.copy(), columns @ slopes * problem.unit
    rest[rows] = values * np.exp(-effect) if problem.multiplicative else values - effect
    regression = Regression(
        tuple(one for one, is_used in zip(read, used, strict=True) if is_used),
        means[used],
        (slopes * problem.unit / sizes)[used],
        problem.multiplicative,
    )
    return Explained(
        regression, replace(sample, values=rest), tuple(sorted(cycles.keys() - seasons.keys()))
    )


class _Problem:
    """Least squares of a target on columns beside free bases, with autoregressive noise.

    The target is in `unit`s of its spread, as the columns are.
    """

    def __init__(
        self, target: FloatArray, columns: FloatArray, weights: FloatArray, multiplicative: bool
    ) -> None:
        self.multiplicative, size = multiplicative, np.abs(target).max()
        self.unit = float(size * (target / size).std())
        self.data = np.column_stack((columns, (target - target.mean()) / self.unit))
        self.whitening = sparse.diags(np.sqrt(weights / weights.mean()), format="csr")
        self.price = PRICE + 2 * math.log(columns.shape[1])

    def learn_noise(self, bases: list[Any]) -> float:
        """Whiten the noise and weigh outliers down. Return its size, in the target's units."""
        self._weigh_down(bases)
        left = self._weigh_down(bases)
        count = len(left)
        memory, variance = yule_walker(left, min(MAX_ORDER, count // POINTS_AN_ORDER))
        # The bases took some of the slow noise, so a negative memory is their doing.
        if memory.sum() > 0 and variance > 0:
            # The first points have no past to be predicted from.
            weights = np.where(np.arange(count) < len(memory), math.sqrt(variance) / left.std(), 1)
            lags = sparse.diags([1, *-memory], -np.arange(len(memory) + 1), (count, count))
            self.whitening = sparse.diags(weights) @ lags @ self.whitening
        return float(np.abs(self._weigh_down(bases)).mean() * self.unit)

    def left(self, slopes: FloatArray, bases: list[Any]) -> FloatArray:
        """Return the whitened residuals."""
        return self._beside(bases, self.data @ np.append(-slopes, 1))

    def chosen(self, bases: list[Any], price: float | None = None) -> FloatArray:
        """Return the slopes of the columns that earn their price, taken best first; else 0."""
        data = self._beside(bases, self.data)
        gram, freedom = data.T @ data, len(data) - _rank(bases)
        swept, taken = gram.copy(), list[int]()
        ridge = 0.0
        while len(taken) < min(freedom / 2, len(gram) - 1):
            # No effect is expected to exceed the target's spread. That keeps out a column that
            # the bases or other columns nearly hold, whose slope could be anything.
            ridge = max(swept[-1, -1] / (freedom - len(taken)), TINY * len(data))
            gains = swept[-1, :-1] ** 2 / (swept.diagonal()[:-1] + ridge)
            gains[taken] = 0
            best = int(gains.argmax())
            noise = max((swept[-1, -1] - gains[best]) / max(freedom - len(taken) - 1, 1), TINY)
            if gains[best] <= (price or self.price) * noise:
                break
            swept -= np.outer(swept[best], swept[best]) / (swept[best, best] + ridge)
            taken.append(best)
        slopes = np.zeros(len(gram) - 1)
        normal = gram[np.ix_(taken, taken)] + ridge * np.eye(len(taken))
        slopes[taken] = np.linalg.solve(normal, gram[taken, -1])
        return slopes

    def suffices(self, slopes: FloatArray, bases: list[Any], season: list[Any]) -> bool:
        """Tell whether the columns in use do a season's work. It comes as several bases."""
        used = np.flatnonzero(slopes)
        alone, takes_over = self._misfits(bases, used), False
        for basis in season:
            misfits = self._misfits([*bases, basis], used)
            without_columns, with_columns = np.maximum(alone - misfits, 0)
            spent, freedom = _rank([basis]), len(self.data) - _rank([*bases, basis]) - len(used)
            ratio = with_columns / spent / (misfits[1] / max(freedom, 1))
            saved = (ratio - LOW_PRICE) * spent / len(self.data)
            if fdtrc(spent, max(freedom, 1), ratio) < CHANCE or saved > WORTH_REMOVING:
                return False
            # A season that is too faint for this test is not thereby the regressors'.
            takes_over |= with_columns < MOST_LEFT * without_columns
        return takes_over

    def _weigh_down(self, bases: list[Any]) -> FloatArray:
        """Fit, shrink each outlier's row until it is none, and return the residuals so shrunk."""
        left = self.left(self.chosen(bases), bases)
        limit = OUTLIER * outlier_scale(left) + EXACT
        self.whitening = sparse.diags(limit / np.maximum(np.abs(left), limit)) @ self.whitening
        return np.clip(left, -limit, limit)

    def _misfits(self, bases: list[Any], used: IntArray) -> FloatArray:
        """Return the sum of squares that the bases leave: alone, and with these columns."""
        data = self._beside(bases, self.data[:, [*used, -1]])
        gram = data.T @ data + TINY * len(data) * np.eye(data.shape[1])
        return np.array((gram[-1, -1], 1 / np.linalg.inv(gram)[-1, -1])) + EXACT**2 * len(data)

    def _beside(self, bases: list[Any], data: FloatArray) -> FloatArray:
        """Return whitened data, less all that the bases can hold."""
        basis, data = self.whitening @ sparse.hstack(bases, "csr"), self.whitening @ data
        return np.asarray(data - basis @ _solved(basis, data))


def _on_best_scale(
    values: FloatArray, columns: FloatArray, bases: list[Any], model: str
) -> _Problem:
    """Pose the regression as a sum or as a product; "auto" takes the one that leaves less."""
    ones = np.ones(len(values))
    if model == "additive" or values.min() < 0:
        ways = [(_Problem(values, columns, ones, False), 1.0)]
    elif values.min() > 0:
        # The geometric mean puts the two errors in the same units, as in Box and Cox's method.
        logs = np.log(values)
        ways = [
            (_Problem(logs, columns, ones, True), np.exp(logs.mean())),
            (_Problem(values, columns, ones, False), 1.0),
        ]
    else:
        # With zeros there is no logarithm. The noise grows with the mean, as that of counts does.
        shares = values / values.mean()
        means = _poisson_means(shares, columns, bases)
        ways = [
            (_poisson_step(shares, columns, means), np.sqrt(means.mean())),
            (
                _Problem(values, columns, 1 / means, False),
                np.sqrt(np.mean(1 / means)) / values.mean(),
            ),
        ]
    ways = ways if model == "auto" else ways[:1]
    return min(ways, key=lambda way: way[0].learn_noise(bases) * way[1])[0]


def _poisson_means(shares: FloatArray, columns: FloatArray, bases: list[Any]) -> FloatArray:
    """Fit values whose mean is 1 by a Poisson regression."""
    means = (shares + 1) / 2
    for _ in range(POISSON_ROUNDS):
        step = _poisson_step(shares, columns, means)
        left = step.left(step.chosen(bases), bases) / step.whitening.diagonal()
        logs = np.log(means) + shares / means - 1 - left * step.unit
        means = np.exp(np.clip(logs, math.log(LEAST_MEAN), math.log(shares.max())))
    return means


def _poisson_step(shares: FloatArray, columns: FloatArray, means: FloatArray) -> _Problem:
    return _Problem(np.log(means) + shares / means - 1, columns, means, True)


def _readings(X: pd.DataFrame, plain: bool) -> list[Reading]:
    """Return the terms that the regression may choose from."""
    basic, further = [], []
    for name, column in X.items():
        counts = column.value_counts()
        flags = [Reading(name, "equals", value) for value in counts.index[counts > 1][:MAX_FLAGS]]
        basic += [Reading(name, "missing")] * bool(column.hasnans)
        if column.dtype.kind not in "biuf":
            basic += flags
            continue
        basic.append(Reading(name))
        further += [Reading(name, lag=lag) for lag in range(1, MAX_LAG + 1)]
        if len(counts) > 2:
            bends = column.astype(float).quantile(BENDS).unique().tolist()
            further += [Reading(name, "above", bend) for bend in bends]
            further += flags * (len(counts) <= MAX_FLAGS)
    return basic if plain or len(basic + further) > MAX_TERMS else basic + further


def _imputed(column: FloatArray, bases: list[Any]) -> FloatArray:
    """Fill a column from its own level and seasons, so that its gaps hold no departure."""
    known = ~np.isnan(column)
    if known.all():
        return column
    basis, mean = sparse.hstack(bases, "csr"), column[known].mean()
    if known.mean() < 0.5:  # NaN then means "none" rather than "not measured"
        return np.where(known, column, mean)
    usual = mean + basis @ _solved(basis[known], column[known] - mean)
    return np.where(known, column, np.clip(usual, column[known].min(), column[known].max()))


def _free_season(cycle: Cycle, times: FloatArray) -> Any:
    knots = round(cycle.length)
    if cycle.months:
        knots = MONTH_PLACES * cycle.months
    elif cycle.calendar or knots != cycle.length:
        knots = min(math.ceil(cycle.length), SMOOTH_KNOTS)
    return _hats(first_way(cycle.count_at(times)), min(knots, MAX_KNOTS))


def _free_level(times: FloatArray, spacing: float) -> Any:
    pieces = math.ceil(np.ptp(times) / spacing)
    return _hats((times - times[0]) / np.ptp(times) * pieces / (pieces + 1), pieces + 1)


def _hats(cycles: FloatArray, knots: int) -> Any:
    """Return the basis of straight lines between evenly spaced knots on a circle."""
    left, right, share = neighbouring_knots(cycles, knots)
    places = np.tile(np.arange(len(cycles)), 2), np.append(left, right)
    return sparse.csr_matrix((np.append(1 - share, share), places), (len(cycles), knots))


def _waves(cycle: Cycle, times: FloatArray, count: int) -> Any:
    """Return a constant, which every basis holds, and the first harmonics."""
    angles = 2 * np.pi * np.outer(smooth_way(cycle.count_at(times)), np.arange(count + 1))
    return sparse.csr_matrix(np.hstack((np.cos(angles), np.sin(angles[:, 1:]))))


def _rank(bases: list[Any]) -> int:
    return sum(basis.shape[1] - 1 for basis in bases)


def _solved(basis: Any, data: FloatArray) -> FloatArray:
    normal = basis.T @ basis
    ridge = TINY * normal.diagonal().max() * sparse.identity(basis.shape[1])
    return np.asarray(splu(sparse.csc_matrix(normal + ridge)).solve(basis.T @ data))
