"""Series as work brings them. Each kind maps a random generator to a Case."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.signal import lfilter

from sktime_period import detect

YEAR = 365.2425


@dataclass
class Case:
    """`wanted` holds lengths, durations if there is a `t`, or the calendar's names."""

    y: object
    wanted: list
    allowed: list = field(default_factory=list)
    options: dict = field(default_factory=dict)
    within: float = 0.01

    def is_near(self, found, label):
        """Within a share, or a tenth of a cycle over the whole series."""
        span = np.ptp(self.options["t"]) if "t" in self.options else len(self.y)
        return abs(found / label - 1) <= self.within or abs(span / found - span / label) <= 0.1

    def is_right(self):
        def is_it(season, label):
            if isinstance(label, str):
                return season.calendar == label
            return self.is_near(season.duration if "t" in self.options else season.length, label)

        seasons = detect(self.y, **self.options).seasons
        return all(any(is_it(s, label) for s in seasons) for label in self.wanted) and all(
            any(is_it(s, label) for label in self.wanted + self.allowed) for s in seasons
        )


def red(rng, n, memory):
    """Return noise of variance 1 that forgets in `memory` steps."""
    phi = np.exp(-1 / memory)
    shocks = rng.normal(size=n) * np.r_[1, np.full(n - 1, np.sqrt(1 - phi**2))]
    return lfilter([1], [1, -phi], shocks)


def sine(rng, t, period):
    return np.cos(2 * np.pi * np.asarray(t) / period + rng.uniform(0, 2 * np.pi))


def bump(t, centre, width):
    return np.exp(-0.5 * ((t - centre) / width) ** 2)


def times(rng, n, freq="D", tz=None):
    start = pd.Timestamp("2009-01-01") + pd.Timedelta(days=rng.integers(4000))
    return pd.date_range(start, periods=n, freq=freq, tz=tz)


def weekly(rng, index):
    return (rng.normal(0, 0.2, 7) - (np.arange(7) >= 5))[index.day_of_week]


def barely_two_years(rng):
    index = times(rng, n := rng.integers(731, 780))
    t = np.arange(n)
    y = 15 * sine(rng, t, YEAR) + 10 * weekly(rng, index) + 4 * red(rng, n, 2) - t / 40
    return Case(pd.Series(y, index), ["week", "year"])


def slow_wave_without_dates(rng):
    period = rng.uniform(800, 3000)
    t = np.arange(n := int(period * rng.uniform(2.3, 4)))
    y = 4 * sine(rng, t, period) + sine(rng, t, 29) + red(rng, n, 8)
    return Case(y, [period, 29])


def hourly_weather_with_outages(rng):
    index = times(rng, n := rng.integers(27_000, 33_000), "h")
    t = np.arange(n)
    y = 9 * sine(rng, t, 24 * YEAR) + 3 * sine(rng, t, 24) + 3 * red(rng, n, 90)
    for start in rng.integers(n, size=3):
        y[start : start + rng.integers(2500)] = np.nan
    return Case(pd.Series(y + 0.3 * rng.normal(size=n), index), ["day", "year"])


def long_clean_day(rng):
    index = times(rng, n := rng.integers(8000, 20_000), "5min")
    return Case(pd.Series(sine(rng, np.arange(n), 288) + rng.normal(0, 0.2, n), index), ["day"])


def one_surge(rng):
    index = times(rng, n := rng.integers(1400, 2000))
    t = np.arange(n)
    y = 14 * sine(rng, t, YEAR) + 25 * bump(index.day_of_year.to_numpy(), 200, 9)
    y += 9 * weekly(rng, index) + rng.choice([-120, 180]) * bump(t, rng.integers(n), 9)
    return Case(pd.Series(300 + y + rng.normal(0, 4, n), index), ["week", "year"])


def collapse(rng):
    t = np.arange(n := 156)
    start = rng.integers(50, 120)
    level = np.interp(t, [start, start + 2, start + 12, start + 30], [1, 0.06, 0.3, 1])
    return Case(level * np.exp(0.15 * sine(rng, t, 11) + rng.normal(0, 0.04, n)), [11])


def closed_for_months(rng):
    index = times(rng, n := 700)
    y = rng.poisson(20 + 10 * weekly(rng, index)).astype(float)
    start = rng.choice([0, 50, 100])
    y[start : start + 600] = 0
    return Case(pd.Series(y[:n], index), ["week"])


def outbreaks(rng):
    period = rng.uniform(35, 70)
    t = np.arange(int(11 * period))
    peaks = period * (np.arange(12) + rng.normal(0, 0.03, 12))
    rate = sum(rng.lognormal(4, 1.1) * bump(t, peak, period / 20) for peak in peaks)
    return Case(rng.poisson(0.5 + rate), [period])


