"""Compare findfrequency and the characteristics with R's answers.

Run: python -m tests.benchmarks.against_r [--data FOLDER] [--reference FOLDER]
"""

from pathlib import Path

import pandas as pd

from sktime_period import characteristics, detect
from tests.benchmarks.sources import load, parser_with_folder, skip


def _series(folder):
    sets = ("classic", "cran", "sl", "cauchy")
    return {record["name"]: record["y"] for name in sets for record in load(name, folder)}


def period_differences(folder, reference):
    """Return R's answers, and the rows where ours differ."""
    series, table = _series(folder), pd.read_csv(reference / "r_periods.csv")
    table["ours"] = [detect(series[name], "find_frequency").sp for name in table["name"]]
    return table, table.loc[
        table["ours"] != table["findfrequency"], ["name", "findfrequency", "ours"]
    ]


def measure_errors(folder, reference):
    """Return our measures less R's, a row a series."""
    series, table = _series(folder), pd.read_csv(reference / "r_characteristics.csv", index_col=0)
    ours = pd.DataFrame([characteristics(series[name]) for name in table.index], table.index)
    return ours - table[ours.columns]


def main():
    parser = parser_with_folder(__doc__)
    parser.add_argument("--reference", type=Path, help="the folder of R's answers")
    given = parser.parse_args()
    if None in (given.folder, given.reference):
        skip("the comparison with R", "--data and --reference")
        return
    table, different = period_differences(given.folder, given.reference)
    print(f"findfrequency: {len(table) - len(different)} of {len(table)} agree\n{different}")
    errors = measure_errors(given.folder, given.reference).abs()
    print(f"forecast/gas: largest error {errors.loc['forecast/gas'].max():.5f}")
    print(f"within 0.01: {(errors <= 0.01).sum().sum()} of {errors.size}")
    cells = errors.stack()
    print(cells[~(cells <= 0.01)].round(3).to_string())


if __name__ == "__main__":
    main()
