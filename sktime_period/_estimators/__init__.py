"""The sktime and scikit-learn classes. Saved estimators name these modules."""
