"""Arrays with a row a series, and arithmetic that gives each row what it would get alone.

A product of two matrices sums in an order that depends on the number of rows, and so does a
sum over rows padded to one length. Hence products go row by row, and unequal rows lie end to end.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from sktime_period._core.arrays import FloatArray, IntArray


def stacked(rows: Sequence[np.ndarray]) -> np.ndarray:
    """Return the rows as one array. A single one may be long, and is not copied."""
    return rows[0][None] if len(rows) == 1 else np.array(rows)


def joined(rows: Sequence[np.ndarray], axis: int = 0) -> np.ndarray:
    """Return the rows end to end; a single one is not copied."""
    return rows[0] if len(rows) == 1 else np.concatenate(rows, axis)


def picked(stack: np.ndarray, rows: Sequence[int]) -> np.ndarray:
    """Return the given rows. As many as the stack has must be all, in order, and are not copied."""
    return stack if len(rows) == len(stack) else stack.take(rows, axis=0)


def dots(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return the dot product of each pair of rows, as a column."""
    return (first[..., None, :] @ second[..., None])[..., 0]


def times(rows: FloatArray, matrix: FloatArray) -> FloatArray:
    """Return each row times the matrix, or times its own of a stack of matrices."""
    return (rows[..., None, :] @ matrix)[..., 0, :]


def means(rows: FloatArray) -> FloatArray:
    """Return each row's mean, as a column."""
    return np.add.reduce(rows, axis=-1, keepdims=True) / rows.shape[-1]


class Ragged:
    """Where rows of these sizes, none empty, lie in a flat array."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.bounds = [0, *accumulate(sizes)]
        self.sizes, self.starts = np.array((sizes, self.bounds[:-1]))

    def sums(self, flat: np.ndarray) -> np.ndarray:
        """Return each row's sum."""
        return np.add.reduceat(flat, self.starts)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Return a value a row as a value an element."""
        return values.repeat(self.sizes, axis=0)

    def counted(self, firsts: IntArray | int) -> IntArray:
        """Return numbers that count up along each row, from its own first."""
        return np.arange(self.bounds[-1]) + self.spread(firsts - self.starts)

    def slices(self) -> Iterator[slice]:
        """Yield where each row lies."""
        return map(slice, self.bounds, self.bounds[1:])

    def split(self, flat: np.ndarray) -> list[np.ndarray]:
        """Return the rows."""
        return [flat[row] for row in self.slices()]
