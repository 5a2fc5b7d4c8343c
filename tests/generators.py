"""Series with known seasons, and series with none."""

import numpy as np
from scipy.signal import lfilter

SHAPES = ("sine", "saw", "square", "spike", "profile")


def season(shape, period, n, rng):
    """Return n points of a shape, with unit variance. Only a profile needs a whole period."""
    steps = np.arange(n) + rng.integers(period)
    phase = steps % period / period
    if shape == "profile":
        values = rng.normal(size=period)[steps % period]
    elif shape == "spike":
        values = 1.0 * (steps % period < max(period // 12, 1))
    else:
        values = {"sine": np.sin(2 * np.pi * phase + 0.3), "saw": phase, "square": phase < 0.5}[
            shape
        ]
    return (values - values.mean()) / values.std()


def noisy_sine(period=24, n=1000, noise=0.5, seed=0):
    return np.sin(2 * np.pi * np.arange(n) / period) + np.random.default_rng(seed).normal(
        0, noise, n
    )


def spells(rng, *runs, noise=0.5):
    """Each run is a period, or 0 for none, and a number of steps. It has a shape of its own."""
    shapes = [
        rng.permutation(np.linspace(-2, 2, period)) if period else [0.0] for period, _ in runs
    ]
    y = np.concatenate([np.resize(x, steps) for x, (_, steps) in zip(shapes, runs, strict=True)])
    return 10 + y + noise * _arma(rng, len(y), ar=[0.4])


def _arma(rng, n, ar=(), ma=()):
    return lfilter([1, *ma], [1, *(-np.array(ar))], rng.normal(size=n + 100))[100:]


def _shifts(rng, n):
    jumps = np.zeros(n)
    jumps[rng.integers(n, size=4)] = rng.normal(0, 4, 4)
    return jumps.cumsum() + rng.normal(size=n)


NOISES = {
    "white": lambda rng, n: rng.normal(size=n),
    "ar1": lambda rng, n: _arma(rng, n, ar=[rng.uniform(-0.5, 0.97)]),
    "ma1": lambda rng, n: _arma(rng, n, ma=[rng.uniform(-0.9, 0.9)]),
    "walk": lambda rng, n: rng.normal(rng.normal(0, 0.2), 1, n).cumsum(),
    "smooth_trend": lambda rng, n: (
        rng.normal(0, 10 ** rng.uniform(-2, 0), n).cumsum().cumsum() + rng.normal(size=n)
    ),
    "heavy_tails": lambda rng, n: rng.standard_t(rng.uniform(1, 3), n),
    "sparse_counts": lambda rng, n: 1.0 * rng.poisson(rng.uniform(0.03, 0.5), n),
    "level_shifts": _shifts,
    "growth": lambda rng, n: np.exp(np.linspace(0, rng.uniform(1, 4), n) + rng.normal(0, 0.08, n)),
    "arima": lambda rng, n: _arma(rng, n, ar=[rng.uniform(0, 0.7)]).cumsum(),
}


def without_season(count, seed):
    rng, kinds = np.random.default_rng(seed), list(NOISES)
    return [
        {
            "name": f"{kinds[i % len(kinds)]}/{i}",
            "periods": [],
            "y": NOISES[kinds[i % len(kinds)]](rng, round(20 * 100 ** rng.uniform())),
        }
        for i in range(count)
    ]


def exact_repeats(count, seed):
    rng, records = np.random.default_rng(seed), []
    for i in range(count):
        shape, period = SHAPES[i % 5], int(rng.integers(2, 90))
        n = max(int(period * rng.uniform(3, 12)), 16)
        y = season(shape, period, n, rng) + i % 2 * rng.normal(0, 4) * np.arange(n) / n
        records.append({"name": f"{shape}/{i}", "periods": [period], "y": y})
    return records


def spoilt_seasons(count, seed):
    """Seasons under coloured noise, with a trend or shift, and some with outliers or gaps."""
    rng, records = np.random.default_rng(seed), []
    for i in range(count):
        shape, period = SHAPES[i % 5], round(3 * 100 ** rng.uniform())
        n = max(int(period * rng.uniform(6, 25)), 48)
        x, phi = np.linspace(-1, 1, n), rng.choice([0, 0.5, 0.8])
        y = season(shape, period, n, rng)
        y += rng.uniform(0.2, 0.9) * np.sqrt(1 - phi**2) * _arma(rng, n, ar=[phi])
        y += (0, 4 * x, 4 * x**2, 5 * (x > rng.uniform(-0.5, 0.5)))[rng.integers(4)]
        if rng.uniform() < 0.3:
            y += (rng.uniform(size=n) < 0.03) * rng.uniform(6, 15, n) * rng.choice([-1, 1], n)
        if rng.uniform() < 0.3:
            y[rng.uniform(size=n) < 0.1] = np.nan
            y[n // 2 : n // 2 + n // 10] = np.nan
        records.append({"name": f"{shape}/{i}", "periods": [period], "y": y})
    return records


def two_seasons(count, seed):
    rng, records = np.random.default_rng(seed), []
    for i in range(count):
        short = int(rng.integers(5, 40))
        long = short * int(rng.integers(4, 9)) + i % 2 * int(rng.integers(1, short))
        n = int(long * rng.uniform(8, 15))
        y = season(rng.choice(SHAPES[:3]), short, n, rng) + np.linspace(0, 4, n)
        y += rng.uniform(0.5, 1.2) * season(rng.choice(SHAPES[:3]), long, n, rng)
        records.append(
            {"name": f"pair/{i}", "periods": [short, long], "y": y + rng.normal(0, 0.5, n)}
        )
    return records


def cauchy_sines(count, seed):
    """The SAZED paper's recipe (6.3), with noise about as large as in its own draw."""
    rng, records, t = np.random.default_rng(seed), [], np.arange(3000)
    for i in range(count):
        period, amplitude = int(rng.integers(3, 1001)), rng.uniform(3, 1000)
        y = (
            amplitude * np.sin(2 * np.pi * t / period + rng.uniform(-np.pi, np.pi))
            + rng.normal() * t
        )
        y += lfilter([1], [1, -rng.uniform()], rng.standard_cauchy(len(t)) * amplitude / 2)
        records.append({"name": f"cauchy/{i}", "periods": [period], "y": y})
    return records


def with_months_dropped(records, period):
    """Keep the first `period` months of each year of monthly series."""
    return [
        {**record, "periods": [period], "y": record["y"][np.arange(len(record["y"])) % 12 < period]}
        for record in records
        if record["periods"] == [12]
    ]


def copies_of_a_walk(rng, count=100, n=60):
    """Return series that share all their shocks, each with its own scale and noise."""
    walk, noise = rng.normal(size=n).cumsum(), rng.choice([0.2, 1])
    return (walk + rng.normal(0, noise, (count, n))) * rng.uniform(1, 9, (count, 1))
