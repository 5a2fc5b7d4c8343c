"""The command on long and wide files, beside `read_csv` plus `detect`: CPU time and peak memory.

Run: OMP_NUM_THREADS=1 python -m tests.benchmarks.reading [FORM ...]
"""

import argparse
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

ROWS = 2_000_000
WIDE_SHAPE = (200, 20_000)
# What pandas must be told, to write and to read each form.
FORMS = {
    "iso": {},
    "german": {"sep": ";", "decimal": ",", "date_format": "%d.%m.%Y %H:%M"},
    "wide": {},
}
BY_HAND = """
import sys, pandas as pd
from sktime_period import detect
detect(pd.read_csv(sys.argv[1], index_col=0, parse_dates=True, **{options})["load"])
"""


def write(path, form):
    import pandas as pd

    from tests.generators import noisy_sine

    rows, columns = WIDE_SHAPE if form == "wide" else (ROWS, 1)
    values = noisy_sine(min(1440, rows // 10), rows * columns).round(3).reshape(columns, rows)
    minutes = pd.date_range("2020", periods=rows, freq="min", name="time")
    names = [*(f"meter {n}" for n in range(1, columns)), "load"]
    pd.DataFrame(values.T, minutes, names).to_csv(path, **FORMS[form])


def cost(*arguments):
    """Return the CPU seconds and the peak megabytes of a new interpreter."""
    child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("forms", nargs="*", default=list(FORMS))
    for form in parser.parse_args().forms:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "long.csv")
            # Elsewhere, since a child's peak memory starts at its parent's.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(write, path, form).result()
            ours = cost("-m", "sktime_period", path, *["--value", "load"] * (form == "wide"))
            floor = cost("-c", BY_HAND.format(options=FORMS[form]), path)
        print(
            f"{form}: {ours[0]:.1f} s, {ours[0] / floor[0]:.2f} times pandas and detect;",
            f"{ours[1]:.0f} MB, {ours[1] / floor[1]:.2f} times",
        )


if __name__ == "__main__":
    main()