def _month_effect(rng, day, left):
    return [day == 1, day == 25, day == 28, left == 0, left < 3, day / 25][rng.integers(6)]


def payday(rng):
    index = times(rng, n := rng.integers(400, 1400))
    effect = _month_effect(rng, index.day, index.days_in_month - index.day)
    y = 8 * np.asarray(effect) + 2.5 * weekly(rng, index) + red(rng, n, 1)
    return Case(pd.Series(y, index), ["week", "month"])


def payday_in_hours(rng):
    index = times(rng, n := 24 * 300, "h", "America/New_York")
    effect = _month_effect(rng, index.day, index.days_in_month - index.day)
    y = 5 * np.asarray(effect) + 2 * sine(rng, index.hour, 24) + red(rng, n, 3)
    return Case(pd.Series(y, index), ["day", "month"])


def last_working_day(rng):
    index = times(rng, n := rng.integers(400, 900), "B")
    closing = index.isin(pd.date_range(index[0], index[-1], freq=rng.choice(["BME", "BMS"])))
    return Case(pd.Series(7 * closing + red(rng, n, 1), index), ["month"])


def quarter_close(rng):
    freq, n = [("D", 1300), ("B", 900), ("W", 400)][rng.integers(3)]
    index = times(rng, n, freq)
    left = (index.to_period("Q").end_time - index).days
    return Case(pd.Series(6 * (left < 7) + red(rng, n, 1), index), ["quarter"])


def month_at_uneven_times(rng):
    index = times(rng, 1)[0] + pd.to_timedelta(np.sort(rng.uniform(0, 800, 1200)), "D")
    return Case(pd.Series(5 * (index.day <= 2) + rng.normal(size=1200), index), ["month"])


def jobs(rng):
    index = times(rng, n := 1440 * 4, "min")
    t = np.arange(n)
    y = 4 * (t % 10 == 3) + 11 * (t % 60 == 31) + 2 * sine(rng, t, 1440) + red(rng, n, 2)
    return Case(pd.Series(y, index), [10, "hour", "day"])


def tides(rng):
    scale = rng.choice([1, 2, 4])
    t = np.arange(scale * rng.choice([700, 1500, 5000]))
    lines = {12.4206: 1, 12: 0.35, 12.6583: 0.2, 23.9345: 0.08, 25.8193: 0.08, 6.2103: 0.1}
    y = sum(size * sine(rng, t, scale * hours) for hours, size in lines.items())
    lengths = [scale * hours for hours in lines]
    return Case(y + 0.1 * red(rng, len(t), 30), lengths[:1], lengths[1:])


def heartbeats(rng):
    period, count = rng.uniform(70, 300), rng.integers(15, 40)
    t = np.arange(n := int(period * count))
    beats = period * (np.cumsum(1 + 0.015 * rng.normal(size=count + 6)) - 3)
    width = period * rng.choice([0.015, 0.08])
    y = sum(bump(t, b, width) + 0.3 * bump(t, b + 0.3 * period, period / 15) for b in beats)
    y += 0.01 * sine(rng, t, 6) + 0.05 * red(rng, n, 2 * period) + rng.normal(0, 0.005, n)
    seen = beats[(beats > 0) & (beats < n)]
    return Case(y, [np.polyfit(np.arange(len(seen)), seen, 1)[0]])


def new_length(rng):
    old = rng.integers(10, 45)
    new = round(old * rng.uniform(1.25, 1.9) ** rng.choice([-1, 1]))
    t = np.arange(n := 1500)
    y = np.where(t < n * rng.uniform(0.3, 0.8), sine(rng, t, old), sine(rng, t, new))
    return Case(y + rng.normal(0, 0.35, n), [new])


def starlight(rng):
    nights = rng.choice(np.flatnonzero(np.arange(2200) % 365 < 130), rng.integers(50, 120), False)
    t, period = np.sort(nights + rng.uniform(0.2, 0.5, len(nights))), 10 ** rng.uniform(-0.9, 0.7)
    y = sum(np.sin(2 * np.pi * k * t / period + k) / k**1.5 for k in (1, 2, 3))
    return Case(y + rng.normal(0, 0.1, len(t)), [period], options={"t": t, "min_duration": 0.1})


def week_times_year(rng):
    index = times(rng, n := rng.integers(800, 1800))
    year = 1 + rng.uniform(0.4, 0.8) * sine(rng, np.arange(n), YEAR)
    y = rng.poisson(60 * year * (1.5 + weekly(rng, index)).clip(0))
    return Case(pd.Series(y, index), ["week", "year"])


def week_that_flips(rng):
    index = times(rng, n := rng.integers(1100, 1800))
    is_summer = index.month.isin(range(5, rng.integers(8, 12)))
    y = 8.0 * (is_summer == (index.day_of_week < 5)) + rng.normal(size=n)
    return Case(pd.Series(y, index), ["week", "year"]) if rng.random() < 0.7 else Case(y, [7, YEAR])


