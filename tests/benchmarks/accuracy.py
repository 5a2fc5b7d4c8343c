"""Every detector on the benchmark sets, beside the papers' own tables.

Run: python -m tests.benchmarks.accuracy [--data FOLDER] [sazed] [robust_period] [auto]
"""

import re
from collections import Counter
from functools import cache

import numpy as np
import pandas as pd
from scipy.stats import friedmanchisquare, rankdata, studentized_range

from sktime_period import detect_many
from tests import generators
from tests.benchmarks.scores import distances, hits, multiples, precision_recall_f1
from tests.benchmarks.sources import load, parser_with_folder, skip

METHODS = {
    "AutoSeasonality": ("auto", {}),
    "findfrequency": ("find_frequency", {}),
    "seasonLength": ("season_length", {}),
    **{
        f"SAZED {v}": ("sazed", {"variant": v})
        for v in ["opt", "maj", "s", "sa", "zed", "azed", "ze", "aze"]
    },
    "RobustPeriod": ("robust_period", {}),
    "NR-RobustPeriod": ("robust_period", {"robust": False}),
    "Wavelet-Fisher": ("robust_period", {"robust": False, "acf_check": False}),
    "Autoperiod": ("autoperiod", {}),
    "Fisher": ("periodogram_test", {}),
    "Siegel": ("periodogram_test", {"test": "siegel"}),
    "Huber-Fisher": ("periodogram_test", {"robust": True}),
    "Huber-Siegel-ACF": ("periodogram_test", {"test": "siegel", "robust": True, "acf_check": True}),
}
# Exact, within 20% and multiples, on cran, sl (165 series there) and cauchy.
SAZED_TABLE_5 = {
    "findfrequency": (36, 40, 1, 55, 85, 2, 0, 0, 0),
    "seasonLength": (12, 28, 6, 52, 121, 7, 0, 8, 0),
    "SAZED opt": (43, 51, 6, 72, 120, 10, 1, 27, 0),
    "SAZED maj": (36, 40, 26, 73, 122, 21, 3, 23, 0),
    "SAZED s": (34, 39, 24, 66, 116, 25, 1, 26, 0),
    "SAZED sa": (34, 40, 22, 65, 117, 25, 1, 21, 0),
    "SAZED zed": (10, 16, 2, 36, 76, 6, 0, 0, 0),
    "SAZED azed": (30, 39, 7, 58, 121, 6, 3, 22, 0),
    "SAZED ze": (17, 29, 5, 33, 63, 10, 0, 4, 0),
    "SAZED aze": (37, 39, 10, 53, 117, 11, 2, 22, 0),
}
ROBUST_TABLE_1 = {
    "findfrequency": (0, 0, 0, 0, 0.44, 0.44),
    "SAZED maj": (0, 0.32, 0, 0, 0.49, 0.49),
    "SAZED opt": (0, 0.96, 0, 0.54, 0.55, 0.56),
    "RobustPeriod": (0.83, 1.0, 0.44, 0.98, 0.56, 0.57),
}
ROBUST_TABLE_2 = {
    "Siegel": (0.83, 0.83, 0.67, 0.68),
    "Autoperiod": (0.25, 0.51, 0.14, 0.34),
    "Wavelet-Fisher": (0.5, 0.75, 0.48, 0.72),
    "RobustPeriod": (0.84, 0.96, 0.72, 0.93),
}
ROBUST_TABLE_3 = {
    "Huber-Fisher": (0.91, 0.3, 0.46, 0.89, 0.3, 0.45),
    "Huber-Siegel-ACF": (0.09, 0.28, 0.13, 0.25, 0.55, 0.31),
    "NR-RobustPeriod": (0.71, 0.6, 0.64, 0.96, 0.79, 0.85),
    "RobustPeriod": (0.76, 0.7, 0.72, 0.98, 0.91, 0.93),
}


def answers_on(records, name="AutoSeasonality"):
    method, options = METHODS[name]
    return detect_many([r["y"] for r in records], method, n_jobs=-1, **options)["periods"].tolist()


class Sets:
    def __init__(self, folder):
        self.records = lambda name: load(name, folder)
        self.run = cache(
            lambda method, name: (answers_on(self.records(name), method), self.records(name))
        )


def show(title, columns, rows, printed=None):
    """Print a Markdown table, with the paper's figure in brackets."""
    print(f"\n### {title}\n\n| | {' | '.join(columns)} |\n|{'---|' * (len(columns) + 1)}")
    for name, row in rows.items():
        cells = [f"{x:.2f}" if isinstance(x, float) else str(x) for x in row]
        for place, theirs in enumerate((printed or {}).get(name, ())):
            cells[place] += f" ({theirs})"
        print(f"| {name} | {' | '.join(cells)} |")


def sazed(sets):
    names, methods = ("cran", "sl", "cauchy"), [*SAZED_TABLE_5, "AutoSeasonality"]
    if not all(map(sets.records, names)):
        skip("SAZED's table")
        return
    rows = {
        method: [
            figure
            for run in (sets.run(method, name) for name in names)
            for figure in (hits(*run), hits(*run, 0.2), multiples(*run))
        ]
        for method in methods
    }
    columns = [f"{name} {score}" for name in names for score in ("exact", "±20%", "multiple")]
    show("SAZED's Table 5", columns, rows, SAZED_TABLE_5)

    errors = [np.array([distances(*sets.run(m, name)) for m in methods]) for name in names]
    ranks = dict(
        zip(methods, np.array([rankdata(e, axis=0).mean(axis=1) for e in errors]).T, strict=True)
    )
    k = len(methods)
    nemenyi = studentized_range.ppf(0.95, k, np.inf) * np.sqrt(k * (k + 1) / 12)
    ranks["critical difference, 5%"] = [nemenyi / np.sqrt(e.shape[1]) for e in errors]
    ranks["Friedman's p"] = [f"{friedmanchisquare(*e).pvalue:.0e}" for e in errors]
    show("Friedman ranks by distance to the label", names, ranks)


