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
from tests.cli.reading.layouts import LAYOUTS, line, rows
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


def test_holidays_are_listed_and_decomposed_when_asked_for(capsys, tmp_path):
    days = pd.date_range("2020", "2023-12-31", name="day")
    closed = (days.day_of_week == 6) | days.strftime("%m%d").isin(["0501", "1003", "1225", "1226"])
    noise = np.random.default_rng(0).normal(size=len(days))
    pd.Series(90 - 50 * closed + noise, days, name="y").to_csv(file := tmp_path / "in.csv")
    assert "holidays" not in json.loads(run(capsys, file, "--json")[1])[0]
    assert "German Unity Day" in run(capsys, file, "--holidays", "DE")[1]
    out = run(capsys, file, "--holidays=auto", "--json", "--decompose", tmp_path / "out.csv")[1]
    assert min(one["effect"] for one in json.loads(out)[0]["holidays"]) == pytest.approx(-50, abs=3)
    assert pd.read_csv(tmp_path / "out.csv")["remainder"].std() < 1.5
    assert "Near ones are 'DE'" in run(capsys, file, "--holidays", "Germany")[2]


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
        (["--decompose", "o.XLSX"], "--decompose o.csv"),
        (["--header", "0"], "line's number"),
        (["--header", "999"], "below line 999"),
        (["--sum", "often"], "Try --sum 1h"),
        (["--sum", "1D", "--time", "none"], "needs times"),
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


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions")
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_an_overwritten_file_keeps_its_permissions(capsys, file, mode):
    target = file.with_name("o.csv")
    target.touch()
    target.chmod(mode)
    run(capsys, file, "--decompose", target)
    assert (target.stat().st_mode & 0o777, target.read_text()[:6]) == (mode, "series")


def test_each_series_extent_is_in_the_notes_and_the_json(capsys, file):
    table = TABLE.set_axis(["a", "b"], axis=1).assign(none=np.nan)
    table.iloc[[0, 1, 50], 1] = np.nan
    table.to_csv(file)
    _, out, err = run(capsys, file, "--json")
    assert "a: 240 points from 2024-01-01 00:00:00 to 2024-01-10 23:00:00, step 1 hour.\n" in err
    assert "b: 237 points from 2024-01-01 02:00:00" in err
    assert "step 1 hour, 1 missing." in err
    assert [(one["points"], one["start"], one["end"]) for one in json.loads(out)] == [
        (240, "2024-01-01T00:00:00", "2024-01-10T23:00:00"),
        (237, "2024-01-01T02:00:00", "2024-01-10T23:00:00"),
    ]
    assert json.loads(run(capsys, file, "--json", "--common")[1])[0]["points"] == 477


@pytest.mark.parametrize(
    ("header", "form", "ends"),
    [
        ("v", "{v}", [None, None]),
        ("t,v", "{k},{v}", [1, 96]),
        ("year,v", "{t:%Y},{v}", ["1921", "2016"]),
    ],
)
def test_ends_that_are_no_dates(capsys, file, header, form, ends):
    file.write_text(f"{header}\n{rows('year', form)}")
    (entry,) = json.loads(run(capsys, file, "--json")[1])
    assert [entry["start"], entry["end"]] == ends


def test_show_prints_the_first_rows_and_stops(capsys, file, monkeypatch):
    monkeypatch.delattr(running, "map_series")
    file.write_text("Tag;Wert\n30.01.2024;1.200,5\n31.01.2024;-\n01.02.2024;7\n")
    status, out, _ = run(capsys, file, "--show", "--decompose", file.with_name("o.csv"))
    assert (status, file.with_name("o.csv").exists()) == (0, False)
    assert [row.split()[1:] for row in out.splitlines()[-3:]] == [
        ["2024-01-30", "1200.5"],
        ["2024-01-31", "missing"],
        ["2024-02-01", "7"],
    ]


