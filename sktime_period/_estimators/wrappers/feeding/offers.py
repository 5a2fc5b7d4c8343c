"""Seasons on offer to an estimator, and what it made of them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sktime_period._estimators.wrappers.feeding.parts import rebuilt
from sktime_period._estimators.wrappers.feeding.rules import Effect, Rule, Settings


@dataclass(frozen=True)
class Offer:
    """Season lengths for a series of `points` steps. Only the `wanted` effect takes one."""

    lengths: tuple[float, ...]
    points: int
    has_exogenous: bool = False
    wanted: Effect = "handles"

    def of(self, lengths: Sequence[float]) -> "Offer":
        """Return the offer with other lengths."""
        return replace(self, lengths=tuple(lengths))


@dataclass(frozen=True)
class Fed:
    """An estimator that is set up, what was set in it by path, and the lengths it has taken."""

    estimator: Any
    settings: Settings = field(default_factory=dict)
    taken: tuple[float, ...] = ()

    def under(self, path: str) -> Settings:
        """Return the settings as the estimator's owner names them."""
        prefix = f"{path}__" if path else ""
        return {prefix + name: value for name, value in self.settings.items()}


def feed_by_rule(rule: Rule, estimator: Any, offer: Offer) -> Fed:
    """Set one estimator's season parameter, or switch its season off."""
    lengths = offer.lengths if rule.beside_exogenous or not offer.has_exogenous else ()
    usable = rule.usable(estimator, lengths, offer.points)
    if usable:
        settings = rule.settings(estimator, usable)
    elif callable(rule.off):
        return Fed(rule.off(estimator), {rule.parameter: None})
    else:
        settings = dict(rule.off)
    taken = tuple(usable) if rule.effect == offer.wanted else ()
    return Fed(rebuilt(estimator, settings), settings, taken)


def taken_by_all(results: Iterable[Fed]) -> tuple[float, ...]:
    """Return the lengths that each of several alternatives has taken."""
    first, *others = results
    return tuple(length for length in first.taken if all(length in one.taken for one in others))
