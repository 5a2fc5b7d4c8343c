"""RobustPeriod (Wen, He, Sun, Zhang, Ke and Xu, 2020)."""

from sktime_period._methods.robust_period.method import RobustPeriodMethod

__all__ = ["RobustPeriodMethod"]
