"""Time and score other detectors, as black boxes. `overview` runs this in the peers' environment.

It imports nothing of this project, reads series as JSON, and prints JSON.
"""

import json
import sys
import timeit
import warnings

import numpy as np


def detectors():
    import augurs
    import periodicity_detection
    import pyriodicity
    from coreforecast.seasonal import find_season_length

    return {
        "pyriodicity SAZED": pyriodicity.SAZED.detect,
        "pyriodicity Autoperiod": pyriodicity.Autoperiod.detect,
        "pyriodicity RobustPeriod": lambda y: pyriodicity.RobustPeriod.detect(y, lamb=1e6),
        "periodicity-detection findfrequency": periodicity_detection.findfrequency,
        "augurs": augurs.seasonalities,
        "coreforecast": lambda y: find_season_length(y, 60),
    }


def first_period(detector, y):
    try:
        found = np.ravel(detector(np.array(y, dtype=float)))
    except Exception:  # a peer that fails has found nothing
        return 1
    return max(int(found[0] or 1), 1) if len(found) else 1


def main():
    warnings.simplefilter("ignore")
    job = json.load(sys.stdin)
    detector, y = detectors()[job["peer"]], np.array(job["timed"])
    seconds = timeit.timeit(lambda: detector(y), number=1)
    if seconds < 5:
        seconds = min(timeit.repeat(lambda: detector(y), number=1, repeat=15))
    periods = {
        name: [first_period(detector, one) for one in ys] for name, ys in job["sets"].items()
    }
    print(json.dumps({"seconds": seconds, "periods": periods}))


if __name__ == "__main__":
    main()
