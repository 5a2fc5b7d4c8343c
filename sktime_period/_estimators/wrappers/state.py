"""Copy a fitted estimator whole, and undo what a failed call did to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

import numpy as np
import pandas as pd

from sktime_period._estimators.wrappers.feeding.parts import is_sktime


def whole_copy(estimator: Any) -> Any:
    """Return a copy that shares only its parameters with the estimator."""
    memo = {id(value): value for value in estimator.get_params(deep=False).values()}
    done = set(memo)
    copy = deepcopy(estimator, memo)
    # sktime keeps each series' estimator in a frame, and a frame's deep copy shares its objects.
    while waiting := memo.keys() - done:
        done |= waiting
        for frame in map(memo.get, waiting):
            if isinstance(frame, pd.DataFrame) and frame.size and is_sktime(frame.iat[0, 0]):
                for cell in np.ndindex(frame.shape):
                    frame.iat[cell] = deepcopy(frame.iat[cell], memo)
    return copy


@contextmanager
def all_or_nothing(estimator: Any) -> Iterator[None]:
    """Put the estimator back as it was, with all its parts, if the block fails."""
    before = whole_copy(estimator)
    try:
        yield
    except BaseException:
        estimator.__dict__ = vars(before)
        raise
