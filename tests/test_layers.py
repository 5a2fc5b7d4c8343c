import ast
from graphlib import TopologicalSorter
from pathlib import Path

import sktime_period

PACKAGE = Path(sktime_period.__file__).parent
LAYERS = {
    "_cli": 1,
    "_plots": 1,
    "_estimators": 2,
    "_api": 3,
    "_methods": 4,
    "_signal": 5,
    "_core": 5,
}


def test_imports_point_down_but_for_the_plot_methods():
    upward = set()
    for path in PACKAGE.glob("_*/**/*.py"):
        own = LAYERS[path.relative_to(PACKAGE).parts[0]]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("sktime_period."):
                layer = node.module.split(".")[1]
                upward |= {(path.name, layer)} if LAYERS[layer] < own else set()
    assert upward == {("results.py", "_plots"), ("irregular_decomposer.py", "_plots")}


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
