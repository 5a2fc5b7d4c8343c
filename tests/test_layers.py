import ast
from graphlib import TopologicalSorter
from pathlib import Path

import sktime_period

PACKAGE = Path(sktime_period.__file__).parent
# What each folder may import from, beside itself.
BELOW_METHODS = ["_core", "_signal"]
BELOW_ESTIMATORS = ["_api", "_methods", *BELOW_METHODS]
BORDERS = {
    "_cli": ["_plots", "_estimators", *BELOW_ESTIMATORS],
    "_cli.reading": ["_core", "_cli.terminal"],
    "_plots": ["_methods", *BELOW_METHODS],
    "_estimators": ["_core"],
    "_estimators.detectors": BELOW_ESTIMATORS,
    "_estimators.features": ["_estimators.detectors", *BELOW_ESTIMATORS],
    "_estimators.wrappers": ["_estimators.detectors", *BELOW_ESTIMATORS],
    "_estimators.wrappers.feeding": ["_core"],
    "_api": ["_methods", *BELOW_METHODS],
    "_api.timeline": ["_api", "_methods", *BELOW_METHODS],
    "_api.many": ["_api", "_methods", *BELOW_METHODS],
    "_methods": BELOW_METHODS,
    "_methods.adjustment": BELOW_METHODS,
    "_methods.decomposition": ["_methods.adjustment", *BELOW_METHODS],
    "_signal": ["_core.arrays"],
    "_core": [],
    "_core.time": ["_core.arrays", "_core.checks", "_core.values"],
}
SHARED = ["_moved", "_estimators.bare_values", "_estimators.sklearn_bridge"]
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): path
    for path in PACKAGE.glob("_*/**/*.py")
}


def within(module, folders):
    return [folder for folder in folders if f"{module}.".startswith(f"{folder}.")]


def test_imports_keep_to_the_borders_but_for_the_plot_methods():
    crossings = set()
    for module, path in MODULES.items():
        home = max(within(module, BORDERS), key=len)
        allowed = [home, *BORDERS[home], *SHARED * module.startswith("_estimators")]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("sktime_period."):
                target = node.module.removeprefix("sktime_period.")
                crossings |= (
                    set() if within(target, allowed) else {(path.name, target.split(".")[0])}
                )
    assert crossings == {
        (name, "_plots")
        for name in ("results.py", "timeline.py", "adjuster.py", "irregular_decomposer.py")
    }


def test_each_folder_says_what_it_holds():
    for folder in {path.parent for path in MODULES.values()}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8")))


def test_nothing_is_public_by_accident():
    assert {name for name in dir(sktime_period) if name[0] != "_"} == set(sktime_period.__all__)
    assert all(callable(getattr(sktime_period, name)) for name in sktime_period.__all__)
    assert {path.name for path in PACKAGE.iterdir() if path.name[0] != "_"} == {"py.typed"}


def test_no_modules_import_each_other():
    def imported(path):
        nodes = ast.parse(path.read_text(encoding="utf-8")).body
        return {node.module for node in nodes if isinstance(node, ast.ImportFrom)}

    graph = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): imported(path)
        for path in PACKAGE.glob("_*/**/*.py")
    }
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)
