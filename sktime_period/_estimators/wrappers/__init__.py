"""The wrappers, which hand seasons to a sktime estimator.

Start at `period_forecaster`. `planning` decides what is fed and removed, `feeding/` sets the
estimator up, `handover` translates a series for it, and `forecasting` and `transforming` run it
through that translation.
"""
