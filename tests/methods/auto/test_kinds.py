"""AutoSeasonality on series as work brings them."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import sunspots

from sktime_period import detect
from tests import kinds
from tests.generators import noisy_sine

DAYS = pd.date_range("2019-02-07", periods=1200)
NOISE = np.random.default_rng(0).normal(size=1200)


@pytest.mark.parametrize("kind", kinds.SEASONAL, ids=lambda kind: kind.__name__)
def test_seasons_are_found_and_nothing_else(kind):
    assert sum(case.is_right() for case in kinds.draws(kind, 6, 0)) >= 5


@pytest.mark.parametrize("kind", kinds.SEASONLESS, ids=lambda kind: kind.__name__)
def test_noise_gets_no_season(kind):
    assert sum(case.is_right() for case in kinds.draws(kind, 100, 0)) >= 97


def test_min_strength_decides_what_is_worth_reporting():
    y = noisy_sine(200, 6000, 0.02) + 0.04 * noisy_sine(7, 6000, 0) + 0.5 * noisy_sine(31, 6000, 0)
    assert detect(y).periods == (200, 31)
    assert detect(y, min_strength=0.3).periods == detect(y, max_seasons=1).periods == (200,)
    every = detect(y, min_strength=0).seasons
    assert [one.period for one in every] == [200, 31, 7]
    assert len({one.pvalue for one in every}) == 3


STEPS = np.arange(3000)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda y, noise: y + noise + 80 * np.isin(STEPS, [7, 300, 411, 1290, 1800, 2950]),
        lambda y, noise: y + noise + 40 * kinds.bump(STEPS, 900, 12) + 25 * (STEPS > 2222),
        lambda y, noise: (y + noise) * (STEPS > 1800),
        lambda y, noise: np.sin(np.pi * STEPS / 10 + np.sin(STEPS / 300)) + noise,
    ],
    ids=["outliers", "shocks", "pause", "drift"],
)
def test_a_strength_means_the_same(spoil):
    y = spoil(noisy_sine(20, 3000, 0), np.random.default_rng(1).normal(0, 0.5**0.5, 3000))
    assert detect(y).sp == 20
    assert detect(y).seasons[0].strength == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize(
    "effect", [DAYS.day == 1, DAYS.day == 28, DAYS.is_month_end], ids=["1st", "28th", "last"]
)
def test_a_month_is_the_calendars(effect):
    (month,) = detect(pd.Series(8 * effect + NOISE, DAYS)).seasons
    assert (month.calendar, month.period) == ("month", 30)
    assert month.length == pytest.approx(365.2425 / 12)
    assert month.strength == pytest.approx(2.03 / 3.03, abs=0.05)


def test_thirty_days_are_no_month_and_values_alone_have_no_calendar():
    y = pd.Series(8 * (np.arange(1200) % 30 == 0) + NOISE, DAYS)
    assert [(one.length, one.calendar) for one in detect(y).seasons] == [(30, None)]
    assert detect(noisy_sine(7, 140)).seasons[0].calendar is None


def test_a_quarter_shows_in_months():
    months = pd.period_range("2010", periods=96, freq="M")
    y = pd.Series(3 * (months.month % 3 == 0) + NOISE[:96], months)
    assert [(one.length, one.calendar) for one in detect(y).seasons] == [(3, "quarter")]


def test_a_new_length_has_the_strength_of_its_own_segment():
    y = np.r_[noisy_sine(20, 1000, 0.2), noisy_sine(33, 250, 0.2)]
    (current,) = detect(y).seasons
    assert (current.period, current.strength) == (33, pytest.approx(0.9, abs=0.1))


def test_a_whole_candidate_stands_for_the_calendars_season():
    y = pd.Series(6 * (DAYS.day == 1) + NOISE, DAYS)
    assert detect(y, candidates=[7, 30]).seasons[0].calendar == "month"


def test_a_month_in_weekly_data_leaves_no_alias():
    weeks = pd.date_range("2010", periods=300, freq="W")
    y = pd.Series(3 * (weeks.day <= 7) + 0.3 * NOISE[:300], weeks)
    assert [one.calendar for one in detect(y).seasons] == ["month"]


def test_a_season_below_the_range_gives_no_multiple():
    assert detect(noisy_sine(5, 400), min_period=6).periods == ()


@pytest.mark.parametrize(("freq", "length", "count"), [("W", 13, 190), ("D", 364, 1200)])
def test_whole_weeks_beat_the_calendar_where_the_data_plainly_say_so(freq, length, count):
    pattern = kinds.red(np.random.default_rng(1), length, length / 50)
    y = np.resize(pattern, count) + 0.1 * NOISE[:count]
    (found,) = detect(pd.Series(y, pd.date_range("2015", periods=count, freq=freq))).seasons
    assert (found.length, found.calendar) == (length, None)


def test_a_feast_on_a_fixed_weekday_leaves_the_year_the_calendars():
    feast = (DAYS.month == 11) & (DAYS.day_of_week == 3) & ((DAYS.day - 1) // 7 == 3)
    y = 3 * np.cos(2 * np.pi * DAYS.day_of_year / 365) - 3 * (DAYS.day_of_week > 4) - 5 * feast
    assert {one.calendar for one in detect(pd.Series(y + NOISE, DAYS)).seasons} == {"week", "year"}


def test_a_lunar_year_alone_brings_no_solar_one_and_beside_one_takes_only_its_share():
    t, rng = np.arange(4400), np.random.default_rng(0)
    lunar = pd.Series(6.0 * (t % 354.367 < 30), pd.date_range("2008", periods=len(t)))
    noise, solar = rng.normal(size=len(t)), kinds.sine(rng, t, kinds.YEAR)
    assert [one.length for one in detect(lunar + noise).seasons] == [pytest.approx(354.37, abs=0.2)]
    y = lunar + 4 * solar + noise
    shares = [(4 * solar).var() / y.var(), lunar.var() / y.var()]
    assert [one.strength for one in detect(y).seasons] == pytest.approx(shares, abs=0.1)


def test_a_lone_line_beside_a_harmonic_is_a_season_of_its_own():
    y = 2 * noisy_sine(20, 3000, 0.2) + noisy_sine(21, 3000, 0)
    assert detect(y).periods == (20, 21)


@pytest.mark.parametrize("cycles", [2.2, 3.3])
def test_the_few_jumps_of_a_saw_are_no_level_shifts(cycles):
    count = int(40 * cycles)
    (found,) = detect(np.arange(count) % 40 + 0.3 * NOISE[:count]).seasons
    assert (found.period, found.strength) == (40, pytest.approx(1, abs=0.05))


@pytest.mark.parametrize(("first", "last"), [(1700, 2008), (1749, 1983), (1749, 1950)])
def test_sunspots_have_their_cycle_by_the_month_too(first, last):
    yearly = sunspots.load_pandas().data
    months = pd.period_range(str(first), str(last), freq="M")
    mean = np.interp(months.year + months.month / 12, yearly["YEAR"], yearly["SUNACTIVITY"])
    y = pd.Series(np.random.default_rng(0).gamma(mean / 4 + 1, 4), months)
    for found in (detect(y), detect(y.to_numpy())):
        assert found.sp == pytest.approx(132, rel=0.05)
        assert found.seasons[0].pvalue < 1e-3


def test_a_week_whose_first_harmonic_fades_is_still_a_week():
    t = np.arange(1200)
    y = 2 * np.sin(2 * np.pi * t / 7) * (t < 600) + 2 * np.sin(4 * np.pi * t / 7) + NOISE
    assert detect(y).periods == detect(pd.Series(y, DAYS)).periods == (7,)
