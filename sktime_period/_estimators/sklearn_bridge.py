"""What a sktime transformer lacks to work in a scikit-learn Pipeline."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn import get_config
from sklearn.utils import InputTags, Tags, TargetTags, TransformerTags
from sktime.transformations.base import BaseTransformer

from sktime_period._core.checks import check_choice


class SklearnBridge(BaseTransformer):
    """A sktime transformer whose output has the columns of its input."""

    _config = {"transform_output": None}
    # Pipeline sets this before fit and deletes it after; sktime's reset spares class attributes.
    _parent_callback_ctx = None
    _columns: tuple[Any, ...] = ()

    # sktime defines equality and so drops the hash, which ColumnTransformer needs.
    __hash__ = object.__hash__

    @property
    def n_features_in_(self) -> int:
        """The number of columns seen in fit."""
        if not self._columns:
            raise AttributeError("n_features_in_ is set by fitting on a table.")
        return len(self._columns)

    @property
    def feature_names_in_(self) -> np.ndarray:
        """The names of the columns seen in fit, if all are text."""
        if not self._columns or not all(isinstance(name, str) for name in self._columns):
            raise AttributeError("feature_names_in_ is set by fitting on columns with text names.")
        return np.array(self._columns, dtype=object)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Make `transform` return "pandas" or "polars" frames, or by "default" its input's type."""
        if transform is not None:
            check_choice("transform", transform, ("default", "pandas", "polars"))
            self.set_config(transform_output=transform)
        return self

    def get_feature_names_out(self, input_features: Any = None) -> np.ndarray:
        """Return the names of the output columns, which are those of the input."""
        self.check_is_fitted()
        names = self._columns if input_features is None else tuple(input_features)
        if len(names) != len(self._columns):
            raise ValueError(f"input_features must name the {len(self._columns)} fitted columns.")
        return np.array(
            [name if isinstance(name, str) else f"x{i}" for i, name in enumerate(names)], object
        )

    def _as_configured(self, output: Any) -> Any:
        container = self.get_config()["transform_output"]
        if container is None and isinstance(output, np.ndarray):
            container = get_config()["transform_output"]
        if container in (None, "default") or getattr(output, "ndim", 3) > 2:
            return output
        frame = pd.DataFrame(output)
        if not all(isinstance(name, str) for name in frame.columns):
            frame = frame.set_axis(self.get_feature_names_out(), axis=1)
        if container == "pandas":
            return frame
        import polars  # noqa: PLC0415

        return polars.DataFrame({name: frame[name].to_numpy() for name in frame})

    def __sklearn_tags__(self) -> Tags:
        return Tags(
            estimator_type=None,
            target_tags=TargetTags(required=False),
            transformer_tags=TransformerTags(),
            input_tags=InputTags(one_d_array=True, allow_nan=True),
        )

    def __sklearn_is_fitted__(self) -> bool:
        return bool(self.is_fitted)

    def __sklearn_clone__(self) -> Any:
        return self.clone()
