"""The scores of the benchmark sets."""

import numpy as np


def is_near(period, label, tolerance):
    return abs(period - label) <= tolerance * label


def hits(answers, records, tolerance=0.0):
    """Count the series whose first period is near a label, or that rightly have none."""
    return sum(
        any(is_near((periods or (1,))[0], label, tolerance) for label in record["periods"] or [1])
        for periods, record in zip(answers, records, strict=True)
    )


def multiples(answers, records):
    """Count the series whose first period is a whole multiple of a label."""
    return sum(
        bool(periods)
        and periods[0] not in record["periods"]
        and any(periods[0] % label == 0 for label in record["periods"])
        for periods, record in zip(answers, records, strict=True)
    )


def precision_recall_f1(answers, records, tolerance=0.0):
    """Score all periods of a set together; a label is matched at most once."""
    matched = 0
    for periods, record in zip(answers, records, strict=True):
        labels = list(record["periods"])
        for period in periods:
            near = [label for label in labels if is_near(period, label, tolerance)]
            if near:
                labels.remove(near[0])
                matched += 1
    given = sum(map(len, answers))
    wanted = sum(len(record["periods"]) for record in records)
    return matched / max(given, 1), matched / wanted, 2 * matched / (given + wanted)


def distances(answers, records):
    """Return each first period's distance to its nearest label."""
    return np.array(
        [
            min(abs((periods or (1,))[0] - label) for label in record["periods"] or [1])
            for periods, record in zip(answers, records, strict=True)
        ]
    )
