"""What `transform` removes: one regression, a sum of terms, and its fitted form.

Start at `fitting`, the outline, and `model`, which gathers the terms of `seasons`, `peaks`,
`trend`, `days_off/` and `regressors`. `regression/` fits them, with the level left free in
`disruptions`. `trust` shrinks a season that no test has shown. `fitted` applies the result at any
times, by the tables of `pattern`; `columns` describes it to a regressor, and `components` to the
user.
"""