@pytest.mark.parametrize(
    ("count", "freq", "options", "is_short"),
    [
        (3, "YS", [], True),
        (20, "YS", [], False),
        (20, "MS", [], True),
        (20, "MS", ["--max-period", "6"], False),
        (30, "MS", [], False),
        (96, "15min", [], True),
        (96, "15min", ["--max-duration", "2h"], False),
        (200, "15min", [], False),
        (200, "5min", [], True),
        (200, "s", [], False),
        (60, "W", [], True),
        (90, "D", ["--min-period", "50"], True),
    ],
)
def test_a_series_too_short_to_judge_says_so(capsys, file, count, freq, options, is_short):
    pd.Series(NOISE[:count], pd.date_range("2000", periods=count, freq=freq)).to_csv(file)
    out = run(capsys, file, *options)[1]
    assert ("too short to judge" in out, "no season" in out) == (is_short, not is_short)
    assert json.loads(run(capsys, file, *options, "--json")[1])[0]["too_short"] is is_short


def test_amounts_at_uneven_times_show_their_season_when_summed(capsys, file):
    random = np.random.default_rng(1)
    days = pd.date_range("2024", periods=84).repeat(np.tile([9, 8, 9, 9, 12, 2, 1], 12))
    times = days + pd.to_timedelta(random.integers(86_400, size=len(days)), unit="s")
    pd.DataFrame({"when": times, "paid": random.integers(5, 50, len(days))}).to_csv(file)
    assert "--sum" in run(capsys, file)[1]
    assert json.loads(run(capsys, file, "--sum", "1D", "--json")[1])[0]["sp"] == 7


SHUFFLED = np.random.default_rng(0).permuted(np.tile(HOURS.astype(str), (2, 1)), axis=1)
EVENTS = HOURS[NOISE > 0]
REFUSED = {
    "a log": "Date,Time,Transaction,Item\n"
    + "".join(f"{time:%F,%T},{number},tea\n" for number, time in enumerate(EVENTS)),
    "times alone": line("when", EVENTS.astype(str), sep="\n"),
    "a constant": "date,v\n" + rows("day", "{t:%F},5"),
    "numbered years": "Month,Sales\n" + rows("month", "{q}-{t:%m},{v}"),
    "unread dates across": LAYOUTS["a row a province"].text.replace("12/05/19", "12/55/19"),
    "two times": pd.DataFrame({"a b": SHUFFLED[0], "c": SHUFFLED[1], "v": NOISE}).to_csv(
        index=False
    ),
    "a word": "date,v\n" + rows("day", "{t:%F},{v}").replace("67.8", "Ice on"),
    "many words": "date,v\n" + rows("day", "{t:%F},{v}").replace("7.", "about "),
    "a split cell": "date,v\n" + rows("day", "{t:%F},{v}").replace("67.8", "67,8"),
    "no time": "date,v\n" + rows("day", "{t:%F},{v}").replace("2020-01-02", ""),
    "no hour": "date,hour,v\n" + rows("hour", "{t:%F},{t:%H:%M},{v}").replace("13:00", "lunch", 1),
    "rows of any length": "".join(line(NOISE[:count].round(2)) for count in (40, 40, 50)),
    "day or month": "date,v\n" + "".join(f"0{day}/02/2024,{day % 3}\n" for day in range(1, 10)),
}


@pytest.mark.parametrize("name", REFUSED)
def test_every_suggested_option_works(capsys, file, name):
    file.write_text(REFUSED[name])
    status, _, err = run(capsys, file)
    suggested = re.findall(r"--transpose|--[a-z-]+ (?:'.*?'|\w+)", err)
    assert status == 1
    assert suggested
    assert [run(capsys, file, *shlex.split(one))[0] for one in suggested] == [0] * len(suggested)


BEYOND_OPTIONS = {
    "a row each hour": "when\n" + rows("hour", "{t:%F %T}"),
    "words each day": "date,sky\n" + rows("day", "{t:%F},clear"),
    "a log with a bad time": "when,paid\n"
    + rows("hour", "{t:%F},{v}").replace("2020-01-01", "soon", 1),
    "uneven times, one bad": "when,v\n"
    + "".join(f"{time},{time.hour}\n" for time in EVENTS).replace(str(EVENTS[9]), "soon"),
    "a bad time, and no values": "date,sky\n"
    + rows("day", "{t:%F},clear").replace("2020-01-02", "2020-31-31"),
    "many split cells": "date,v\n" + rows("day", "{t:%F},{v}").replace("\n", ",5\n", 40),
    "many words": "date,v\n"
    + rows("day", "{t:%F},{v}").replace(",5", ",about 5").replace(",7", ",a7b"),
}


