"""The two kinds of term: named columns, and a table over the phases of a cycle."""

from collections.abc import Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._methods.adjustment.pattern import neighbouring_knots
from sktime_period._methods.adjustment.regression.bases import Harmonics, RandomWalk

# Once one column of a family is in, another needs only this many standard errors.
RELATED_THRESHOLD = 2.2
# An octave has at least this share of the variance of any finer one.
COARSER_SHARE = 0.5

# Columns at a series' points, each as a row.
Design: TypeAlias = FloatArray | sparse.csr_array


class Term:
    """A basis whose coefficients fall into `groups`, each with a prior variance.

    A coefficient's variance is its group's times its `prior_shape`. A group is used if its log
    Bayes factor exceeds its penalty, and the term if what is left over exceeds `whole_penalty`.
    The fit sets the `variances`, the `coefficients`, and the degrees of freedom `spent` on each.
    """

    def __init__(self, groups: IntArray, penalties: ArrayLike, whole_penalty: float = 0) -> None:
        self.groups, self.whole_penalty = groups, whole_penalty
        self.variances = np.zeros(groups.max() + 1)
        self.penalties = np.zeros(len(self.variances)) + np.asarray(penalties)
        self.prior_shape = np.ones(len(groups))
        self.coefficients, self.spent = np.zeros((2, len(groups)))

    @property
    def prior(self) -> FloatArray:
        """Each coefficient's prior variance; 0 if it is not used."""
        return self.variances[self.groups] * self.prior_shape

    @property
    def is_used(self) -> bool:
        """Whether any of the term is in the model."""
        return bool(np.count_nonzero(self.variances))

    def least_variance(self, group: int) -> float:
        """Return the variance that a group is owed by those after it."""
        return 0.0

    def values(self, coefficients: FloatArray) -> FloatArray:
        """Return the term at the points."""
        raise NotImplementedError

    def scores(self, residuals: FloatArray) -> FloatArray:
        """Return each column's inner product with the residuals."""
        raise NotImplementedError

    def columns(self, chosen: IntArray) -> Design:
        """Return some columns, each as a row."""
        raise NotImplementedError


class Columns(Term):
    """Columns such as a holiday's days, given as the rows of `design`.

    Each has its own variance unless `groups` says otherwise. A group's threshold is in standard
    errors. Groups with the same number in `families` make each other likelier.
    """

    def __init__(
        self,
        design: Design,
        thresholds: ArrayLike,
        families: Sequence[int] | IntArray | None = None,
        groups: IntArray | None = None,
    ) -> None:
        count = design.shape[0]
        super().__init__(np.arange(count) if groups is None else groups, penalty_of(thresholds))
        self.design, self._transposed = design, design.T
        self.squares = design * design
        # The frequency of a sine that is as rough as each column.
        changes = design[:, 1:] - design[:, :-1]
        roughness = (changes * changes).sum(axis=1) / (self.squares.sum(axis=1) + 1e-300)
        self.frequencies = np.arcsin(np.sqrt(np.minimum(roughness / 4, 1))) / np.pi
        self.families = np.arange(len(self.variances)) if families is None else np.array(families)

    @property
    def penalty_paid(self) -> float:
        """The penalties of the groups in use."""
        return float(self.penalties[self.variances > 0].sum())

    def values(self, coefficients: FloatArray) -> FloatArray:
        """Return the term at the points."""
        return np.asarray(self._transposed @ coefficients)

    def scores(self, residuals: FloatArray) -> FloatArray:
        """Return each column's inner product with the residuals."""
        return np.asarray(self.design @ residuals)

    def columns(self, chosen: IntArray) -> Design:
        """Return some columns, each as a row."""
        return self.design if len(chosen) == len(self.groups) else self.design[chosen]


