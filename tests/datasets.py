"""The benchmark files, which live outside the repository."""

import gzip
import json
from pathlib import Path

import numpy as np
import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is not here")


def load_set(name, folder=SHARED / "data"):
    """Return a set's series as dicts, with `y` a float array and NaN in its gaps."""
    with gzip.open(Path(folder) / f"{name}.jsonl.gz", "rt") as lines:
        records = [json.loads(line) for line in lines]
    return [{**record, "y": np.array(record["y"], dtype=float)} for record in records]
