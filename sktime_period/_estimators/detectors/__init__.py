"""The transformers that remove seasons: the seven detectors and `IrregularDecomposer`.

Start at `adjuster`, their common base. `any_detector` runs whatever a user gives as `detector`.
"""

from sktime_period._moved import moved_from

__getattr__ = moved_from(__name__)
