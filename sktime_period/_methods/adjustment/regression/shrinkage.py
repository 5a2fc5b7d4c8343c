"""The one rule of shrinkage: each group takes the variance of the highest marginal likelihood.

It is Tipping and Faul's (2003) fast form of that rule. With a column left out of the model, its
`score` is its inner product with the residuals, and its `information` the variance of that score.
Those two tell what any prior variance would gain.
"""

import numpy as np
from scipy.linalg.lapack import dsyevd

from sktime_period._core.arrays import FloatArray, IntArray
from sktime_period._methods.adjustment.regression.terms import RELATED_THRESHOLD, penalty_of

UPDATES = 4
# Single columns are revised, the most rewarding first, until none gains this much.
LEAST_GAIN = 0.05
MAX_REVISIONS = 200
# The values have a spread near 1. No effect is expected to be far larger.
LARGEST_VARIANCE = 100.0
# A column with under this share of its information left repeats the others, and tells nothing.
REPEATS = 1e-9
_RELATED_PENALTY = penalty_of(RELATED_THRESHOLD)


def log_bayes_factors(prior: FloatArray, scores: FloatArray, information: FloatArray) -> FloatArray:
    """Return what each column, with this prior variance, adds to the log marginal likelihood."""
    signal = prior * information
    return np.asarray((scores**2 * prior / (1 + signal) - np.log1p(signal)) / 2)


def best_variances(
    groups: IntArray, scores: FloatArray, information: FloatArray, start: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the best variance for each group of orthogonal columns, and its log Bayes factor.

    One step of Fisher scoring from 0 finds small variances, and MacKay's (1992) updates large ones.
    """

    def ratio(above: FloatArray, below: FloatArray) -> FloatArray:
        sums = np.bincount(groups, above, len(start)), np.bincount(groups, below, len(start))
        return np.asarray(sums[0] / (sums[1] + 1e-300))

    variances = np.maximum(ratio(scores**2 - information, information**2), start)
    for _ in range(UPDATES):
        shrinkage = 1 / (1 + variances[groups] * information)
        variances = variances * ratio((scores * shrinkage) ** 2, information * shrinkage)
    variances = np.minimum(variances, LARGEST_VARIANCE)
    factors = log_bayes_factors(variances[groups], scores, information)
    return variances, np.bincount(groups, factors, len(start)).astype(float)


class NormalEquations:
    """A few columns' Gram matrix and scores, swept on those in use (Goodnight, 1979).

    A swept column holds its coefficient and minus its posterior covariance. Any other holds its
    score and its information, given those in use.
    """

    def __init__(self, gram: FloatArray, scores: FloatArray, prior: FloatArray) -> None:
        self._swept = np.column_stack((gram, scores))
        # The level takes all of a constant column, and rounding may leave its size below 0.
        self._sizes = np.maximum(gram.diagonal(), 1e-6 * gram.diagonal().max(initial=1))
        self.prior = np.zeros(len(prior))
        self.set_prior(np.flatnonzero(prior), prior[prior > 0])

    @property
    def coefficients(self) -> FloatArray:
        """The posterior means."""
        return np.asarray(self._swept[:, -1] * (self.prior > 0))

    def covariance(self) -> FloatArray:
        """Return the posterior covariance of the columns in use."""
        used = np.flatnonzero(self.prior)
        return -self._swept[used[:, None], used]

    def set_prior(self, columns: IntArray, variances: FloatArray) -> None:
        """Solve anew with other variances for some columns, which come and go together."""
        if self.prior[columns].any():
            self._sweep(columns, -1)
            self._swept[columns, columns] -= 1 / self.prior[columns]
        if variances.any():
            # Where columns repeat, rounding must not make the ridge vanish.
            variances = np.minimum(variances, 1e11 / self._sizes[columns])
            self._swept[columns, columns] += 1 / variances
            self._sweep(columns, 1)
        self.prior[columns] = variances

    def best_for_group(self, columns: IntArray, shape: FloatArray) -> tuple[float, float]:
        """Return the best variance for some columns, times `shape`, and its log Bayes factor."""
        variance = self.prior[columns[0]] / shape[0]
        block, last = self._swept[columns[:, None], columns], self._swept[columns, -1]
        # Both branches give the scores and information, without the group, along independent axes.
        roots = np.sqrt(shape)
        if variance:
            posterior, axes, _ = dsyevd(-block / roots / roots[:, None])
            precision = 1 / np.maximum(posterior, 1e-16 * variance)
            scores, information = precision * ((last / roots) @ axes), precision - 1 / variance
        elif shape @ (last**2 - block.diagonal()) > 0:
            information, axes, _ = dsyevd(block * roots * roots[:, None])
            scores = (last * roots) @ axes
        else:  # the scores are no larger than chance gives
            return 0.0, 0.0
        is_new = information > REPEATS * (self._sizes[columns] @ shape)
        groups = np.zeros(np.count_nonzero(is_new), np.int64)
        best, factor = best_variances(
            groups, scores[is_new], information[is_new], np.array([variance])
        )
        return float(best[0]), float(factor[0])

    def revise_singles(self, columns: IntArray, penalties: FloatArray, families: IntArray) -> None:
        """Add, drop or shrink anew columns that are groups of their own, one at a time.

        All at once, two rivals for one effect would both come or both go.
        """
        lowered = np.minimum(penalties, _RELATED_PENALTY)
        for _ in range(MAX_REVISIONS):
            scores, information = self._left_out(columns)
            prior = self.prior[columns]
            used = prior > 0
            has_relatives = np.bincount(families, used)[families] > used
            penalty = np.where(has_relatives, lowered, penalties)
            best = np.minimum(
                np.maximum(scores**2 - information, 0) / information**2, LARGEST_VARIANCE
            )
            worth = log_bayes_factors(best, scores, information) - penalty
            now = log_bayes_factors(prior, scores, information) - penalty * used
            gains = np.maximum(worth, 0) - now
            place = gains.argmax(keepdims=True)
            if gains[place] < LEAST_GAIN:
                break
            self.set_prior(columns[place], best[place] * (worth[place] > 0))

    def _left_out(self, columns: IntArray) -> tuple[FloatArray, FloatArray]:
        """Return each column's score and information, with that column out of the model."""
        scores, information = self._swept[columns, -1], self._swept[columns, columns]
        prior = self.prior[columns]
        used = prior > 0
        precision = -1 / information[used]
        scores[used] *= precision
        information[used] = precision - 1 / prior[used]
        is_new = information > REPEATS * self._sizes[columns]
        return scores * is_new, np.where(is_new, information, 1e-30)

    def _sweep(self, columns: IntArray, direction: int) -> None:
        rows = self._swept[columns]
        pivot = rows[:, columns]
        inverse = 1 / pivot if len(columns) == 1 else np.linalg.inv(pivot)
        solved = inverse @ rows
        self._swept -= np.dot(rows[:, :-1].T, solved)
        solved *= direction
        solved[:, columns] = -(inverse + inverse.T) / 2
        self._swept[columns] = solved
        self._swept[:, columns] = solved[:, :-1].T
