"""A smooth trend, as a term that is estimated and not removed.

In monthly data a trend can move the level further in one step than the noise does. When such a
trend turns, a random walk takes its steps for shocks, and the pattern takes part of its slope.
"""

import numpy as np

from sktime_period._methods.adjustment.observations import Observations
from sktime_period._methods.adjustment.regression.terms import Columns

# It has a bend for each cycle of the longest season, up to so many, so that it is slower than that.
MAX_BENDS = 16
# In standard errors: what it needs.
THRESHOLD = 2.0
# In a series of more points, the steps are small enough for the random walk.
MAX_POINTS = 600


def smooth_trend(series: Observations) -> Columns | None:
    """Return a trend whose slope is a random walk, as in a local linear trend.

    That is a sum of sines, whose variances fall with the fourth power of their frequencies.
    """
    span = np.ptp(series.times)
    count = min(int(span / max(series.periods, default=1)), MAX_BENDS)
    if count < 2 or len(series.times) > MAX_POINTS:
        return None
    orders = np.arange(1.0, count + 1)
    sines = np.sin(np.pi * orders[:, None] * (series.times - series.times[0]) / span)
    term = Columns(sines, THRESHOLD, groups=np.zeros(count, np.int64))
    term.prior_shape = orders**-4
    return term
