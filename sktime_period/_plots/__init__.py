"""The figures. matplotlib loads only from here.

Start at `detection`, which lays out the panels that `evidence` and `folds` draw.
"""
