"""Autocorrelation by the fast Fourier transform."""

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray


def lagged_products(values: FloatArray) -> FloatArray:
    """Return the sum of values[t] * values[t + lag] for each lag from 0 to n - 1."""
    size = fft.next_fast_len(2 * len(values) - 1, real=True)
    return np.asarray(fft.irfft(squared_spectrum(values, size), size)[: len(values)])


def autocorrelation(values: FloatArray) -> FloatArray:
    """Return the sample autocorrelation at each lag from 0 to n - 1; zeros for a constant."""
    products = lagged_products(values - values.mean())
    return products / products[0] if products[0] > 0 else products


def squared_spectrum(values: FloatArray, size: int) -> FloatArray:
    """Return the squared modulus of the transform of the values, padded to `size`."""
    spectrum = fft.rfft(values, size)
    power: FloatArray = np.square(spectrum.real)
    power += np.square(spectrum.imag)
    return power
