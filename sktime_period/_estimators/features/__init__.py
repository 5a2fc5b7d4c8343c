"""The scikit-learn transformers: `of_series` describes whole series, `of_dates` a table's rows."""

from sktime_period._moved import moved_from

__getattr__ = moved_from(__name__)
