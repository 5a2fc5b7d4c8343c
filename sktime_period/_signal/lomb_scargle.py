"""The transform of an unevenly sampled series, the heart of a Lomb-Scargle periodogram."""

import numpy as np

from sktime_period._core.arrays import FloatArray


def uneven_squared_spectrum(
    positions: FloatArray, values: FloatArray, size: float, bins: int
) -> FloatArray:
    """Return |sum of values * exp(2 pi i k positions / size)|**2 for k below `bins`."""
    import finufft  # noqa: PLC0415  (even times never need it)

    angles = positions * (2 * np.pi / size)
    # The library's modes are centred on zero; this shift makes them start there.
    shifted = values * np.exp(1j * (bins // 2) * angles)
    # One thread, so that the order of summation, and with it the result, never varies.
    return np.square(np.abs(finufft.nufft1d1(angles, shifted, bins, eps=1e-8, nthreads=1)))
