"""Where the seasons change: the best path through the templates, by Viterbi's recursion."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sktime_period._api.timeline.stretches import Stretch
from sktime_period._api.timeline.templates import Template

# The path moves in blocks: this many, or this many to a window if that is more.
BLOCKS = 2000
BLOCKS_A_WINDOW = 8


class Path(NamedTuple):
    """A path's gain, and its last leg: a template's number, from a block on."""

    gain: float
    leg: tuple[int, int, "Path"] | None = None


def between_cuts(templates: list[Template], size: int) -> list[Stretch]:
    """Split the points where the template that fits best has other seasons than the one before."""
    block = max(min(size // BLOCKS, *(one.window.size // BLOCKS_A_WINDOW for one in templates)), 1)
    whole = Stretch(0, size)
    templates = [Template(whole, whole, {}, np.zeros(size + 1)), *templates]  # no season
    cuts = {0, size}
    for (old, _), (new, start) in pairwise(_best_legs(templates, block, size)):
        before, after = templates[old], templates[new]
        if {one.period for one in before.waves} != {one.period for one in after.waves}:
            near = np.arange(max(start - 1, 0) * block, min((start + 1) * block, size))
            cuts.add(int(near[(before.gain_until(near) - after.gain_until(near)).argmax()]))
    return [Stretch(*ends) for ends in pairwise(sorted(cuts))]


def _best_legs(templates: list[Template], block: int, size: int) -> list[tuple[int, int]]:
    """Return each leg's template and first block. Taking one up or leaving it has a toll."""
    offers: list[list[tuple[int, float]]] = [[] for _ in range(math.ceil(size / block))]
    for number, one in enumerate(templates):
        blocks = np.arange(one.reach.first // block, math.ceil(one.reach.end / block) + 1)
        for place, gain in enumerate(np.diff(one.gain_until(blocks * block)).tolist(), blocks[0]):
            offers[place].append((number, gain))
    tolls = [one.toll for one in templates]
    paths: dict[int, Path] = {}
    free = Path(0.0)
    for place, offered in enumerate(offers):
        going_on = {}
        for number, gain in offered:
            path = Path(free.gain - tolls[number] * (place > 0), (number, place, free))
            if number in paths and paths[number].gain >= path.gain:
                path = paths[number]
            going_on[number] = Path(path.gain + gain, path.leg)
        paths = going_on
        left = max(paths, key=lambda number: paths[number].gain - tolls[number])
        free = Path(paths[left].gain - tolls[left], paths[left].leg)
    legs, path = [], max(paths.values(), key=lambda one: one.gain)
    while path.leg:
        number, place, path = path.leg
        legs.append((number, place))
    return legs[::-1]
