"""What `transform` removes: our own model of the seasons, and its fitted form.

Start at `fitted`, which applies a fit at any times, and go on to `fitting`.
"""