class Table(Term):
    """A pattern over a cycle's phases, made of `harmonics`; `cycles` counts them at each point.

    With `slow` functions it is their tensor product with those, and each point lies at the knot
    that `slow_knots` gives. With `sizes`, each point has the pattern so many times.
    """

    def __init__(
        self,
        harmonics: Harmonics,
        cycles: FloatArray,
        penalty: float,
        whole_penalty: float = 0,
        *,
        slow: Harmonics | RandomWalk | None = None,
        slow_knots: IntArray | None = None,
        sizes: FloatArray | None = None,
    ) -> None:
        self.harmonics, self._slow = harmonics, slow.matrix() if slow else np.ones((1, 1))
        self.is_plain = slow is None and sizes is None
        groups, shape, frequencies = harmonics.groups, harmonics.prior_shape, harmonics.frequencies
        if slow:
            groups = np.add.outer(slow.groups * harmonics.octaves, groups).ravel()
            shape = np.outer(slow.prior_shape, shape).ravel()
            frequencies = np.add.outer(slow.frequencies, np.abs(frequencies)).ravel()
        super().__init__(groups, penalty, whole_penalty)
        self.prior_shape, self.frequencies = shape, frequencies
        self.period = 1 / np.abs(harmonics.frequencies[harmonics.frequencies != 0]).min()
        self.sizes = sizes

        left, right, share = neighbouring_knots(cycles, harmonics.knots)
        first_cells = 0 if slow_knots is None else slow_knots * harmonics.knots
        self._left = first_cells + left
        self._right: IntArray | None = first_cells + right if share.any() else None
        self._share = share if share.any() else np.zeros(1)

    def least_variance(self, group: int) -> float:
        """Return the variance that an octave is owed by the finer ones.

        A pattern with fine detail has a broad shape too. But the first octaves have only two
        columns each, and must compete with the level, so alone they are often lost.
        """
        octaves = self.harmonics.octaves
        finer = self.variances[group + 1 : (group // octaves + 1) * octaves]
        return COARSER_SHARE * max(finer.tolist(), default=0.0)

    def table(self, coefficients: FloatArray | None = None) -> FloatArray:
        """Return the pattern, with a row for each slow knot and a column for each phase."""
        coefficients = self.coefficients if coefficients is None else coefficients
        return self._slow.T @ self.harmonics.combine(coefficients.reshape(len(self._slow), -1))

    def values(self, coefficients: FloatArray) -> FloatArray:
        """Return the term at the points."""
        return self._at_points(self.table(coefficients).ravel())

    def scores(self, residuals: FloatArray) -> FloatArray:
        """Return each column's inner product with the residuals."""
        residuals = residuals if self.sizes is None else residuals * self.sizes
        cells = self._slow.shape[1] * self.harmonics.knots
        if self._right is None:
            sums = np.bincount(self._left, residuals, cells)
        else:
            later = residuals * self._share
            sums = np.bincount(self._left, residuals - later, cells)
            sums += np.bincount(self._right, later, cells)
        return self.harmonics.project(self._slow @ sums.reshape(-1, self.harmonics.knots)).ravel()

    def columns(self, chosen: IntArray) -> Design:
        """Return some columns, each as a row."""
        return np.asarray(self._written_out[chosen])

    @cached_property
    def _written_out(self) -> FloatArray:
        """All columns. Only a short table is asked for any."""
        tables = self._slow[:, None, :, None] * self.harmonics.matrix()[None, :, None, :]
        return self._at_points(tables.reshape(len(self.groups), -1))

    def _at_points(self, cells: FloatArray) -> FloatArray:
        values = cells.take(self._left, axis=-1)
        if self._right is not None:
            values += (cells.take(self._right, axis=-1) - values) * self._share
        return values if self.sizes is None else values * self.sizes


def penalty_of(threshold: ArrayLike) -> FloatArray:
    """Return the best log Bayes factor of a column that is so many standard errors from 0."""
    squares = np.square(threshold, dtype=float)
    return np.asarray((squares - 1 - np.log(squares)) / 2)
