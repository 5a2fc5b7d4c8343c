"""AutoSeasonality: seasons weighed against trend and noise by marginal likelihood."""

from sktime_period._methods.auto.method import AutoMethod

__all__ = ["AutoMethod"]