@pytest.mark.parametrize("name", BEYOND_OPTIONS)
def test_an_option_that_would_end_in_nonsense_is_not_suggested(capsys, file, name):
    file.write_text(BEYOND_OPTIONS[name])
    status, _, err = run(capsys, file)
    assert (status, "--" in err) == (1, False)


@pytest.mark.parametrize(("freq", "step"), [("D", "1D"), ("7D", "1W"), ("MS", "1M"), ("QS", "3M")])
def test_the_suggested_step_is_no_finer_than_the_times(capsys, file, freq, step):
    dates = pd.date_range("2020", periods=21, freq=freq).repeat(np.tile([1, 2, 6], 7))
    pd.DataFrame({"date": dates, "item": "tea"}).to_csv(file, index=False)
    assert run(capsys, file)[2].endswith(f"--count {step}\n")
    assert json.loads(run(capsys, file, "--count", step, "--json")[1])[0]["periods"] == [3]


@pytest.mark.parametrize(
    ("name", "is_amount"),
    [("Net sales", True), ("qty", True), ("temperature", False), ("Average amount", False)],
)
@pytest.mark.parametrize("times", ["uneven", "repeated", "both"])
def test_only_amounts_are_offered_a_sum(capsys, file, name, is_amount, times):
    minutes = np.random.default_rng(1).uniform(0, 60_000, len(NOISE))
    uneven = HOURS[0] + pd.to_timedelta(np.sort(minutes), unit="min").round("s")
    index = {"uneven": uneven, "repeated": uneven.normalize(), "both": uneven.insert(0, uneven[0])}
    pd.Series(20 + NOISE, index[times][: len(NOISE)], name=name).to_csv(file)
    assert run(capsys, file)[1].count("--sum 1D") == is_amount


def test_show_starts_at_the_earliest_time(capsys, file):
    TABLE.iloc[::-1, :1].to_csv(file)
    shown = [row.split()[1:] for row in run(capsys, file, "--show")[1].splitlines()[-5:]]
    assert [f"{day} {clock}" for day, clock, _ in shown] == list(map(str, HOURS[:5]))
    np.testing.assert_allclose([float(row[-1]) for row in shown], TABLE.iloc[:5, 0])


def test_long_notes_are_wrapped_and_lose_no_name(capsys, file):
    names = [f"Remark_{number}_of_the_packing_department" for number in range(12)]
    TABLE.assign(**dict.fromkeys(names, "none at all")).to_csv(file)
    notes = run(capsys, file, "--json")[2]
    assert max(map(len, notes.splitlines())) <= 100
    assert all(name in notes for name in names)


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


def test_a_timeline_is_printed_drawn_and_given_as_json(capsys, tmp_path):
    job = np.where(np.arange(240) < 150, noisy_sine(6, 240, 0.1), NOISE / 10)
    TABLE.assign(**{"=1+1": job}, empty=np.nan).to_csv(file := tmp_path / "in.csv")
    status, out, _ = run(capsys, file, "--timeline", "--plot", tmp_path / "out.png")
    assert status == 0
    assert re.search(r"6 steps, 6 hours +2024-01-01 00:00:00 +2024-01-07 0.*\n.*no season", out)
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    found, quiet, *_ = json.loads(run(capsys, file, "--timeline", "--json")[1])
    (spell,) = found["spells"]
    assert (spell["period"], spell["start"], quiet["spells"]) == (6, "2024-01-01T00:00:00", [])
    assert abs(pd.Timestamp(spell["end"]) - HOURS[149]) < pd.Timedelta(hours=6)
    assert run(capsys, file, "--timeline", "--common")[0] == 2
