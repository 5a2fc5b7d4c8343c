"""The private names of sktime that we rely on. If one goes, this says which, and what needs it."""

import ast
import inspect
from pathlib import Path

import pytest
from sktime.datasets import load_airline
from sktime.forecasting.base import BaseForecaster
from sktime.forecasting.naive import NaiveForecaster
from sktime.transformations.base import BaseTransformer
from sktime.transformations.detrend import Deseasonalizer

import sktime_period

# Each with the parameters that we pass.
METHODS = [
    (BaseForecaster, "_check_X_y", {"X", "y"}, "parse and order a wrapped forecaster's input"),
    (BaseTransformer, "_check_X_y", {"X", "y"}, "parse and order a wrapped transformer's input"),
    (BaseForecaster, "_set_cutoff", {"cutoff"}, "give the cutoff the series' frequency"),
]
# sktime's extension templates tell us to write these.
TEMPLATE = {
    *("_fit", "_update", "_transform", "_inverse_transform", "_get_fitted_params", "_tags"),
    *("_predict", "_predict_interval", "_predict_quantiles", "_predict_var", "_predict_proba"),
    "_config",
}


@pytest.mark.parametrize(("base", "name", "parameters", "purpose"), METHODS)
def test_a_private_method_is_still_there(base, name, parameters, purpose):
    need = f"We need {base.__name__}.{name}({', '.join(sorted(parameters))}) to {purpose}."
    assert hasattr(base, name), need
    assert parameters <= inspect.signature(getattr(base, name)).parameters.keys(), need


def test_a_transformer_is_still_fitted_by_its_flag():
    transformer = Deseasonalizer()
    transformer._is_fitted = True
    assert transformer.is_fitted, "A detector's fit sets _is_fitted for input that sktime refuses."


def test_we_use_no_others():
    y = load_airline()
    theirs = {*dir(BaseForecaster), *dir(BaseTransformer)}
    theirs |= {*vars(NaiveForecaster().fit(y, fh=1)), *vars(Deseasonalizer().fit(y))}
    used = set()
    for path in Path(sktime_period.__file__).parent.glob("_estimators/**/*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        if "sktime." in path.read_text(encoding="utf-8"):
            used |= {node.attr for node in nodes if isinstance(node, ast.Attribute)}
            used |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
            used |= {node.value for node in nodes if isinstance(node, ast.Constant)}
    private = {name for name in used & theirs if name[0] == "_" and not name.endswith("__")}
    assert private - TEMPLATE == {"_is_fitted", *(name for _, name, *_ in METHODS)}
