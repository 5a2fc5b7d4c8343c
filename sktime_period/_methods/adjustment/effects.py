"""A term of named effects, such as a month's days: a regression in which each learns its prior."""

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray

# The rounds in which each effect's prior variance is learnt, and the share of it that comes from
# the others of its group.
ROUNDS = 12
POOLED = 0.05
# In the later rounds a doubtful effect fades by this factor. Dropped at once, rivals for one real
# effect would all go.
FADING = 0.15


class Effects:
    """A ridge regression whose points share the rows of a small `design`, as `cells` says.

    Each effect learns its own prior variance, so that a few stay sharp and most vanish. One that
    is under `least` standard errors keeps only its group's share. If points are `alike` many at a
    time, as the hours of one day are, they count as one for the noise.
    """

    def __init__(
        self,
        cells: IntArray,
        design: FloatArray,
        groups: IntArray,
        least: float = 0,
        alike: IntArray | None = None,
    ) -> None:
        self._cells, self._design, self._groups = cells, design, groups
        self._least, self._alike = least, alike
        self.ridge, self.effects = np.ones(len(groups)), np.zeros(len(groups))
        self.mean = self.error = 0.0

    def fit(self, values: FloatArray, weights: FloatArray, adapt: bool = True) -> FloatArray:
        """With `adapt`, choose the shrinkage anew. Solve, and return the term at the points."""
        values, cells = values - np.average(values, weights=weights), self._cells
        if self._alike is not None:
            masses = np.bincount(self._alike, weights)
            values = np.bincount(self._alike, weights * values) / (masses + 1e-300)
            weights, cells = masses / masses.mean(), np.zeros(len(masses), np.int64)
            cells[self._alike] = self._cells
        mass = np.bincount(cells, weights, len(self._design))
        shares = mass @ self._design / mass.sum()
        normal = (self._design.T * mass) @ self._design - np.outer(shares, shares) * mass.sum()
        sums = np.bincount(cells, weights * values, len(mass)) @ self._design
        if adapt:
            self._learn_priors(normal, sums, float(weights @ values**2), len(values))
        self.effects = np.linalg.solve(normal + np.diag(self.ridge), sums)
        self.mean = float(self.effects @ shares)
        return np.asarray((self._design @ self.effects - self.mean)[self._cells])

    def _learn_priors(
        self, normal: FloatArray, sums: FloatArray, energy: float, count: int
    ) -> None:
        """Maximise the marginal likelihood by MacKay's updates."""
        for done in range(ROUNDS):
            inverse = np.linalg.inv(normal + np.diag(self.ridge))
            effects, known = inverse @ sums, np.maximum(1 - self.ridge * inverse.diagonal(), 1e-9)
            left = energy - float(effects @ (sums + self.ridge * effects))
            noise = max(left, 1e-9 * energy + 1e-300) / max(count - 1 - known.sum(), 1)
            own = effects**2 / known
            if 2 * done >= ROUNDS:
                own[own < self._least**2 * noise * inverse.diagonal()] *= FADING
            usual = (np.bincount(self._groups, own) / np.bincount(self._groups))[self._groups]
            prior = (1 - POOLED) * own + POOLED * usual
            self.ridge = np.maximum(noise / (prior + 1e-9 * noise), 1e-8)
        self.error = float(np.sqrt(noise * known.sum() / count))
