"""A series' own recurring days, its regions and weekends, and holidays as users give them."""

import pickle
import threading
import warnings

import holidays
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sktime.forecasting.naive import NaiveForecaster

from sktime_period import AutoSeasonality, PeriodForecaster
from sktime_period._methods.adjustment.days_off import sources
from sktime_period._methods.adjustment.days_off.rules import Rule
from tests.methods.adjustment.days_off.test_days_off import error, is_off, noisy, office

DAYS = pd.date_range("2019", "2024-12-31")
PORTUGAL = office("PT")


def nth(t, month, weekday, place):
    return (t.month == month) & (t.day_of_week == weekday) & ((t.day - 1) // 7 == place)


def totals(country, weekend, freq):
    t = pd.date_range("2006", "2023-12-31")
    mean = pd.Series(100.0 * ~(is_off(t, country) | t.day_of_week.isin(weekend)), t)
    mean = mean.resample(freq).sum().iloc[1:-1]
    return noisy(mean.to_numpy(), mean.index, 10), mean.to_numpy()


def test_rules_give_the_dates_that_the_package_gives():
    table = holidays.US(years=range(1995, 2040), language="en_US")
    for rule, name in [
        (Rule("fourth Thursday of November", 0), "Thanksgiving Day"),
        (Rule("last Monday of May", 0), "Memorial Day"),
    ]:
        assert rule.days((1995, 2039)).astype("datetime64[D]").tolist() == sorted(
            table.get_named(name)
        )


@pytest.mark.parametrize("given", ["auto", "DE"])
@pytest.mark.parametrize(
    ("flags", "name"),
    [
        (nth(DAYS, 5, 6, 1), "Mother's Day"),
        ((DAYS.month == 2) & (DAYS.day == 14), "Valentine's Day"),
        (np.roll(nth(DAYS, 11, 3, 3), 4), "4 days after Thanksgiving Day"),
        (nth(DAYS, 9, 5, 2), "third Saturday of September"),
        ((DAYS.month == 7) & (DAYS.day == 17), "17 July"),
    ],
    ids=lambda one: one if isinstance(one, str) else "",
)
def test_a_recurring_day_is_found_and_named(flags, name, given):
    mean = 100.0 + 20 * (DAYS.day_of_week == 5) + 80 * flags
    y = noisy(np.asarray(mean), DAYS)
    assert AutoSeasonality(holidays=given).fit(y).holidays_["name"].tolist() == [name]
    assert error(y, np.asarray(mean), holidays=given) < 1


def test_outliers_make_no_rule():
    rng, t = np.random.default_rng(0), DAYS[:1200]
    draws = [rng.normal(size=1200) + 9 * (rng.random(1200) < 0.02) for _ in range(25)]
    assert sum(len(AutoSeasonality().fit(pd.Series(y, t)).holidays_) > 0 for y in draws) <= 1


@pytest.mark.parametrize(("country", "region"), [("GB", "ENG"), ("CH", "ZH"), ("DE", "SN")])
def test_a_country_covers_its_regions(country, region):
    assert error(*office(country, region), holidays=country) < 0.7


@pytest.mark.parametrize(
    "given",
    [holidays.Portugal(), holidays.Portugal(years=2015), ["auto", holidays.Portugal()]],
    ids=["empty", "one year", "in a list"],
)
def test_an_object_of_the_package_outlives_cloning(given):
    y, mean = PORTUGAL
    size, detector = len(given), AutoSeasonality(holidays=given)
    model = (clone(detector) * NaiveForecaster("mean")).clone().fit(y[:-365])
    forecast = pickle.loads(pickle.dumps(model)).predict(range(1, 366))
    assert np.abs(forecast - mean[-365:]).max() < 4
    assert len(given) == size


def test_a_market_is_a_calendar():
    t, closed = pd.date_range("2015", "2019-12-31"), holidays.financial_holidays("NYSE")
    mean = np.array([20.0 if day in closed or day.day_of_week > 4 else 90 for day in t])
    assert error(noisy(mean, t), mean, holidays=holidays.financial_holidays("NYSE")) < 2


def test_each_day_of_prophets_window_may_have_its_own_effect():
    starts = pd.to_datetime([f"{2019 + k}-03-{3 + 11 * k % 23}" for k in range(6)])
    mean = 100 + sum(
        size * DAYS.isin(starts.shift(k, "D")) for k, size in enumerate([10, 50, 30, -20], -1)
    )
    table = pd.DataFrame({"holiday": "sale", "ds": starts, "lower_window": -1, "upper_window": 2})
    assert error(noisy(mean, DAYS), mean, holidays=table) < 0.5


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({}, "names no day"),
        ([], "names no day"),
        ({"fair": []}, "names no day"),
        (holidays.HolidayBase(), "names no day"),
        (holidays.France(expand=False), "names no day"),
        (pd.DataFrame({"holiday": [], "ds": []}), "names no day"),
        (pd.DataFrame({"date": ["2020-01-01"]}), "'holiday' and 'ds'"),
        (pd.DataFrame({"holiday": ["a"], "ds": ["2020-01-01"], "lower_window": [1]}), "0 or less"),
    ],
    ids=range(8),
)
def test_what_names_no_day_is_an_error(given, words):
    with pytest.raises(ValueError, match=words):
        AutoSeasonality(holidays=given).fit(PORTUGAL[0])


