"""Where the classes that saved estimators name by an earlier module have gone."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# Each earlier module, with those that now hold its classes. A row is never removed.
MOVED = {
    "_core.time_axis": ["_core.time.axis"],
    "_estimators.adjuster": ["_estimators.detectors.adjuster"],
    "_estimators.auto_seasonality": ["_estimators.detectors.auto_seasonality"],
    "_estimators.detectors": ["_estimators.detectors.published"],
    "_estimators.features": ["_estimators.features.of_series"],
    "_estimators.forecasting": ["_estimators.wrappers.forecasting"],
    "_estimators.handover": ["_estimators.wrappers.handover"],
    "_estimators.inner_index": ["_estimators.wrappers.inner_index"],
    "_estimators.irregular_decomposer": ["_estimators.detectors.irregular_decomposer"],
    "_estimators.period_forecaster": ["_estimators.wrappers.period_forecaster"],
    "_estimators.period_transformer": ["_estimators.wrappers.period_transformer"],
    "_estimators.seasonal_features": ["_estimators.features.of_dates"],
    "_estimators.stand_ins": ["_estimators.wrappers.feeding.stand_ins"],
    "_methods.decomposition.adjustment": ["_methods.adjustment.fitted", "_core.time.cycles"],
    "_methods.decomposition.pattern": ["_methods.adjustment.pattern"],
    "_methods.decomposition.terms": ["_methods.adjustment.columns"],
}
_PREFIX = f"{__package__}."


def moved_from(module: str) -> Callable[[str], type]:
    """Return a `__getattr__` for an earlier module, or for the package that took its name."""

    def find(name: str) -> type:
        # Importing a submodule asks for its name too, which must load nothing.
        for home in MOVED[module.removeprefix(_PREFIX)] if name[:1].isupper() else ():
            if isinstance(found := getattr(import_module(_PREFIX + home), name, None), type):
                return found
        raise AttributeError(f"module {module!r} has no attribute {name!r}")

    return find


class _Importer:
    """Makes an earlier module when pickle asks for one. It comes last, after the real files."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_moved = name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in MOVED
        return ModuleSpec(name, self) if is_moved else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = moved_from(module.__name__)


sys.meta_path.append(_Importer())  # type: ignore[arg-type]
