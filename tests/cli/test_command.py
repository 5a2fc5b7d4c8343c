import json
import os
import re
import shlex
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

from sktime_period._api.many import batches
from sktime_period._cli import analysis, outputs
from sktime_period._cli import run as running
from sktime_period._cli.main import main
from sktime_period._methods.registry import METHODS
from tests.cli.reading.layouts import LAYOUTS, rows
from tests.generators import noisy_sine

HOURS = pd.date_range("2024", periods=240, freq="h", name="time")
NOISE = np.random.default_rng(0).normal(size=240)
TABLE = pd.DataFrame({"=1+1": noisy_sine(24, 240, 0.2), "$x$ $\\bad{$": NOISE}, HOURS)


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
        "calendar",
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


SHUFFLED = np.random.default_rng(0).permuted(np.tile(HOURS.astype(str), (2, 1)), axis=1)
REFUSED = {
    "a log": "Date,Time,Transaction,Item\n" + rows("hour", "{t:%F,%T},{k},tea"),
    "times alone": "when\n" + rows("hour", "{t:%F %T}"),
    "numbered years": "Month,Sales\n" + rows("month", "{q}-{t:%m},{v}"),
    "unread dates across": LAYOUTS["a row a province"].text.replace("12/05/19", "12/55/19"),
    "two times": pd.DataFrame({"a b": SHUFFLED[0], "c": SHUFFLED[1], "v": NOISE}).to_csv(
        index=False
    ),
    "a word": "date,v\n" + rows("day", "{t:%F},{v}").replace("67.8", "Ice on"),
    "day or month": "date,v\n" + "".join(f"0{day}/02/2024,{day % 3}\n" for day in range(1, 10)),
}


@pytest.mark.parametrize("name", REFUSED)
def test_every_suggested_option_works(capsys, file, name):
    file.write_text(REFUSED[name])
    status, _, err = run(capsys, file)
    suggested = re.findall(r"--[a-z-]+ (?:'.*?'|\w+)", err)
    assert status == 1
    assert suggested
    assert [run(capsys, file, *shlex.split(one))[0] for one in suggested] == [0] * len(suggested)


def test_search_options_reach_the_detector_only_when_given(capsys, file, monkeypatch):
    given, detector = [], running.Detector.configure("auto")
    monkeypatch.setattr(
        running.Detector, "configure", lambda _, **options: given.append(options) or detector
    )
    run(capsys, file)
    run(capsys, file, "--min-duration", "2h", "--max-duration", "30", "--min-strength", "0")
    assert given == [{}, {"min_duration": "2h", "max_duration": 30, "min_strength": 0}]


def test_negative_codes_are_no_options(capsys, file):
    TABLE.mask(np.tile(NOISE > 1, (2, 1)).T, -7).to_csv(file)
    assert json.loads(run(capsys, file, "--missing", "-7,-8", "--json")[1])[0]["sp"] == 24


@pytest.mark.parametrize("step", ["reading", "decomposing"])
@pytest.mark.parametrize("names", [["wave"], ["wave", "noise"]])
def test_a_warning_becomes_one_note_on_its_series(capsys, file, monkeypatch, step, names):
    def warn(y, t, read_rows=analysis.read_rows):
        rows = read_rows(y, t)
        if "noise" in names or np.allclose(rows.values, TABLE.iloc[:, 0]):
            warnings.warn("It did not converge. Raise max_iter.", RuntimeWarning, stacklevel=1)
        return rows

    TABLE.set_axis(["wave", "noise"], axis=1).to_csv(file)
    monkeypatch.setattr(batches if step == "reading" else analysis, "read_rows", warn)
    out = run(capsys, file, "--decompose", file.with_name("parts.csv"))[1]
    [note] = [line for line in out.splitlines() if "It did not converge." in line]
    assert (re.findall("wave|noise", note), "max_iter" in out) == (names, False)


def test_many_series_show_progress_and_end_with_a_count(capsys, file, monkeypatch):
    pd.DataFrame({f"s{n}": [n, 9, 0, 4] * 9 for n in range(200)}).to_csv(file, index=False)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    _, out, err = run(capsys, file, "--method", "sazed")
    assert "200/200" in err
    title, *counts = out.split("\n\n")[-1].splitlines()
    assert title.split() == ["season", "series"]
    assert sum(int(line.split()[-1]) for line in counts) == 200


def test_running_out_of_memory_is_one_line(capsys, file, monkeypatch):
    monkeypatch.setattr(running, "read_series", lambda *_: np.empty(2**60, dtype=bool))
    status, _, err = run(capsys, file)
    assert (status, err.count("\n"), "Out of memory" in err) == (1, 1, True)


def start(prelude, *arguments):
    script = f"import sys\n{prelude}\nfrom sktime_period._cli.main import main\nsys.exit(main())"
    return subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True
    )


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_during_the_imports_is_one_line(file):
    prelude = (
        "import signal\n"
        "sys.addaudithook(lambda event, args: event == 'import' and args[0] == 'pandas'"
        " and signal.raise_signal(signal.SIGINT))"
    )
    ended = start(prelude, str(file))
    assert (ended.returncode, ended.stderr) == (130, "sktime-period: Interrupted.\n")


@pytest.mark.parametrize(("option", "words"), [("--help", METHODS), ("--version", ["sktime"])])
def test_help_and_version_need_no_numpy(option, words):
    ended = start("sys.modules['numpy'] = sys.modules['pandas'] = None", option)
    assert ended.returncode == 0
    assert all(word in ended.stdout for word in words)


def test_a_month_is_named_in_words_and_in_json(capsys, tmp_path):
    days = pd.date_range("2022", periods=240, name="day")
    pd.Series(9 * days.is_month_end + NOISE, days, name="paid").to_csv(tmp_path / "in.csv")
    assert "30.44 steps, 1 month" in run(capsys, tmp_path / "in.csv")[1]
    (entry,) = json.loads(run(capsys, tmp_path / "in.csv", "--json")[1])
    assert entry["seasons"][0]["calendar"] == "month"
    assert "no season" in run(capsys, tmp_path / "in.csv", "--max-duration", "5D")[1]
    assert "no season" in run(capsys, tmp_path / "in.csv", "--min-strength", "0.9")[1]


def test_common_gives_one_answer_for_all_series(capsys, tmp_path):
    months = pd.date_range("2022", periods=36, freq="MS", name="month")
    shops = {f"shop {i}": noisy_sine(12, 36, 1, seed=i) for i in range(40)}
    pd.DataFrame(shops, months).to_csv(tmp_path / "in.csv")
    status, out, _ = run(capsys, tmp_path / "in.csv", "--common", "--plot", tmp_path / "all.png")
    assert status == 0
    assert re.search(r"40 series together +12 steps, 1 year", out)
    assert (tmp_path / "all.png").exists()
    assert json.loads(run(capsys, tmp_path / "in.csv", "--common", "--json")[1])[0]["sp"] == 12
