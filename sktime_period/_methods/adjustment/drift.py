"""The term of a drift: a season's departure from its pattern, as fast as predicts best."""

import math

import numpy as np
from scipy import fft
from scipy.signal import lfilter

from sktime_period._core.arrays import BoolArray, FloatArray
from sktime_period._methods.adjustment.cycle_table import CycleTable
from sktime_period._methods.adjustment.pattern import Pattern

# The weight of the newest cycle in an exponential mean of the departures.
RATES = (0.02, 0.05, 0.1, 0.2, 0.35)
# A rate is judged by how well it predicts the mean of the cycles ahead: one for every so many
# seen, since few cycles are long ones, and at most the second.
ROWS_A_LEAD = 20
MAX_LEAD = 3
# It is judged over this many of the last cycles, and it takes at least this many.
JUDGED_ROWS = 400
MIN_ROWS = 6
# Harmonics are judged in bands, each this much wider than the one before.
BAND_GROWTH = 4
# The prediction must correlate with what came by this many standard errors.
SIGNIFICANCE = 3.0
# The fixed pattern has this weight beside the data's 1, and so takes over in a long gap.
FIXED_WEIGHT = 0.02
# Rows are stored this many times within the memory of the fastest rate.
ROWS_A_MEMORY = 5


def fit_drift(
    table: CycleTable, times: FloatArray, rest: FloatArray, weights: FloatArray, own: BoolArray
) -> Pattern | None:
    """Smooth what a fixed pattern left over the cycles; None if that predicts nothing.

    `own` marks the harmonics that belong to this season.
    """
    if table.rows < MIN_ROWS:
        return None
    sums, masses = table.sums(rest * weights), table.sums(weights)
    unit = masses[masses > 0].mean()
    sums, masses = sums / unit, masses / unit
    shares = _shares(sums[-JUDGED_ROWS:], masses[-JUDGED_ROWS:], own)
    used = [(rate, share) for rate, share in zip(RATES, shares, strict=True) if share.any()]
    if not used:
        return None
    counts = np.bincount(table.row)
    kept = np.flatnonzero(counts)[::-1][:: math.ceil(1 / (ROWS_A_MEMORY * used[-1][0]))][::-1]
    spectrum = sum(
        fft.rfft((_both_ways(sums, rate) / (_both_ways(masses, rate) + FIXED_WEIGHT))[kept]) * share
        for rate, share in used
    )
    anchors = np.bincount(table.row, times)[kept] / counts[kept]
    return Pattern(fft.irfft(spectrum, table.columns), np.maximum.accumulate(anchors))


def _shares(sums: FloatArray, masses: FloatArray, own: BoolArray) -> FloatArray:
    """Return how much of each rate's departure to keep, for each harmonic: one rate a band."""
    lead = int(np.clip(len(sums) // ROWS_A_LEAD, 1, MAX_LEAD))
    padded = [np.vstack((x, np.zeros((lead, x.shape[1])))) for x in (sums, masses)]
    ahead, mass = (sum(x[k : len(sums) + k] for k in range(1, lead + 1)) for x in padded)
    # What came lately says more about what will come.
    roots = np.sqrt(mass * np.linspace(0.5, 1.5, len(sums))[:, None])
    came = fft.rfft(roots * ahead / (mass + 1e-300))
    means = [_forwards(sums, rate) / (_forwards(masses, rate, 1) + FIXED_WEIGHT) for rate in RATES]
    predicted = fft.rfft(roots * np.array(means))
    products, squares = (predicted.conj() * came).real, np.square(np.abs(predicted))
    shares = np.zeros((len(RATES), len(own)))
    orders = np.flatnonzero(own)
    edges = BAND_GROWTH ** np.arange(1, math.log(max(len(orders), 2) / 2, BAND_GROWTH)).round()
    for band in np.split(orders, edges.astype(int)):
        agreement, size = products[..., band].sum(axis=(1, 2)), squares[..., band].sum(axis=(1, 2))
        share = np.clip(agreement / (size + 1e-300), 0, 1)
        gains = share * (2 * agreement - share * size)
        best = gains.argmax()
        # Each cycle is in several of the means ahead, which are therefore not independent.
        noise = lead * np.square(np.abs(came[:, band])).sum() / max(2 * came[:, band].size, 1)
        shares[best, band] = share[best] * (gains[best] > SIGNIFICANCE**2 * noise)
    return shares


def _forwards(rows: FloatArray, rate: float, start: float = 0) -> FloatArray:
    state = np.full((1, rows.shape[1]), start * (1 - rate))
    return np.asarray(lfilter([rate], [1, rate - 1], rows, axis=0, zi=state)[0])


def _both_ways(rows: FloatArray, rate: float) -> FloatArray:
    return _forwards(rows, rate) + _forwards(rows[::-1], rate)[::-1] - rate * rows
