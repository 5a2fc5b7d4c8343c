"""Autocorrelation by the fast Fourier transform."""

from collections.abc import Callable

import numpy as np
from scipy import fft

from sktime_period._core.arrays import FloatArray

# From this length on, a transform done in rows and columns stays in the cache and is quicker.
BLOCKED_LENGTH = 2**17
ROWS = 256


def lagged_products(values: FloatArray) -> FloatArray:
    """Return the sum of values[t] * values[t + lag] for each lag from 0 to n - 1."""
    return _correlator(len(values))(values)


def autocorrelation(values: FloatArray, compositions: int = 1) -> FloatArray:
    """Return the sample autocorrelation at lags 0 to n - 1, or its own, and so on; 0 if flat."""
    correlate = _correlator(len(values))
    for _ in range(compositions):
        values = correlate(values - values.sum() / len(values))
        if values[0] > 0:
            values /= values[0]
    return values


def _correlator(n: int) -> Callable[[FloatArray], FloatArray]:
    if n < BLOCKED_LENGTH:
        size = fft.next_fast_len(2 * n - 1, real=True)

        def directly(values: FloatArray) -> FloatArray:
            # On a short series the call costs as much as the sums, and NumPy's costs less.
            spectrum = np.fft.rfft(values, size)
            return np.fft.irfft(spectrum * spectrum.conj(), size)[:n]

        return directly

    # Bailey's four steps. The spectrum comes out transposed, which squaring does not mind.
    columns = fft.next_fast_len(-(-2 * n // ROWS))
    twiddles = np.ones((ROWS // 2 + 1, columns), complex)
    twiddles[1:] = np.exp(-2j * np.pi / (ROWS * columns) * np.arange(columns))
    np.cumprod(twiddles, axis=0, out=twiddles)
    padded = np.zeros((ROWS, columns))

    def correlate(values: FloatArray) -> FloatArray:
        padded.ravel()[:n] = values
        spectrum = fft.rfft(padded, axis=0)
        for first in range(0, len(spectrum), 8):
            rows, turns = spectrum[first : first + 8], twiddles[first : first + 8]
            transformed = fft.fft(rows * turns, overwrite_x=True)
            transformed *= transformed.conj()
            np.multiply(fft.ifft(transformed, overwrite_x=True), turns.conj(), out=rows)
        return np.asarray(fft.irfft(spectrum, ROWS, axis=0, overwrite_x=True).ravel()[:n])

    return correlate


def squared_spectrum(values: FloatArray, size: int) -> FloatArray:
    """Return the squared modulus of the transform of the values, padded to `size`."""
    spectrum = fft.rfft(values, size)
    power: FloatArray = np.square(spectrum.real)
    power += np.square(spectrum.imag)
    return power
