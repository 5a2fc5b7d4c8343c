"""Change points: the best path through the templates, by the Viterbi algorithm."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sktime_period._api.timeline.segments import Segment
from sktime_period._api.timeline.templates import Template

# The path moves in blocks: this many, or this many to a window if that is more.
BLOCKS = 2000
BLOCKS_A_WINDOW = 8


class Path(NamedTuple):
    """A path's gain, and its last leg: a template's number, from a block on."""

    gain: float
    leg: tuple[int, int, "Path"] | None = None


def between_cuts(templates: list[Template], size: int) -> list[Segment]:
    """Split the points where the template that fits best has other seasons than the one before."""
    block = max(min(size // BLOCKS, *(one.window.size // BLOCKS_A_WINDOW for one in templates)), 1)
    whole = Segment(0, size)
    templates = [Template(whole, whole, {}, np.zeros(size + 1)), *templates]  # no season
    cuts = {0, size}
    for (old, _), (new, start) in pairwise(_best_legs(templates, block, size)):
        before, after = templates[old], templates[new]
        if {one.period for one in before.patterns} != {one.period for one in after.patterns}:
            near = np.arange(max(start - 1, 0) * block, min((start + 1) * block, size))
            cuts.add(int(near[(before.gain_until(near) - after.gain_until(near)).argmax()]))
    return [Segment(*ends) for ends in pairwise(sorted(cuts))]


def _best_legs(templates: list[Template], block: int, size: int) -> list[tuple[int, int]]:
    """Return each leg's template and first block. Taking one up or leaving it has a penalty."""
    offers: list[list[tuple[int, float]]] = [[] for _ in range(math.ceil(size / block))]
    for number, one in enumerate(templates):
        blocks = np.arange(one.reach.first // block, math.ceil(one.reach.end / block) + 1)
        for at, gain in enumerate(np.diff(one.gain_until(blocks * block)).tolist(), blocks[0]):
            offers[at].append((number, gain))
    penalties = [one.penalty for one in templates]
    paths: dict[int, Path] = {}
    switched = Path(0.0)
    for at, offered in enumerate(offers):
        going_on = {}
        for number, gain in offered:
            penalty = penalties[number] if at > 0 else 0  # the first leg is no switch
            path = Path(switched.gain - penalty, (number, at, switched))
            if number in paths and paths[number].gain >= path.gain:
                path = paths[number]
            going_on[number] = Path(path.gain + gain, path.leg)
        paths = going_on
        best_to_leave = max(paths, key=lambda number: paths[number].gain - penalties[number])
        switched = Path(
            paths[best_to_leave].gain - penalties[best_to_leave], paths[best_to_leave].leg
        )
    legs, path = [], max(paths.values(), key=lambda one: one.gain)
    while path.leg:
        number, at, path = path.leg
        legs.append((number, at))
    return legs[::-1]
