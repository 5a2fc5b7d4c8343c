import pytest

from sktime_period._cli.reading.context import Context
from sktime_period._cli.reading.series import read_series
from sktime_period._core.input import read_sample


@pytest.fixture
def notes():
    return []


@pytest.fixture
def read(tmp_path, notes):
    def read(content, **options):
        path = tmp_path / "data"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        notes.clear()
        found = read_series(str(path), Context(**options, notes=notes))
        return {
            name: read_sample(*one) for name, one in zip(found.names, found.members, strict=True)
        }

    return read
