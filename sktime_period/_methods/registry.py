"""The detection methods by name."""

from dataclasses import fields
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:  # the command's --help reads this module, and must load no NumPy
    from sktime_period._methods.interface import Method

# Each name is a module of this package, with the class that holds its options.
METHODS = {
    "auto": "AutoMethod",
    "sazed": "SazedMethod",
    "robust_period": "RobustPeriodMethod",
    "find_frequency": "FindFrequencyMethod",
    "autoperiod": "AutoperiodMethod",
    "periodogram_test": "PeriodogramTestMethod",
    "season_length": "SeasonLengthMethod",
}
SHARED_OPTIONS = (
    "min_period",
    "max_period",
    "min_duration",
    "max_duration",
    "model",
    "pattern",
    "window",
    "memory",
)


def make_method(name: str, options: dict[str, Any]) -> "Method":
    """Return the named method, set up with checked options."""
    if not isinstance(name, str) or name not in METHODS:
        raise ValueError(f"method must be one of {', '.join(map(repr, METHODS))}; got {name!r}.")
    method_class = getattr(import_module(f"{__package__}.{name}"), METHODS[name])
    known = [option.name for option in fields(method_class)]
    for option in options:
        if option not in known:
            allowed = ", ".join([*SHARED_OPTIONS, *known])
            raise TypeError(f"Method {name!r} has no option {option!r}. It takes: {allowed}.")
    method: Method = method_class(**options)
    return method
