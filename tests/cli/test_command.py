import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from sktime_period._cli import outputs
from sktime_period._cli.main import main
from tests.generators import noisy_sine

HOURS = pd.date_range("2024", periods=240, freq="h", name="time")
TABLE = pd.DataFrame({"=1+1": noisy_sine(24, 240, 0.2), "$x$ $\\bad{$": np.ones(240)}, HOURS)


@pytest.fixture
def file(tmp_path):
    TABLE.to_csv(tmp_path / "in.csv")
    return tmp_path / "in.csv"


def run(capsys, *arguments):
    try:
        status = main(list(map(str, arguments)))
    except SystemExit as stop:
        status = stop.code
    return status, *capsys.readouterr()


def test_the_table_names_columns_and_seasons(capsys, file):
    status, out, err = run(capsys, file)
    assert (status, err) == (0, "")
    assert all(words in out for words in ("Time: time.", "24 steps, 1 day", "no season"))


def test_json_from_standard_input_is_strict(file):
    command = [sys.executable, "-m", "sktime_period", "--json", "--method", "all", "--jobs", "2"]
    out = subprocess.run(command, input=file.read_bytes(), capture_output=True, check=True).stdout
    first, second = json.loads(out, parse_constant=pytest.fail)
    assert (first["series"], first["sp"], first["periods"]) == ("=1+1", 24, [24])
    assert first["seasons"][0].keys() == {
        "period",
        "length",
        "duration",
        "duration_unit",
        "strength",
        "pvalue",
    }
    assert first["seasons"][0]["duration"] == 86_400
    assert first["methods"]["sazed"]["seasons"][0]["pvalue"] is None
    assert (second["sp"], second["seasons"]) == (1, [])


def test_the_example_shows_what_the_season_is_worth(capsys):
    out = run(capsys, "--example", "airline")[1]
    assert out.count("12 steps, 1 year") == 6
    with_it, without = (
        float(line.partition("season")[2].split()[0]) for line in out.splitlines()[-2:]
    )
    assert with_it < 0.7 * without


def test_written_names_stay_text(capsys, file, tmp_path):
    assert (
        run(capsys, file, "--decompose", tmp_path / "o.csv", "--plot", tmp_path / "o.png")[0] == 0
    )
    parts = pd.read_csv(tmp_path / "o.csv")
    assert parts["series"][0] == "'=1+1"
    np.testing.assert_allclose(
        parts[["trend", "seasonal", "remainder"]].sum(axis=1), parts["observed"]
    )
    assert (tmp_path / "o.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--decompose", "in.csv"], "is the input"),
        (["--decompose", "link.csv"], "is the input"),
        (["--plot", "no/o.png"], "folder"),
        (["--value", "z"], "no column 'z'"),
        (["--min-period", "0"], "min_period"),
        (["--method", "fft"], "invalid choice"),
    ],
)
def test_errors_are_one_line(capsys, file, monkeypatch, arguments, cause):
    monkeypatch.chdir(file.parent)
    (file.parent / "link.csv").hardlink_to(file)
    status, out, err = run(capsys, file, *arguments)
    assert (bool(status), out, err.count("\n")) == (True, "", 1)
    assert cause in err
    assert file.read_text() == TABLE.to_csv()


def test_a_failed_write_leaves_the_old_files(capsys, file, tmp_path, monkeypatch):
    def fail(analyses, path):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(outputs, "write_components", fail)
    (tmp_path / "o.csv").write_text("old")
    assert (
        run(capsys, file, "--decompose", tmp_path / "o.csv", "--plot", tmp_path / "o.png")[0] == 1
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in.csv", "o.csv"]
    assert (tmp_path / "o.csv").read_text() == "old"
