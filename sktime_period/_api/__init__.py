"""The public functions, which import neither sktime nor scikit-learn.

Start at `detection`: its `Detector` is what the estimators and the command run too. `many/` has the
functions over collections.
"""
