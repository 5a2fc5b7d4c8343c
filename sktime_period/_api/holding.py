"""Hysteresis: a stream keeps its seasons while they still show, so a weak one does not flicker."""

from collections.abc import Sequence
from dataclasses import replace

from sktime_period._api.detection import Detector
from sktime_period._core.input import Sample
from sktime_period._core.results import Detection, Season, is_among, on_axis
from sktime_period._methods.auto import AutoMethod
from sktime_period._methods.auto.method import MIN_STRENGTH

# A season enters at alpha, after a search of all lengths. It stays until its own length fails at
# this many times alpha, or it has under this share of the least strength. More keeps dead ones.
STAYING_ALPHA = 2
STAYING_STRENGTH = 0.5


def detect_holding(detector: Detector, sample: Sample, held: Sequence[Season]) -> Detection:
    """Detect; if a season `held` so far is not found, test old and new at a laxer level."""
    found = detector.run(sample)
    held = [on_axis(one, sample.axis) for one in held]
    dropped = [one for one in held if not is_among(one, found.seasons)]
    if detector.window is None or not dropped:
        return found
    own = detector.method
    if not isinstance(own, AutoMethod):
        own = AutoMethod(max_seasons=max(len(held), len(found.seasons)))
    judge = replace(
        own,
        alpha=min(STAYING_ALPHA * own.alpha, 1),
        candidates=[max(one.length, 1) for one in (*found.seasons, *dropped)],
        min_strength=STAYING_STRENGTH
        * (MIN_STRENGTH if own.min_strength is None else own.min_strength),
    )
    judged = replace(detector, method=judge).run(sample)
    if not any(is_among(one, judged.seasons) for one in dropped):
        return found
    return replace(found, seasons=judged.seasons)
