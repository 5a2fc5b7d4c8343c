"""Plain scikit-learn transformers: a row in is a series, a row out its features."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import compress
from typing import Any, ClassVar, Self

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn import get_config
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils import Tags

from sktime_period._api.detection import Detector
from sktime_period._api.many.batches import each_detection
from sktime_period._api.many.parallel import each_series, map_series
from sktime_period._api.measures import check_even
from sktime_period._core.checks import check_flag
from sktime_period._core.collection import Collection, from_polars, is_nested, read_collection
from sktime_period._core.input import Rows, read_rows, to_sample
from sktime_period._core.results import Detection, strongest
from sktime_period._core.values import as_floats, is_polars, one_column
from sktime_period._estimators.detectors.any_detector import detection_function, own_detector
from sktime_period._methods.measures.table import SCALES, measure

Describe = Callable[[Collection], Iterable[Any]]


class _SeriesFeatures(TransformerMixin, BaseEstimator):
    """Describes each series by itself, so `fit` learns nothing and lengths may differ."""

    _names: ClassVar[tuple[str, ...]]
    n_jobs: int | None

    def _describer(self) -> Describe:
        raise NotImplementedError

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters; nothing is learnt."""
        self._describer()
        _refuse_sparse(X)
        return self

    def transform(self, X: Any) -> Any:
        """Return the features of each series.

        `X` is a 2-D array or frame with a row a series, padded with NaN; a list of series of
        any lengths; or a sktime panel with one variable.
        """
        collection = read_collection(_as_collection(X))
        if "variable" in collection.names.names:
            raise ValueError("The panel has several variables. Select one, for one row a series.")
        describe = partial(_features, self._describer(), len(self._names))
        rows = map_series(describe, collection, self.n_jobs)
        features = np.array(rows, dtype=float).reshape(-1, len(self._names))
        # scikit-learn would label a frame with the panel's own index, which has a row a time.
        config = getattr(self, "_sklearn_output_config", {}).get("transform")
        if (
            (config or get_config()["transform_output"]) == "pandas"
            and isinstance(X, pd.DataFrame | pd.Series)
            and isinstance(X.index, pd.MultiIndex)
            and len(X) != len(features)
        ):
            return pd.DataFrame(features, collection.names)
        return features

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the features' names, which do not depend on the input."""
        return np.array(self._names, dtype=object)

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.requires_fit = False
        # Columns are time steps: their number may differ between calls.
        tags.no_validation = True
        tags.input_tags.allow_nan = True
        return tags


class PeriodFeatures(_SeriesFeatures):
    """Each series' `sp`, `strength`, `pvalue` and `n_seasons`.

    With no season they are 1, 0, 1 and 0. A method without a test gives NaN as the p-value
    of a season, and a series without any value gets NaN throughout.

    Parameters
    ----------
    detector : detector, optional
        By default `AutoSeasonality()`.
    n_jobs : int, optional
        The number of joblib workers.

    Examples
    --------
    >>> from sktime_period import PeriodFeatures
    >>> PeriodFeatures().fit_transform([[1, 5, 2] * 9, [4, 4, 4]])[:, 0]
    array([3., 1.])
    """

    _names = ("sp", "strength", "pvalue", "n_seasons")

    def __init__(self, detector: Any = None, *, n_jobs: int | None = None) -> None:
        self.detector = detector
        self.n_jobs = n_jobs

    def _describer(self) -> Describe:
        if own := own_detector(self.detector):
            return partial(_all_period_features, own)
        return partial(_one_by_one, partial(_period_features, detection_function(self.detector)))


class SeriesCharacteristics(_SeriesFeatures):
    """Each series' 13 measures, as `characteristics` gives them.

    Parameters
    ----------
    detector : detector, optional
        By default `FindFrequency()`, as in the measures' source.
    scaled : bool, default True
        If False, the statistics are not mapped onto [0, 1].
    n_jobs : int, optional
        The number of joblib workers.

    Examples
    --------
    >>> from sktime.datasets import load_airline, load_lynx
    >>> from sktime_period import SeriesCharacteristics
    >>> SeriesCharacteristics().fit_transform([load_airline(), load_lynx()]).shape
    (2, 13)
    """

    _names = tuple(SCALES)

    def __init__(
        self, detector: Any = None, *, scaled: bool = True, n_jobs: int | None = None
    ) -> None:
        self.detector = detector
        self.scaled = scaled
        self.n_jobs = n_jobs

    def _describer(self) -> Describe:
        check_flag("scaled", self.scaled)
        detect = detection_function(self.detector, "find_frequency")
        return partial(_one_by_one, partial(_measures, detect, self.scaled))


def _refuse_sparse(X: Any) -> None:
    if sparse.issparse(X):
        raise TypeError("Sparse input is not supported. Pass a dense array, with X.toarray().")


def _as_collection(X: Any) -> Any:
    """Turn a table into an array, whose rows are series; leave panels and lists as they are."""
    _refuse_sparse(X)
    if is_polars(X):
        X = from_polars(X)
    if isinstance(X, pd.DataFrame):
        return X if isinstance(X.index, pd.MultiIndex) or is_nested(X) else X.to_numpy()
    return X if isinstance(X, list | tuple | dict | pd.Series | np.ndarray) else np.asarray(X)


def _features(describe: Describe, count: int, chunk: Collection) -> list[list[float]]:
    """Describe the series that have a value, and give the others NaN."""
    has_values = list(each_series(_has_values, False, chunk))
    members = list(compress(chunk.members, has_values))
    rows = iter(list(describe(Collection(chunk.names[has_values], members))))
    return [next(rows) if has else [np.nan] * count for has in has_values]


def _has_values(y: Any, _: Any) -> bool:
    return len(y) > 0 and not np.isnan(as_floats(one_column(y))).all()


def _one_by_one(describe: Callable[[Rows], list[float]], chunk: Collection) -> Iterable[Any]:
    return each_series(lambda y, t: describe(read_rows(y, t)), False, chunk)


def _all_period_features(detector: Detector, chunk: Collection) -> Iterable[list[float]]:
    found = each_detection(detector, False, chunk)
    return [_summary(one[1]) for one in found if not isinstance(one, Exception)]


def _period_features(detect: Callable[[Rows], Detection], rows: Rows) -> list[float]:
    return _summary(detect(rows))


def _summary(found: Detection) -> list[float]:
    strength, pvalue = strongest(found)
    return [found.sp, strength, pvalue if found.seasons else 1.0, len(found.seasons)]


def _measures(detect: Callable[[Rows], Detection], scaled: bool, rows: Rows) -> list[float]:
    sample = to_sample(rows)
    check_even(sample)
    return measure(sample.values, detect(rows).sp, scaled)
