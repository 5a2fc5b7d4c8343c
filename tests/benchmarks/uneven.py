"""The uneven-series paper's Table 1, and detection from uneven times.

Run: python -m tests.benchmarks.uneven [--data FOLDER]
"""

from pathlib import Path

import numpy as np
import pandas as pd
from statsmodels.datasets import co2
from statsmodels.tsa.seasonal import STL

from sktime_period import decompose, detect
from tests.benchmarks.sources import parser_with_folder, skip

FRACTIONS = np.arange(9) / 10
PRINTED = {
    "paper's STL": [0.0, 2.4, 5.4, 10.0, 15.8, 23.6, 35.6, 50.1, 68.5],
    "paper's own": [0.0, 2.5, 5.7, 8.4, 11.6, 16.1, 20.3, 18.4, 23.4],
}


def load_co2(folder):
    return pd.read_csv(Path(folder) / "co2_monthly.csv", index_col=0, parse_dates=True)["co2"]


def thinned(y, fraction, seed):
    return y.sample(frac=1 - fraction, random_state=seed).sort_index()


def stl_season(y):
    """Return the log season of the interpolated series, by periodic STL."""
    filled = np.log(y.asfreq("MS").interpolate())
    # A jump of a tenth of the window is R's default, and far quicker.
    window = 10 * len(filled) + 1
    return STL(filled, 12, window, seasonal_deg=0, seasonal_jump=window // 10).fit().seasonal


def our_season(y, **options):
    return np.log(decompose(y, period="1Y", model="multiplicative", **options)["seasonal"])


METHODS = {
    "interpolation and STL": stl_season,
    "the paper's method": lambda y: our_season(y, season="average"),
    "our default": our_season,
}


def size_errors(y, draws, fractions=FRACTIONS):
    """Return each method's mean absolute error, in %, in the peak-to-trough size."""
    rows = {}
    for name, season in METHODS.items():
        whole = np.ptp(season(y))
        rows[name] = [
            100 * np.mean([abs(np.ptp(season(thinned(y, f, k))) / whole - 1) for k in range(draws)])
            for f in fractions
        ]
    return pd.DataFrame(rows, index=fractions).T


def finds(y, duration):
    seasons = detect(y, calendar=False).seasons
    return bool(seasons) and abs(seasons[0].duration / pd.Timedelta(duration) - 1) <= 0.01


def walk_alarms(count):
    rng = np.random.default_rng(2026)
    alarms = 0
    for n in rng.choice([50, 120, 300, 1000], count):
        t = np.sort(rng.uniform(0, 1000, n))
        alarms += detect(np.cumsum(rng.normal(size=n) * np.diff(t, prepend=0) ** 0.5), t=t).sp > 1
    return alarms


def main():
    parser = parser_with_folder(__doc__)
    parser.add_argument("--draws", type=int, default=100)
    given = parser.parse_args()
    if given.folder is None:
        skip("the road series, and the paper's CO2 series; statsmodels' shorter one stands in")
        y = co2.load_pandas().data["co2"].resample("MS").mean().dropna()
    else:
        y = load_co2(given.folder).dropna()

    printed = pd.DataFrame(PRINTED, index=FRACTIONS).T
    print(pd.concat([size_errors(y, given.draws), printed]).round(1).to_string())
    ours, theirs = our_season(y), stl_season(y).reindex(y.index)
    print(f"STL: correlation {ours.corr(theirs):.4f}, size {np.ptp(ours) / np.ptp(theirs):.3f}")
    found = sum(finds(thinned(y, 0.8, seed), "365.2425D") for seed in range(given.draws))
    print(f"a year found at 80% removed, no calendar prior: {found} of {given.draws}")
    for path in sorted(given.folder.glob("road_*.csv")) if given.folder else ():
        road = pd.read_csv(path, index_col=0, parse_dates=True)["value"]
        for calendar in (True, False):
            print(path.name, f"calendar={calendar}", detect(road, calendar=calendar))
    print(f"false alarms on random walks at random times: {walk_alarms(400)} of 400")


if __name__ == "__main__":
    main()
