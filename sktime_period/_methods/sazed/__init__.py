"""SAZED (Toller, Santos and Kern, 2019)."""

from sktime_period._methods.sazed.ensemble import SazedMethod

__all__ = ["SazedMethod"]