def week_that_drifts(rng):
    index = times(rng, n := rng.integers(500, 1500))
    drifts = np.array([red(rng, n, 100) for _ in range(7)])[index.day_of_week, np.arange(n)]
    y = 2 * weekly(rng, index) + 0.7 * drifts + rng.normal(0, 0.4, n)
    return Case(pd.Series(y, index), ["week"])


def solar_power(rng):
    index = times(rng, n := rng.integers(2 * 8770, 3 * 8770), "h")
    height = 0.3 * sine(rng, np.arange(n), 24 * YEAR) - 0.6 * np.cos(index.hour * np.pi / 12)
    clouds = rng.uniform(0.4, 1, n // 24 + 1).repeat(24)[:n]
    return Case(pd.Series(np.maximum(height, 0) * clouds, index), ["day", "year"])


def lunar_and_solar_years(rng):
    index = times(rng, n := rng.integers(4000, 7000))
    t = np.arange(n)
    y = 6 * ((t + rng.integers(354)) % 354.367 < 30) + 3 * sine(rng, t, YEAR) + red(rng, n, 1)
    return Case(pd.Series(y, index), [354.367, "year"])


def level_shifts(rng):
    period = rng.choice([4, 7, 12, 24])
    t = np.arange(n := max(5 * period, 50))
    shifts = rng.choice([-1, 1], 2) * 10 ** rng.uniform(1, 3, 2)
    y = (t[:, None] >= rng.integers(6, n - 6, 2)) @ shifts + 2 * sine(rng, t, period)
    return Case(y + rng.normal(0, 0.4, n), [period])


def wandering_cycle(rng):
    period = rng.choice([11, 40, 130])
    lengths = period * rng.uniform(0.83, 1.17, rng.integers(15, 40))
    t = np.arange(n := int(lengths.sum()))
    phase = np.interp(t, np.cumsum([0, *lengths]), np.arange(len(lengths) + 1))
    y = np.sin(np.pi * phase) ** 2 * rng.uniform(0.5, 1.5, len(lengths))[phase.astype(int)]
    y = pd.Series(y * rng.lognormal(0, 0.2, n), pd.period_range("1700", periods=n, freq="M"))
    return Case(y, [period], within=0.08)


def trading_days(rng):
    days = times(rng, 365 * rng.integers(7, 20))
    sales = [np.arange(7) < 5, np.arange(7) < 6, rng.random(7)][rng.integers(3)][days.day_of_week]
    y = pd.Series(1.0 * sales, days).resample(rng.choice(["MS", "ME"])).sum().iloc[1:-1]
    t = np.arange(len(y))
    logs = rng.choice([0, 0.006]) * t + 0.08 * sine(rng, t, 12) + rng.normal(0, 0.007, len(t))
    return Case(y * np.exp(logs), ["year"])


def dated_noise(rng):
    index = times(rng, n := rng.choice([150, 900, 4000]), rng.choice(["D", "B", "h", "10min"]))
    e = rng.normal(size=n)
    y = [
        e.cumsum(),
        red(rng, n, 40) + e / 3,
        np.exp(1.3 * red(rng, n, 8)),
        e + 10 * bump(np.arange(n), rng.integers(n), 12),
        rng.poisson(0.15, n),
        e * np.exp(red(rng, n, 60)),
    ][rng.integers(6)]
    return Case(pd.Series(y, index, float), [])


def uneven_noise(rng):
    t = np.sort(rng.uniform(0, 2000, rng.choice([50, 150, 500])))
    if rng.random() < 0.3:  # only by day
        t = np.sort(t // 24 * 24 + t % 8)
    e = rng.normal(size=2001)
    dense = [0 * e, red(rng, 2001, 8), red(rng, 2001, 80), e.cumsum(), e.cumsum().cumsum() / 2e4]
    y = np.interp(t, np.arange(2001), dense[rng.integers(5)]) + rng.normal(0, 0.1, len(t))
    return Case(y, [], options={"t": t, "min_duration": 1 if rng.random() < 0.3 else None})


SEASONAL = [
    barely_two_years, slow_wave_without_dates, hourly_weather_with_outages, long_clean_day,
    one_surge, collapse, closed_for_months, outbreaks, payday, payday_in_hours, last_working_day,
    quarter_close, month_at_uneven_times, jobs, tides, heartbeats, new_length, starlight,
    week_times_year, week_that_flips, week_that_drifts, solar_power, lunar_and_solar_years,
    level_shifts, wandering_cycle, trading_days,
]  # fmt: skip
SEASONLESS = [dated_noise, uneven_noise]


def draws(kind, count, seed):
    return (kind(np.random.default_rng([seed, number])) for number in range(count))