def robust_period(sets):
    def table(title, names, printed, score, parts=("",)):
        if not all(map(sets.records, names)):
            skip(title)
            return
        columns = [
            f"{n} {word}{part}" for n in names for word in ("exact", "±2%") for part in parts
        ]
        rows = {
            method: [
                x
                for n in names
                for tolerance in (0, 0.02)
                for x in score(*sets.run(method, n), tolerance)
            ]
            for method in [*printed, "AutoSeasonality"]
        }
        show(title, columns, rows, printed)

    single = ("one_sine_mild", "one_sine_severe", "cran")
    several = ("three_sines_mild", "three_sines_severe", "hourly_three_sines")
    table(
        "RobustPeriod's Table 1: share right",
        single,
        ROBUST_TABLE_1,
        lambda *run: [hits(*run) / len(run[0])],
    )
    table(
        "RobustPeriod's Table 2: F1",
        several,
        ROBUST_TABLE_2,
        lambda *run: precision_recall_f1(*run)[2:],
    )
    table(
        "RobustPeriod's Table 3: ablations",
        several[1:2],
        ROBUST_TABLE_3,
        precision_recall_f1,
        (" precision", " recall", " F1"),
    )


def _alarms(answers, records):
    kinds = Counter(
        re.sub("/.*", "", r["name"]) for a, r in zip(answers, records, strict=True) if a
    )
    return sum(kinds.values()), max(kinds.values(), default=0)


def auto(sets):
    def exact(tolerance=0.0):
        return lambda *run: hits(*run, tolerance)

    def yearly_alarms(answers, records):
        return sum(bool(a) for a, r in zip(answers, records, strict=True) if r["kind"] == "yearly")

    scores = {
        **{
            f"{name}, exact": (name, exact())
            for name in ("cran", "sl", "cauchy", "clean", "shapes")
        },
        "sl, ±20%": ("sl", exact(0.2)),
        "cauchy, ±2%": ("cauchy", exact(0.02)),
        "nonseasonal, false alarms": ("nonseasonal", lambda *run: _alarms(*run)[0]),
        "nonseasonal, most in one kind": ("nonseasonal", lambda *run: _alarms(*run)[1]),
        "m3, false alarms in its 645 yearly": ("m3", yearly_alarms),
        "m4_hourly": (
            "m4_hourly",
            lambda found, _: sum(24 in a and a[0] in (24, 168) for a in found),
        ),
        "pairs, F1": ("pairs", lambda *run: precision_recall_f1(*run)[2]),
        "two_seasons": ("two_seasons", lambda found, _: " ".join(str(a[:3]) for a in found)),
    }
    methods = [
        "AutoSeasonality",
        "SAZED opt",
        "RobustPeriod",
        "findfrequency",
        "seasonLength",
        "Autoperiod",
        "Fisher",
    ]
    rows = {
        label: [len(sets.records(name)), *(score(*sets.run(method, name)) for method in methods)]
        for label, (name, score) in scores.items()
        if sets.records(name)
    }
    show("All detectors, values only", ["series", *methods], rows)
    if sets.records("m3"):
        _calendar(sets)
    _unseen(sets)


def _calendar(sets):
    rows = {}
    for kind in ("monthly", "quarterly"):
        records = [r for r in sets.records("m3") if r["kind"] == kind]
        dated = [
            pd.Series(r["y"], pd.period_range("1990", periods=len(r["y"]), freq=kind[0].upper()))
            for r in records
        ]
        plain = detect_many([r["y"] for r in records], n_jobs=-1)["sp"]
        runs = {
            "values only": plain,
            "values only, the half not tuned on": plain[1::2],
            "with an index": detect_many(dated, n_jobs=-1)["sp"],
        }
        for label, sp in runs.items():
            right, none = (sp == records[0]["periods"][0]).mean(), (sp == 1).mean()
            rows[f"{kind}, {label}"] = [f"{share:.1%}" for share in (right, none, 1 - right - none)]
    show("AutoSeasonality on M3", ["the calendar's", "none", "something else"], rows)


def _unseen(sets, seed=2027):
    drawn = {
        "exact repeats": generators.exact_repeats(400, seed),
        "seasons with trends, outliers and gaps": generators.spoilt_seasons(400, seed),
        "no season": generators.without_season(2000, seed),
        "sines in Cauchy noise": generators.cauchy_sines(200, seed),
        "cran's monthly series": generators.with_months_dropped(sets.records("cran"), 12),
        **{
            f"the same, cut to {p} months a year": generators.with_months_dropped(
                sets.records("cran"), p
            )
            for p in (11, 9)
        },
    }
    rows = {}
    for name, records in filter(lambda one: one[1], drawn.items()):
        answers = answers_on(records)
        rows[name] = [len(records), hits(answers, records), hits(answers, records, 0.02)]
    show("AutoSeasonality on fresh draws and altered series", ["series", "exact", "±2%"], rows)


def main():
    parts = {part.__name__: part for part in (auto, sazed, robust_period)}
    parser = parser_with_folder(__doc__)
    parser.add_argument("parts", nargs="*", default=list(parts))
    given = parser.parse_args()
    sets = Sets(given.folder)
    for name in given.parts:
        parts[name](sets)


if __name__ == "__main__":
    main()
