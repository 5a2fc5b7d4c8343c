"""What `transform` removes: one model, a sum of terms, and its fitted form.

Start at `fitting`, which chooses the terms, and `backfitting`, the routine that fits them. The
kinds of term are `harmonics`, `months`, `drift` and `days_off/`. `fitted` applies the result at any
times, by the tables of `pattern`, and `columns` describes it to a regressor. `regressors` finds
what a user's `X` explains, before any of that.
"""