@pytest.mark.parametrize("given", ["auto", "AT"])
def test_a_holiday_without_a_row_has_an_eve(given):
    off = is_off(DAYS, "AT")
    t = DAYS[~off & (DAYS.day_of_week < 5)]
    is_last_open = np.append(np.diff(np.cumsum(off)[DAYS.isin(t)]) > 0, True)
    mean = np.asarray(100.0 + 10 * (t.day_of_week == 0) + 30 * is_last_open)
    assert error(noisy(mean, t), mean, 250, holidays=given) < 2


@pytest.mark.parametrize("freq", ["MS", "W"])
@pytest.mark.parametrize(
    ("country", "weekend"), [("DE", (5, 6)), ("IL", (4, 5)), ("DE", (6,))], ids=str
)
def test_totals_follow_the_weekend(country, weekend, freq):
    assert error(*totals(country, weekend, freq), 36, holidays=country) < 9


def test_a_saturday_is_no_working_day_in_the_report():
    effects = AutoSeasonality(holidays="DE", model="additive").fit(totals("DE", (5, 6), "MS")[0])
    effects = effects.holidays_.set_index("name")["effect"]
    assert effects["Trading days"] == pytest.approx(100, rel=0.04)
    assert effects["Holidays on working days"] == pytest.approx(-100, rel=0.04)


@pytest.mark.parametrize("zone", ["America/Santiago", "America/Asuncion", "Asia/Beirut"])
def test_a_day_is_a_day_where_the_clock_changes_at_midnight(zone):
    noons = pd.date_range("2021-01-01 12:00", "2023-12-31 12:00", freq="h", tz=zone)
    t = pd.Series(1, noons).resample("D").sum().index
    y = noisy(100.0 - 40 * (t.day_of_week == 6), t)
    forecast = PeriodForecaster(NaiveForecaster()).fit(y[:-400]).predict(range(1, 401))
    assert (forecast.index.date == t[-400:].date).all()


def test_an_event_warns_only_once_it_is_overdue():
    fairs = pd.to_datetime([f"{year}-04-09" for year in range(2019, 2026)])
    y = noisy(np.asarray(100 + 9 * np.cos(DAYS.day_of_year / 58.1) + 50 * DAYS.isin(fairs)), DAYS)
    model = PeriodForecaster(NaiveForecaster(), AutoSeasonality(holidays={"fair": fairs}))
    with warnings.catch_warnings(action="error", category=UserWarning):
        model.fit(y).predict(range(1, 366))
    with pytest.warns(UserWarning, match="known from"):
        model.predict(range(1, 700))


def test_the_end_of_a_table_warns():
    y, _ = PORTUGAL
    table = holidays.Portugal(years=range(2014, 2021), expand=False)
    season = AutoSeasonality(holidays=table).fit(y)
    with pytest.warns(UserWarning, match="to 2020-12-31"):
        season.inverse_transform(pd.Series(1.0, pd.date_range("2020-12-30", periods=4)))


def test_reading_calendars_in_threads_leaves_the_warning_filters_alone():
    before = list(warnings.filters)
    read = sources.calendar_of.__wrapped__
    threads = [threading.Thread(target=read, args=("IN", (1990, 2070))) for _ in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert warnings.filters == before


def test_a_weekly_fit_is_small():
    y = totals("DE", (5, 6), "W")[0][-260:]
    season = AutoSeasonality().fit(y)
    assert len(season.holidays_)
    assert len(pickle.dumps(season)) < 45_000
