"""The routine that fits every term: coefficients, variances, noise and weights, in rounds."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.ndimage import uniform_filter1d

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.adjustment.regression.noise import NoiseModel, fit_noise
from sktime_period._methods.adjustment.regression.scales import Scale
from sktime_period._methods.adjustment.regression.shocks import Shocks
from sktime_period._methods.adjustment.regression.shrinkage import best_variances
from sktime_period._methods.adjustment.regression.solver import DenseBlock, solve_jointly
from sktime_period._methods.adjustment.regression.terms import Columns, Table, Term
from sktime_period._signal.lines import to_unit_range
from sktime_period._signal.robust import robust_scale

# A table is written out and solved exactly if it has at most so many columns and entries.
DENSE_COLUMNS = 80
DENSE_ENTRIES = 20_000
# The rounds end when the terms move by less than this share of the noise.
SETTLED = 0.15
# A group's own noise is measured on blocks of so many cycles.
BLOCK_CYCLES = 4


class Fit:
    """A series on one `scale`, as a local level with a slope, plus `terms`, plus noise.

    Some terms `start` with the wide priors that they come with. Those that are only added to
    `terms` must earn their place.
    """

    def __init__(self, times: FloatArray, scale: Scale) -> None:
        self.times, self.scale, self.shocks = times, scale, Shocks(times)
        self.slope = Columns(to_unit_range(times)[None], thresholds=1)
        self.slope.variances[:] = 1
        self.terms: list[Term] = [self.slope]
        variance = robust_scale(np.diff(scale.response)) ** 2 / 8 + 1e-4
        self.noise = NoiseModel(variance, 0.0, variance / 100)
        self.effects = np.zeros(len(times))
        self._is_first_round = True
        self._log_occam, self._freedom = 0.0, float(len(times))

    def start(self, terms: Sequence[Term]) -> None:
        """Add terms, and fit one round with the variances as they are."""
        self.terms += terms
        self._fit_terms(shrink=False)
        self._fit_noise()

    def run(self, most: int, fewest: int = 1) -> None:
        """Fit in rounds, until the terms stop moving."""
        for done in range(1, most + 1):
            before = self.effects
            self._fit_terms(shrink=True)
            self._fit_noise()
            change = np.diff(self.effects - before)
            weights = self.scale.weights[1:]
            moved = change**2 @ weights / weights.sum() / 2
            if done >= fewest and moved < SETTLED**2 * self.noise.point_variance:
                break

    def local_level(self) -> FloatArray:
        """Return the smoothed level, without the slope."""
        return self.covariance.level(self.residuals)

    def values_of(self, *terms: Term) -> FloatArray:
        """Return the sum of some terms at the points."""
        used = (term.values(term.coefficients) for term in terms if term.is_used)
        return np.asarray(sum(used, np.zeros(len(self.times))))

    @property
    def residuals(self) -> FloatArray:
        """What the terms leave: level and noise."""
        return self.scale.response - self.effects

    def steadied_residuals(self) -> FloatArray:
        """Return the same without the skew that counts have."""
        return self.scale.steadied(self.effects + self.local_level()) - self.effects

    def log_evidence(self) -> float:
        """Return the log marginal likelihood of the values."""
        residuals = self.steadied_residuals()
        misfit = residuals @ self.covariance.solve(residuals)
        for term in self.terms:
            used = term.prior > 0
            misfit += (term.coefficients[used] ** 2 / term.prior[used]).sum()
        volume = self.covariance.log_determinant() + self._log_occam
        penalty = self.shocks.penalty()
        penalty += sum(term.penalty_paid for term in self.terms if isinstance(term, Columns))
        return float(self.scale.log_jacobian() - (misfit + volume) / 2 - penalty)

    def _fit_terms(self, shrink: bool) -> None:
        """Choose the variances, and solve for the coefficients.

        The dense block goes first, so that a long table is judged on what holidays and X leave.
        """
        self.covariance = covariance = self.shocks.covariance(self.noise, self.scale.weights)
        long = [term for term in self.terms if isinstance(term, Table) and self._is_long(term)]
        dense = [term for term in self.terms if term not in long]
        gradient = covariance.solve(self.residuals)
        block = DenseBlock(dense, covariance, gradient, self._rough_information)
        if shrink:
            block.choose_variances(self._freedom)
        dense_covariance = block.solve()
        dense_prior = np.concatenate([term.prior for term in dense])
        self._log_occam = np.log(dense_prior[dense_prior > 0]).sum()
        self._log_occam -= np.linalg.slogdet(dense_covariance)[1]
        self.effects = self.values_of(*self.terms)
        if not long:
            return

        tables = {table: self._information(table) for table in long}
        gradient = covariance.solve(self.residuals)
        for table, information in tables.items():
            if shrink:
                self._choose_variances(table, information, gradient)
            table.coefficients = table.coefficients * (table.prior > 0)
            table.spent = 1 - 1 / (1 + table.prior * information)
            self._log_occam += np.log1p(table.prior * information).sum()
        self.effects = self.values_of(*self.terms)
        if any(table.is_used for table in tables):
            solve_jointly(dense, dense_covariance, tables, covariance, self.residuals)
            self.effects = self.values_of(*self.terms)

    def _fit_noise(self) -> None:
        """Revise the link, the shocks and the noise model."""
        fitted = self.effects + self.local_level()
        self.scale.follow(fitted)
        weights = self.scale.weights
        steadied = self.scale.steadied(fitted) - self.effects
        spent = self._spent()
        self._freedom = max(len(spent) - spent.sum(), 1)
        leverage = spent.sum() / len(spent)
        if self._is_first_round:
            self.noise, self._is_first_round = self._estimate_noise(spent), False
        for _ in range(2):
            self.shocks.update(self.noise, weights, steadied, self.scale.telling, leverage)
        self.noise = self._estimate_noise(spent)
        self.covariance = self.shocks.covariance(self.noise, weights)

    def _estimate_noise(self, spent: FloatArray) -> NoiseModel:
        calm = self.shocks.without_shocks(self.noise, self.scale.weights, self.residuals)
        return fit_noise(calm, spent, self.scale.least_variance)

    def _is_long(self, table: Table) -> bool:
        count = len(table.groups)
        return count > DENSE_COLUMNS or count * len(self.times) > DENSE_ENTRIES

    def _rough_information(self, term: Columns) -> FloatArray:
        weights = 1 / (1 / self.scale.weights + self.shocks.outliers / self.noise.point_variance)
        return np.asarray(term.squares @ weights / self.noise.spectrum(term.frequencies))

    def _information(self, table: Table) -> FloatArray:
        """Return the information on each Fourier term of a long table, from the spectrum."""
        weights = 1 / (1 / self.scale.weights + self.shocks.outliers / self.noise.variance)
        sizes = np.ones(len(weights)) if table.sizes is None else table.sizes**2
        noise, level = self.noise.gains(table.frequencies * self.shocks.spacing)
        noise *= self.noise.variance / np.average(weights, weights=sizes)
        level *= self.noise.level_variance + self.shocks.shifts.clip(0, self.noise.variance).mean()
        return np.asarray(sizes.sum() / (noise + level))

    def _choose_variances(
        self, table: Table, information: FloatArray, gradient: FloatArray
    ) -> None:
        """Judge each group against the noise at its own frequencies.

        Weather moves a day's whole shape, which the noise model does not know. Flipping the sign
        of blocks of residuals destroys a pattern, and keeps such noise: a wild bootstrap.
        """
        scores = table.scores(gradient) + information * table.coefficients
        inflation = np.ones(len(table.variances))
        if not table.is_plain:
            blocks = ((self.times - self.times[0]) / (BLOCK_CYCLES * table.period)).astype(np.int64)
            signs = _random_signs(int(blocks[-1]) + 1)[blocks]
            squares = table.scores(gradient * signs) ** 2 / information
            inflation = np.maximum(
                np.bincount(table.groups, squares) / np.bincount(table.groups), 1
            )
        roots = np.sqrt(table.prior_shape / inflation[table.groups])
        variances, factors = best_variances(
            table.groups, scores * roots, information * roots**2, table.variances
        )
        surplus = np.maximum(factors - table.penalties, 0)
        table.variances = variances * (surplus > 0) * (surplus.sum() > table.whole_penalty)
        for group in range(len(variances)) if table.is_used else ():
            table.variances[group] = max(table.variances[group], table.least_variance(group))

    def _spent(self) -> FloatArray:
        """Return the share that the terms have taken of each frequency of the cosine transform."""
        count = len(self.times)
        spent = np.full(count, self.shocks.spent)
        for term in self.terms:
            if isinstance(term, Table) and term.sizes is None:
                frequencies = np.abs((term.frequencies * self.shocks.spacing + 0.5) % 1 - 0.5)
                places = np.rint(2 * count * frequencies).clip(1, count - 1).astype(np.int64)
                spent += np.bincount(places, term.spent, count)
            elif term is not self.slope:
                spent += term.spent.sum() / count
        spent = uniform_filter1d(spent, 3)
        spent[1] += self.slope.spent[0]
        return np.asarray(np.minimum(spent, 0.98))


@lru_cache(maxsize=16)
def _random_signs(count: int) -> FloatArray:
    return np.random.default_rng(0).choice([-1.0, 1.0], count)
