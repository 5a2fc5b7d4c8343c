"""The strongest wave of a few cycles, which the scan misses when noise is fitted over it."""

from functools import cache

import numpy as np

from sktime_period._core.arrays import FloatArray
from sktime_period._methods.auto.design import Design
from sktime_period._methods.interface import PeriodRange
from sktime_period._signal.peaks import local_maxima

BLOCKS = 48
CYCLES = np.arange(1.9, 12, 0.05)
# The wave must hold this share of what varies slowly, a parabola aside.
MIN_SHARE = 0.2


def slow_wave(design: Design, values: FloatArray, search: PeriodRange) -> float | None:
    """Return the length of the best sine through the series' block means, if there is one."""
    ends = np.concatenate(([0.0], design.positions + 1))
    areas = np.concatenate(
        ([0.0], np.cumsum(values if design.complete else values * np.diff(ends)))
    )
    means = np.diff(np.interp(np.linspace(0, ends[-1], BLOCKS + 1), ends, areas))
    parabola, waves = _bases()
    means -= parabola @ (means @ parabola)
    power = np.square(waves @ means).reshape(-1, 2).sum(axis=1)
    peaks = local_maxima(power)
    lengths = ends[-1] / CYCLES[peaks]
    usable = (power[peaks] > MIN_SHARE * (means @ means)) & (lengths >= max(search.shortest, 4))
    usable &= lengths <= search.longest
    if not usable.any():
        return None
    length = float(lengths[((power * CYCLES**2)[peaks] * usable).argmax()])
    return float(round(length)) if design.on_grid and length > 8 else length


@cache
def _bases() -> tuple[FloatArray, FloatArray]:
    """Return an orthonormal parabola, and a cosine and sine a frequency orthogonal to it."""
    times = (np.arange(BLOCKS) + 0.5) / BLOCKS
    angles = 2 * np.pi * np.outer(CYCLES, times)
    powers = [np.broadcast_to(times**degree, angles.shape) for degree in range(3)]
    bases = np.linalg.qr(np.stack([*powers, np.cos(angles), np.sin(angles)], axis=-1))[0]
    return bases[0, :, :3], bases[:, :, 3:].transpose(0, 2, 1).reshape(-1, BLOCKS)
