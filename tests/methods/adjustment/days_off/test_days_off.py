"""Holidays and trading days: what is restored in the year after the fit, against the true mean."""

import pickle
import subprocess
import sys

import holidays
import numpy as np
import pandas as pd
import pytest
from dateutil.easter import EASTER_ORTHODOX, easter
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sktime.forecasting.naive import NaiveForecaster
from sktime.transformations.detrend import Deseasonalizer

from sktime_period import (
    SAZED,
    AutoSeasonality,
    IrregularDecomposer,
    PeriodForecaster,
    PeriodTransformer,
    SeasonalFeatures,
    decompose,
    detect,
)
from sktime_period._methods.adjustment.days_off import sources


def is_off(t, country, region=None):
    dates = holidays.country_holidays(country, region, years=set(t.year))
    return np.asarray(t.tz_localize(None).normalize().isin(pd.to_datetime(list(dates))))


def noisy(mean, t, noise=2.0):
    return pd.Series(mean + np.random.default_rng(0).normal(0, noise, len(t)), t)


def office(country, region=None, rest=6, start="2014", freq="D", tz=None):
    """A holiday is like the day of rest, and has no morning peak."""
    t = pd.date_range(start, "2018-12-31 23:00", freq=freq, tz=tz)
    resting = is_off(t, country, region) | (t.day_of_week == rest)
    mean = np.where(resting, 40.0, np.where(t.day_of_week == 5, 70, 100 + 90 * (t.hour // 3 == 2)))
    return noisy(mean, t), mean


def error(y, mean, steps=365, **options):
    detector = AutoSeasonality(**options)
    level = detector.fit_transform(y.iloc[:-steps]).mean()
    restored = detector.inverse_transform(pd.Series(level, y.index[-steps:]))
    return np.sqrt(np.mean((restored - mean[-steps:]) ** 2))


FRENCH, FRENCH_MEAN = office("FR")


@pytest.mark.parametrize(
    ("country", "rest"), [("FR", 6), ("RO", 6), ("JP", 6), ("EG", 4), ("US", 6)]
)
def test_the_days_off_are_found_without_the_country(country, rest):
    y, mean = office(country, rest=rest)
    assert error(y, mean) < 0.5 * error(y, mean, holidays=None)


@pytest.mark.parametrize("code", ["GB-WLS", "gb-wls", ["GB", "GB-WLS"]])
def test_a_region_can_be_named(code):
    assert error(*office("GB", "WLS"), holidays=code) < 0.6


def test_they_are_listed_by_name_and_drawn():
    detector = AutoSeasonality(holidays="FR", model="multiplicative").fit(FRENCH)
    effects = detector.holidays_.set_index("name")["effect"]
    assert effects["Easter Monday"] == pytest.approx(-0.6, abs=0.02)
    labels = detector.detection_.plot().axes[-1].get_yticklabels()
    assert [label.get_text() for label in labels] == list(effects.index)
    assert set(
        AutoSeasonality().fit(FRENCH.to_frame("a").assign(b=FRENCH)).holidays_.index.levels[0]
    ) == {"a", "b"}


def test_a_holiday_that_was_never_seen_gets_the_usual_effect():
    y, mean = office("FR", start="2018")
    assert error(y, mean, steps=170, holidays="FR") < 1.5


def test_the_hours_of_a_holiday_are_those_of_a_day_of_rest():
    y, mean = office("CA", start="2016-06", freq="h", tz="America/Toronto")
    assert error(y, mean, steps=24 * 130) < 2


def test_eves_bridge_days_and_closing_count():
    t = pd.date_range("2011", "2018-12-31")
    off = is_off(t, "AT")
    free = off | (t.day_of_week > 4)
    bridge = ~free & np.roll(free, 1) & np.roll(free, -1)
    mean = np.where(off | (t.day_of_week == 6), 0, 100.0 + 40 * np.roll(off, -1) - 30 * bridge)
    y = pd.Series(1.0 * np.random.default_rng(1).poisson(mean), t)
    assert error(y, mean, holidays="AT") < 3


def test_a_week_that_builds_up_to_the_orthodox_easter():
    t = pd.date_range("2010", "2018-12-31")
    to_go = np.array([(easter(day.year, EASTER_ORTHODOX) - day.date()).days for day in t])
    mean = 50 + 6 * (7 - to_go) * ((to_go >= 0) & (to_go < 7))
    assert error(noisy(mean, t), mean) < 0.7


def test_a_country_has_its_optional_holidays_too():
    y, mean = office("BR")
    to_go = np.array([(easter(day.year) - day.date()).days for day in y.index])
    carnival = 60 * np.isin(to_go, (47, 48))
    assert error(y - carnival, mean - carnival, holidays="BR") < 1


def test_a_fixed_date_is_not_counted_twice():
    t = pd.date_range("2012", "2018-12-31")
    mean = np.asarray(20 * np.cos(t.day_of_year / 58.1) - 50 * (t.strftime("%m%d") == "1225"))
    assert error(noisy(mean, t), mean) < 0.5


@pytest.mark.parametrize(
    "form", [list, pd.to_datetime, lambda days: pd.PeriodIndex(days, freq="D")]
)
def test_dates_of_ones_own(form):
    t, sales = FRENCH.index, ["2014-03-05", "2015-08-20", "2017-02-11", "2017-10-02", "2018-06-19"]
    lift = 60 * t.isin(pd.to_datetime(sales))
    assert error(FRENCH + lift, FRENCH_MEAN + lift, holidays=["auto", {"sale": form(sales)}]) < 1


@pytest.mark.parametrize("given", ["auto", "FR"])
@pytest.mark.parametrize(("freq", "count"), [("D", 1500), ("W", 400), ("MS", 150)])
def test_weather_keeps_none(given, freq, count):
    t, found = pd.date_range("2008", periods=count, freq=freq), 0
    for rng in map(np.random.default_rng, range(8)):
        weather = pd.Series(rng.standard_t(5, count), t).ewm(alpha=0.5).mean()
        y = weather + np.cos(2 * np.pi * np.asarray(t.day_of_year) / 365.25)
        table = AutoSeasonality(holidays=given).fit(y).holidays_
        assert list(table) == ["name", "effect"]
        found += len(table) > 0
    assert found <= 1


@pytest.mark.parametrize(
    ("freq", "name"), [("MS", "Trading"), ("QE", "Trading"), ("W", "Good Friday")]
)
def test_totals_get_trading_days_and_moving_holidays_by_their_share(freq, name):
    days = pd.date_range("2000-01-03", "2018-12-30")
    to_go = np.array([(easter(day.year) - day.date()).days for day in days])
    daily = pd.Series(50.0 * (days.day_of_week < 5) + 30 * ((to_go > 2) & (to_go < 10)), days)
    mean = daily.resample(freq).sum().iloc[1:-1]
    y, steps = noisy(mean.to_numpy(), mean.index, 6), len(mean) // 6
    assert error(y, mean.to_numpy(), steps) < 6
    assert AutoSeasonality().fit(y).holidays_["name"].str.contains(name).any()


def test_no_feast_is_sought_to_explain_two_sightings():
    t = pd.date_range("2010-01-30", periods=115, freq="7D")
    y = noisy(100 + 30 * np.cos(np.asarray(t.day_of_year) / 58.1), t)
    y.iloc[[8, 63]] += 80
    assert AutoSeasonality().fit(y).holidays_.empty


def test_wrappers_features_and_the_decomposition_have_them():
    y, truth = FRENCH[:-365], FRENCH_MEAN[-365:]
    wrapper = PeriodForecaster(NaiveForecaster("mean")).fit(y)
    assert wrapper.fed_params_ == {"sp": 7}
    assert "Ascension Day" in wrapper.holidays_["name"].tolist()
    assert np.std(wrapper.predict(range(1, 366)) - truth) < 1
    assert PeriodForecaster(NaiveForecaster(), SAZED()).fit(y).holidays_.empty
    assert PeriodTransformer(Deseasonalizer()).fit(y).transform(FRENCH[-365:]).std() < 2.3
    table = FRENCH.index.to_frame(name="date")
    model = make_pipeline(SeasonalFeatures(), Ridge()).fit(table[:-365], y)
    assert np.std(model.predict(table[-365:]) - truth) < 1

    parts = decompose(FRENCH, period="7D", holidays="FR")
    np.testing.assert_allclose(parts.drop(columns="observed").sum(axis=1), FRENCH)
    assert parts["remainder"].std() < 2.1
    assert "holidays" not in decompose(FRENCH, period="7D")
    decomposer = IrregularDecomposer("7D", holidays="FR").fit(FRENCH)
    np.testing.assert_allclose(decomposer.transform(FRENCH), parts["trend"] + parts["remainder"])
    assert decomposer.components_.equals(parts)


def test_a_fit_keeps_its_answers_and_warns_beyond_its_dates(monkeypatch):
    detector, later = AutoSeasonality().fit(FRENCH), pd.Series(1.0, pd.date_range("2050", "2051"))
    before = detector.inverse_transform(later)
    assert before["2050-07-14"] < before["2050-07-07"] - 50
    monkeypatch.setattr(holidays, "country_holidays", None)
    monkeypatch.setattr(sources, "calendar_of", None)
    assert pickle.loads(pickle.dumps(detector)).inverse_transform(later).equals(before)
    with pytest.warns(UserWarning, match="known from 1990-01-01 to 2070-12-31"):
        detector.transform(later.shift(30, freq="YS").iloc[:1])


@pytest.mark.parametrize(
    ("given", "kind", "words"),
    [
        ("Germany", ValueError, "'DE'"),
        ("GB-WAL", ValueError, "'GB-WLS'"),
        ("DX", ValueError, "Near ones"),
        (True, TypeError, "'auto'"),
        ({"fair": ["1/2/2020"]}, ValueError, "'fair' needs dates"),
        ({"fair": [3, 4]}, ValueError, "'fair' needs dates"),
    ],
)
def test_a_bad_option_names_the_cure(given, kind, words):
    with pytest.raises(kind, match=words):
        AutoSeasonality(holidays=given).fit(FRENCH[:10])


def test_named_holidays_need_dates():
    with pytest.warns(UserWarning, match="no dates"):
        AutoSeasonality(holidays="FR").fit(FRENCH.to_numpy())
    assert detect(FRENCH, holidays="FR") == detect(FRENCH)


def test_nobody_loads_the_calendars_who_cannot_gain():
    code = """
import sys, pandas as pd
from sktime_period import decompose, detect
from sktime_period._core.input import read_sample
from sktime_period._methods.adjustment.fitting import fit_sample
y = pd.Series([1, 2, 2, 2, 3, 9, 0] * 60, pd.date_range("2020", periods=420))
decompose(y)
fit_sample(read_sample(y.to_numpy()), detect(y).seasons, "auto", "auto", "auto")
assert "holidays" not in sys.modules
"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("given", ["CN", "auto"])
def test_a_feast_that_changed_month_once_is_no_pair_of_outliers(given):
    days = pd.date_range("2012", "2017-12-31")
    firsts = ["2012-01-23", "2013-02-10", "2014-01-31", "2015-02-19", "2016-02-08", "2017-01-28"]
    closed = np.concatenate([pd.date_range(first, periods=7) for first in firsts])
    share = pd.Series(days.isin(closed) / 7, days).resample("MS").sum()
    mean = 100 * np.exp(0.2 * np.sin(share.index.month.to_numpy()) - 0.6 * share)
    season = AutoSeasonality(holidays=given).fit(noisy(mean.to_numpy(), mean.index)[:"2015"])
    restored = season.inverse_transform(mean["2016":] * 0 + 100)
    assert np.log(restored / mean["2016":]).std() < 0.04


def test_one_leap_day_explains_no_outlier():
    t = pd.date_range("2017", periods=72, freq="MS")
    y = noisy(100 + 20 * np.sin(t.month.to_numpy()) + 60 * (t == "2020-02-01"), t)
    assert AutoSeasonality().fit(y).holidays_.empty
