"""Find, name and replace the parts of a composite estimator."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from sktime.forecasting.base import BaseForecaster
from sktime.transformations.base import BaseTransformer


def is_sktime(value: Any) -> bool:
    """Tell whether this is a sktime forecaster or transformer."""
    return isinstance(value, BaseForecaster | BaseTransformer)


def is_a(estimator: Any, *names: str) -> bool:
    """Test for classes by name, so that none needs to be installed or imported."""
    return any(kind.__name__ in names for kind in type(estimator).__mro__)


def held(estimator: Any) -> Iterator[Any]:
    """Yield the values of an estimator's parameters, with lists, tuples and grids opened."""
    waiting = list(estimator.get_params(deep=False).values())
    while waiting:
        value = waiting.pop()
        if isinstance(value, list | tuple | dict):
            waiting += value.values() if isinstance(value, dict) else value
        else:
            yield value


def sktime_parts(estimator: Any) -> list[Any]:
    """Return the forecasters and transformers that an estimator holds directly."""
    return [value for value in held(estimator) if is_sktime(value)]


def with_all_parts(estimator: Any) -> Iterator[Any]:
    """Yield the estimator, and its parts at any depth."""
    yield estimator
    for part in sktime_parts(estimator):
        yield from with_all_parts(part)


def named_parts(owner: Any, parameter: str) -> dict[str, Any]:
    """Return what one parameter holds, under the names that sktime's parameter paths use."""
    members = getattr(owner, parameter)
    if not isinstance(members, list):
        return {parameter: members}
    totals, counts = Counter(map(type, members)), Counter[type]()
    named = {}
    for member in members:
        kind = type(member)
        counts[kind] += 1
        if isinstance(member, tuple):
            named[member[0]] = member[1]
        else:
            named[kind.__name__ + (f"_{counts[kind]}" if totals[kind] > 1 else "")] = member
    return named


def with_parts(owner: Any, parameter: str, parts: dict[str, Any]) -> Any:
    """Return the owner with others in place of its `named_parts`."""
    members = getattr(owner, parameter)
    if not isinstance(members, list):
        return rebuilt(owner, parts)
    if list(map(type, members)) == list(map(type, parts.values())):
        return rebuilt(owner, {parameter: list(parts.values())})
    # A stand-in answers to the name of what it replaces.
    named = [
        (*pair, *(old[2:] if isinstance(old, tuple) else ()))
        for pair, old in zip(parts.items(), members, strict=True)
    ]
    return rebuilt(owner, {parameter: named})


def rebuilt(estimator: Any, changes: dict[str, Any]) -> Any:
    """Return a new estimator with these parameters changed; unlike `set_params`, all at once."""
    new = type(estimator)(**{**estimator.get_params(deep=False), **changes})
    return new.set_config(**estimator.get_config())
