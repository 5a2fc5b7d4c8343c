"""SeasonalFeatures against one-hot hours, weekdays and months, on real hourly and daily series.

Run: python -m tests.benchmarks.features [--data FOLDER]
Both get a trend column and a ridge, and predict the last fifth of each series.
"""

import numpy as np
import pandas as pd
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline

from sktime_period import SeasonalFeatures
from tests.benchmarks.sources import load, parser_with_folder


def error_ratio(record):
    dates = pd.date_range(record["start"], periods=len(record["y"]), freq=record["freq"])
    X = pd.DataFrame({"date": dates, "trend": np.linspace(0, 1, len(dates)), "y": record["y"]})
    X = X.dropna()
    y, split = X.pop("y"), len(X) * 4 // 5
    parts = {name: getattr(X["date"].dt, name) for name in ("hour", "day_of_week", "month")}
    one_hot = pd.get_dummies(pd.DataFrame(parts), columns=list(parts)).assign(trend=X["trend"])
    ours, theirs = (
        np.abs(model.fit(table[:split], y[:split]).predict(table[split:]) - y[split:]).mean()
        for model, table in ((make_pipeline(SeasonalFeatures(), Ridge()), X), (Ridge(), one_hot))
    )
    return ours / theirs


def main():
    parser = parser_with_folder(__doc__)
    records = load("wild", parser.parse_args().folder)
    for freq in ("h", "D") if records else ():
        ratios = np.array(
            [error_ratio(r) for r in records if r.get("freq") == freq and r["periods"]]
        )
        mean = np.exp(np.log(ratios).mean())
        print(
            f"{freq}: {mean:.3f} of the one-hot error; lower in {sum(ratios < 1)} of {len(ratios)}"
        )


if __name__ == "__main__":
    main()
