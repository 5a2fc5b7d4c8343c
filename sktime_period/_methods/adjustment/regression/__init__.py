"""One regression: a local level, terms with Gaussian priors, and autoregressive noise.

Start at `fit`. It knows nothing of calendars: its `terms` are built on `bases` by the package
above. `noise` filters the level out, `shocks` weighs outliers down, `shrinkage` chooses the priors'
variances, `solver` finds the coefficients, and `scales` makes effects add or multiply.
"""
