"""The sktime and scikit-learn classes: `detectors/`, `features/` and `wrappers/`.

The two modules here serve detectors and wrappers alike.
"""
