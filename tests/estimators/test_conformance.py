import inspect

import pytest
from sklearn.utils.estimator_checks import parametrize_with_checks
from sktime.utils.estimator_checks import check_estimator
from sktime.utils.estimator_checks import parametrize_with_checks as sktime_parametrize

import sktime_period
from sktime_period import PeriodFeatures, SeriesCharacteristics, detect
from sktime_period._methods.registry import make_method

DETECTORS = [
    "AutoSeasonality",
    "SAZED",
    "RobustPeriod",
    "FindFrequency",
    "Autoperiod",
    "PeriodogramTest",
    "SeasonLength",
]
SWEEPS = {
    "test_predict_time_index",
    "test_predict_time_index_in_sample_full",
    "test_update_predict_predicted_index",
}


def sktime_checks():
    """The forecaster's checks take minutes, so each is a test that any worker can take."""
    for name in ["PeriodTransformer", "IrregularDecomposer", *DETECTORS]:
        yield pytest.param(name, None, id=name)
    for _, check in sktime_parametrize(sktime_period.PeriodForecaster).args[1]:
        yield pytest.param("PeriodForecaster", check, marks=[pytest.mark.slow] * (check in SWEEPS))


@pytest.mark.parametrize(("name", "check"), list(sktime_checks()))
def test_sktime_checks(name, check):
    results = check_estimator(getattr(sktime_period, name), tests_to_run=check, verbose=False)
    assert check or len(results) > 100
    assert {check: result for check, result in results.items() if result != "PASSED"} == {}


@parametrize_with_checks([PeriodFeatures(), SeriesCharacteristics()])
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("name", DETECTORS)
def test_a_class_has_the_defaults_of_its_function(name):
    detector = getattr(sktime_period, name)()
    shared = {
        option: inspect.signature(detect).parameters[option].default
        for option in ("min_period", "max_period", "min_duration", "max_duration")
        if name == "AutoSeasonality" or "period" in option
    }
    assert detector.get_params() == {
        **vars(make_method(detector._method, {})),
        **shared,
        "model": "auto",
        "pattern": "auto",
        "window": None,
        "memory": None,
        **({"holidays": "auto", "assume": "auto"} if name == "AutoSeasonality" else {}),
    }
