"""The coefficients of all terms at once, by generalised least squares with a ridge for each group.

Terms of few columns form one dense block, which is solved exactly. A long table is never written
out: its Fourier terms are nearly orthogonal, so the noise's spectrum tells the information on each.
Conjugate gradients then solve the whole, with those two as their preconditioner.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

import numpy as np
from scipy.linalg import cholesky
from scipy.sparse.linalg import LinearOperator, cg

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._methods.adjustment.regression.noise import Covariance
from sktime_period._methods.adjustment.regression.shrinkage import NormalEquations
from sktime_period._methods.adjustment.regression.terms import Columns, Design, Table, Term

# A column that is not in use is tried if its score promises this share of its penalty, and only
# the best so many of a term are: fewer in a very long series.
PROMISE = 0.3
MAX_TRIED = 40
MIN_TRIED = 8
TRIED_ENTRIES = 4_000_000
# A variance that would change by less than this share is left as it is.
SAME_VARIANCE = 0.15
# The dense block is written out in pieces of about so many entries, to fit a processor's cache.
PIECE = 60_000
# The solution may be this many standard errors off, and a little more for each coefficient.
TOLERANCE = 0.2
TOLERANCE_EACH = 0.03
MAX_STEPS = 60


class DenseBlock:
    """Terms that are solved together. `gradient` is V⁻¹ times the residuals of all terms.

    `information` tells roughly what is known of a term's columns, to choose those worth a try.
    """

    def __init__(
        self,
        terms: Sequence[Term],
        covariance: Covariance,
        gradient: FloatArray,
        information: Callable[[Columns], FloatArray],
    ) -> None:
        self.terms = terms
        scores = [term.scores(gradient) for term in terms]
        self._tried = [
            _worth_trying(*pair, information) for pair in zip(terms, scores, strict=True)
        ]
        self._places = _places_when_joined(self._tried)
        gram = self._gram(covariance, len(gradient))
        own_share = gram @ self._joined([term.coefficients for term in terms])
        self._equations = NormalEquations(gram, self._joined(scores) + own_share, self._prior())

    def choose_variances(self, freedom: float) -> None:
        """Revise each term in turn: its single columns, and then its groups of several."""
        for term, tried, own in zip(self.terms, self._tried, self._places, strict=True):
            if not len(tried):
                continue
            groups, shape = term.groups[tried], term.prior_shape[tried]
            places, sizes = np.arange(own.start, own.stop), np.bincount(groups)
            if isinstance(term, Columns) and (is_single := sizes[groups] == 1).any():
                self._revise_singles(term, groups[is_single], places[is_single], freedom)
                sizes[sizes == 1] = 0
            surplus = 0.0
            for group in np.flatnonzero(sizes)[::-1].tolist():
                inside = groups == group
                surplus += self._revise_group(term, group, places[inside], shape[inside])
            if 0 < surplus < term.whole_penalty:
                used = places[self._equations.prior[own] > 0]
                self._equations.set_prior(used, np.zeros(len(used)))
            term.variances[groups] = self._equations.prior[own] / shape

    def _revise_singles(
        self, term: Columns, groups: IntArray, places: IntArray, freedom: float
    ) -> None:
        # Where the noise is known from few points, chance gives larger scores.
        penalties = term.penalties[groups]
        penalties = penalties * (1 + 2 * penalties / freedom)
        self._equations.revise_singles(places, penalties, term.families[groups])

    def _revise_group(self, term: Term, group: int, places: IntArray, shape: FloatArray) -> float:
        """Give a group its best variance, or none. Return its log Bayes factor over its penalty."""
        best, factor = self._equations.best_for_group(places, shape)
        surplus = max(factor - term.penalties[group], 0)
        variance = max(best if surplus else 0, term.least_variance(group))
        if abs(variance - term.variances[group]) > SAME_VARIANCE * variance:
            term.variances[group] = variance
            self._equations.set_prior(places, variance * shape)
        return float(surplus)

    def solve(self) -> FloatArray:
        """Set the coefficients, given the other terms. Return their posterior covariance."""
        covariance, prior = self._equations.covariance(), self._equations.prior
        spent = np.zeros(len(prior))
        spent[prior > 0] = 1 - covariance.diagonal() / prior[prior > 0]
        coefficients = self._equations.coefficients
        for term, tried, own in zip(self.terms, self._tried, self._places, strict=True):
            term.coefficients, term.spent = np.zeros(len(term.groups)), np.zeros(len(term.groups))
            term.coefficients[tried], term.spent[tried] = coefficients[own], spent[own]
        return covariance

    def _prior(self) -> FloatArray:
        return self._joined([term.prior for term in self.terms])

    def _joined(self, arrays: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate([one[tried] for one, tried in zip(arrays, self._tried, strict=True)])

    def _gram(self, covariance: Covariance, points: int) -> FloatArray:
        """Return X' V⁻¹ X."""
        pairs = zip(self.terms, self._tried, strict=True)
        designs = [term.columns(tried) for term, tried in pairs if len(tried)]
        count, step = self._places[-1].stop, max(PIECE // points, 1)
        if not count:
            return np.zeros((0, 0))
        if count <= step:
            designs = [np.concatenate([_written_out(design) for design in designs])]
        parts = []
        for design in designs:
            for first in range(0, design.shape[0], step):
                piece = design if design.shape[0] <= step else design[first : first + step]
                solved = np.ascontiguousarray(covariance.solve(_written_out(piece)).T)
                parts.append(np.concatenate([other @ solved for other in designs]))
        gram = np.concatenate(parts, axis=1)
        return np.asarray(gram + gram.T) / 2


def _written_out(design: Design) -> FloatArray:
    return np.asarray(design if isinstance(design, np.ndarray) else design.toarray())


def _places_when_joined(parts: Sequence[IntArray]) -> list[slice]:
    """Return where each part lies once they are joined."""
    return [slice(*ends) for ends in pairwise(accumulate(map(len, parts), initial=0))]


def _worth_trying(
    term: Term, scores: FloatArray, information: Callable[[Columns], FloatArray]
) -> IntArray:
    """Return the columns in use, and the most promising of the others."""
    if not isinstance(term, Columns) or term.variances.all():
        return np.arange(len(scores))
    squares = scores**2 / (information(term) + 1e-300)
    promise = np.bincount(term.groups, squares) / (2 * term.penalties + 1)
    promise[term.variances > 0] = 0
    most = min(max(TRIED_ENTRIES // term.design.shape[1], MIN_TRIED), MAX_TRIED)
    best = np.argsort(-promise, kind="stable")[:most]
    is_tried = (term.variances > 0) | (term.penalties == 0)
    is_tried[best[promise[best] > PROMISE]] = True
    return np.flatnonzero(is_tried[term.groups])


def solve_jointly(
    dense: Sequence[Term],
    dense_covariance: FloatArray,
    tables: dict[Table, FloatArray],
    covariance: Covariance,
    residuals: FloatArray,
) -> None:
    """Move all coefficients to their joint optimum. `tables` has the long ones' information."""
    terms = [term for term in (*dense, *tables) if term.is_used]
    used = [np.flatnonzero(term.prior) for term in terms]
    places = _places_when_joined(used)

    def joined(arrays: Sequence[FloatArray]) -> FloatArray:
        return np.concatenate([one[own] for one, own in zip(arrays, used, strict=True)])

    def by_term(vector: FloatArray) -> list[FloatArray]:
        arrays = [np.zeros(len(term.groups)) for term in terms]
        for array, own, place in zip(arrays, used, places, strict=True):
            array[own] = vector[place]
        return arrays

    def scores(values: FloatArray) -> FloatArray:
        gradient = covariance.solve(values)
        return joined([term.scores(gradient) for term in terms])

    # The unknowns are counted in standard errors, which makes the system nearly the identity.
    ridge, size = 1 / joined([term.prior for term in terms]), len(dense_covariance)
    root = cholesky(dense_covariance * (1 + 1e-10 * np.eye(size)), lower=True)
    information = np.concatenate([own[table.prior > 0] for table, own in tables.items()])
    errors = 1 / np.sqrt(information + ridge[size:])

    def scaled(vector: FloatArray, factor: FloatArray) -> FloatArray:
        return np.append(factor @ vector[:size], errors * vector[size:])

    def normal(vector: FloatArray) -> FloatArray:
        step = scaled(vector, root)
        values = sum(term.values(own) for term, own in zip(terms, by_term(step), strict=True))
        return scaled(scores(np.asarray(values)) + ridge * step, root.T)

    start = joined([term.coefficients for term in terms])
    target = scaled(scores(residuals) - ridge * start, root.T)
    system = LinearOperator((len(start), len(start)), normal, dtype=float)
    enough = TOLERANCE + TOLERANCE_EACH * np.sqrt(sum(term.spent.sum() for term in terms))
    step, _ = cg(system, target, rtol=1e-4, atol=enough, maxiter=MAX_STEPS)
    for term, coefficients in zip(terms, by_term(start + scaled(step, root)), strict=True):
        term.coefficients = coefficients
