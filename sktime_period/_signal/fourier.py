"""Fourier terms: the cosines and sines from which smooth seasonal patterns are built."""

import numpy as np
from numpy.typing import ArrayLike

from sktime_period._core.arrays import FloatArray


def fourier_terms(times: FloatArray, frequencies: ArrayLike) -> FloatArray:
    """Return a row of cosines for each frequency, and then a row of sines for each.

    If the times count a season's cycles, the frequencies 1, 2, 3 give its harmonics.
    """
    angles = np.outer(2 * np.pi * np.asarray(frequencies), times)
    return np.vstack((np.cos(angles), np.sin(angles)))
