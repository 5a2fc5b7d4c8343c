"""Checks of options, with errors that say what is allowed."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from numbers import Integral, Real

import numpy as np


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Require one of the given strings."""
    if not isinstance(value, str) or value not in choices:
        allowed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {allowed}; got {value!r}.")


def check_flag(name: str, value: object) -> None:
    """Require True or False."""
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False; got {value!r}.")


def check_number(
    name: str,
    value: object,
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    at_most: float = math.inf,
    whole: bool = False,
) -> None:
    """Require a finite number, or a whole one, within the given bounds."""
    kind = "a whole number" if whole else "a number"
    if isinstance(value, bool) or not isinstance(value, Integral if whole else Real):
        raise TypeError(f"{name} must be {kind}; got {value!r}.")
    number = float(value)
    if not (math.isfinite(number) and number > above and at_least <= number <= at_most):
        bounds = {"above": above, "at least": at_least, "at most": at_most}
        limits = [f"{word} {at:g}" for word, at in bounds.items() if math.isfinite(at)]
        limits += ["finite"] * (not math.isfinite(number))
        raise ValueError(f"{name} must be {' and '.join(limits)}; got {value!r}.")


@contextmanager
def naming(series: object, needed: bool = True) -> Iterator[None]:
    """Among several series, say which one an error is about."""
    try:
        yield
    except (ValueError, TypeError, ArithmeticError) as error:
        if not needed:
            raise
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"Series {series!r}: {error}") from error
