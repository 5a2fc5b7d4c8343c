"""Scaling, straight lines and gap filling: the first steps of most methods."""

from collections.abc import Sequence

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._signal.fourier import fourier_terms

# Variation below this share of the values' size is rounding, not signal.
ROUNDING = 32 * float(np.finfo(np.float64).eps)


def to_unit_range(values: FloatArray) -> FloatArray:
    """Map each row onto [-1, 1], so that squares neither overflow nor vanish."""
    low, high = (end.reduce(values, axis=-1, keepdims=True) / 2 for end in (np.fmin, np.fmax))
    centred: FloatArray = values - (low + high)
    centred /= np.where(high > low, high - low, 1)
    return centred


def remove_line(values: FloatArray, positions: FloatArray | None = None) -> FloatArray:
    """Subtract the least-squares line through the observed points; NaN stays NaN."""
    times = np.arange(len(values), dtype=np.float64) if positions is None else positions.copy()
    missing = np.isnan(values)
    present = ~missing if missing.any() else slice(None)
    times -= times[present].mean()
    residuals: FloatArray = values - values[present].mean()
    spread = times[present] @ times[present]
    if spread > 0:
        times *= (times[present] @ residuals[present]) / spread
        residuals -= times
    return residuals


def is_straight(values: FloatArray, positions: FloatArray | None = None) -> bool:
    """Tell whether the values are a constant or a line, up to rounding."""
    # One clear bend at the start settles it, without a pass over the whole series.
    head = values[:3]
    if positions is None and len(head) == 3:
        ends = abs(head[0] / 2) + abs(head[1] / 2) + abs(values[-1] / 2)
        if abs(head[0] / 2 - head[1] + head[2] / 2) > 1e-6 * ends:
            return False
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    if low == high:
        return True
    residuals = remove_line(to_unit_range(values), positions)
    largest = max(np.fmax.reduce(residuals), -np.fmin.reduce(residuals))
    return bool(largest * (high / 2 - low / 2) <= ROUNDING * max(-low, high))


def fill_gaps(values: FloatArray) -> FloatArray:
    """Bridge NaN with straight lines. Without gaps, the input itself is returned."""
    missing = np.isnan(values)
    if not missing.any():
        return values
    filled = values.copy()
    filled[missing] = np.interp(np.flatnonzero(missing), np.flatnonzero(~missing), values[~missing])
    return filled


def longest_run(values: FloatArray) -> slice:
    """Return the first of the longest runs without NaN."""
    breaks = np.concatenate(([-1], np.flatnonzero(np.isnan(values)), [len(values)]))
    longest = int(np.diff(breaks).argmax())
    return slice(int(breaks[longest]) + 1, int(breaks[longest + 1]))


def sinusoids(positions: FloatArray, values: FloatArray, lengths: Sequence[float]) -> FloatArray:
    """Return a row for each length: its sinusoid, fitted jointly with the others and a line."""
    line = np.ones(len(positions)), to_unit_range(positions)
    basis = np.vstack((fourier_terms(positions, 1 / np.array(lengths)), line))
    terms = np.linalg.lstsq(basis @ basis.T, basis @ values, rcond=None)[0][:, None] * basis
    return np.asarray(terms[: len(lengths)] + terms[len(lengths) : -2])
