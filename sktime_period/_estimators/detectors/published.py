"""The published methods as transformers."""

from typing import Any

from sktime_period._estimators.detectors.base import BaseDetector


class SAZED(BaseDetector):
    """The SAZED ensemble of spectral and zero-distance estimates.

    It has no test, so it names a period for noise too. `detection_.details` has each
    member's vote and score.

    Parameters
    ----------
    variant : str, default "opt"
        "opt" takes the vote whose segments correlate best, and "maj" the commonest. "s",
        "sa", "ze", "aze", "zed" and "azed" are single members. "exhaustive" scores every
        period, in quadratic time, for up to 20,000 points.
    min_period, max_period : number, optional
        The range to search, in steps.
    model : {"auto", "additive", "multiplicative"}, default "auto"
        How `transform` removes the seasons; "auto" divides if they grow with the level.
    pattern : {"auto", "fixed"}, default "auto"
        With "auto", what `transform` removes may change over time, and the future gets the latest.
    window : int, Timedelta or str, optional
        Keep and fit only the latest so many steps, or so much time, such as "30D".
    memory : str, path or joblib.Memory, optional
        Where to cache fits, so that the same data and settings are fitted once, as in a search.

    References
    ----------
    Toller, Santos and Kern (2019). SAZED: parameter-free domain-agnostic season length
    estimation in time series data. Data Mining and Knowledge Discovery 33, 1775-1798.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import SAZED
    >>> SAZED().fit(load_airline()).sp_
    12
    """

    _method = "sazed"

    def __init__(
        self,
        variant: str = "opt",
        *,
        min_period: float = 2,
        max_period: float | None = None,
        model: str = "auto",
        pattern: str = "auto",
        window: Any = None,
        memory: Any = None,
    ) -> None:
        self.variant = variant
        self.min_period = min_period
        self.max_period = max_period
        self.model = model
        self.pattern = pattern
        self.window = window
        self.memory = memory
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"variant": "maj", "model": "additive"}]


class RobustPeriod(BaseDetector):
    """RobustPeriod: several periods, one a wavelet level, in spite of outliers.

    `detection_.details["levels"]` has each level's intermediate results.

    Parameters
    ----------
    wavelet : str, default "db4"
        A Daubechies wavelet, "db1" to "db20".
    smoothing : float, optional
        The usual Hodrick-Prescott lambda. By default it grows with the series' length.
    alpha : float, default 0.001
        The level of Fisher's test. It is not the false-alarm rate, which is far higher.
    peak_height : float, default 0.4
        The autocorrelation that a peak must exceed.
    robust : bool, default True
        If False: no clipping, and the plain variance and periodogram (NR-RobustPeriod).
    acf_check : bool, default True
        If False, the periodogram's peak is taken as it is.
    min_period, max_period : number, optional
        The range to search, in steps.
    model : {"auto", "additive", "multiplicative"}, default "auto"
        How `transform` removes the seasons; "auto" divides if they grow with the level.
    pattern : {"auto", "fixed"}, default "auto"
        With "auto", what `transform` removes may change over time, and the future gets the latest.
    window : int, Timedelta or str, optional
        Keep and fit only the latest so many steps, or so much time, such as "30D".
    memory : str, path or joblib.Memory, optional
        Where to cache fits, so that the same data and settings are fitted once, as in a search.

    References
    ----------
    Wen, He, Sun, Zhang, Ke and Xu. RobustPeriod: time-frequency mining for robust multiple
    periodicities detection.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import RobustPeriod
    >>> RobustPeriod().fit(load_airline()).sp_
    12
    """

    _method = "robust_period"

    def __init__(
        self,
        wavelet: str = "db4",
        *,
        smoothing: float | None = None,
        alpha: float = 1e-3,
        peak_height: float = 0.4,
        robust: bool = True,
        acf_check: bool = True,
        min_period: float = 2,
        max_period: float | None = None,
        model: str = "auto",
        pattern: str = "auto",
        window: Any = None,
        memory: Any = None,
    ) -> None:
        self.wavelet = wavelet
        self.smoothing = smoothing
        self.alpha = alpha
        self.peak_height = peak_height
        self.robust = robust
        self.acf_check = acf_check
        self.min_period = min_period
        self.max_period = max_period
        self.model = model
        self.pattern = pattern
        self.window = window
        self.memory = memory
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"robust": False, "acf_check": False}]


class FindFrequency(BaseDetector):
    """The peak of an autoregressive spectrum, as R's `forecast::findfrequency` finds it.

    Parameters
    ----------
    threshold : float, default 10
        There is no season unless the spectrum exceeds this, in the data's squared units.
    standardize : bool, default False
        Divide the spectrum by the detrended variance, so that units change nothing.
    n_frequencies : int, default 500
        The grid from 0 to 0.5. R's 500 cannot tell apart periods beyond about 30.
    min_period, max_period : number, optional
        The range to search, in steps.
    model : {"auto", "additive", "multiplicative"}, default "auto"
        How `transform` removes the seasons; "auto" divides if they grow with the level.
    pattern : {"auto", "fixed"}, default "auto"
        With "auto", what `transform` removes may change over time, and the future gets the latest.
    window : int, Timedelta or str, optional
        Keep and fit only the latest so many steps, or so much time, such as "30D".
    memory : str, path or joblib.Memory, optional
        Where to cache fits, so that the same data and settings are fitted once, as in a search.

    References
    ----------
    Hyndman (2012). Measuring time series characteristics.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import FindFrequency
    >>> FindFrequency().fit(load_airline()).sp_
    12
    """

    _method = "find_frequency"

    def __init__(
        self,
        threshold: float = 10.0,
        *,
        standardize: bool = False,
        n_frequencies: int = 500,
        min_period: float = 2,
        max_period: float | None = None,
        model: str = "auto",
        pattern: str = "auto",
        window: Any = None,
        memory: Any = None,
    ) -> None:
        self.threshold = threshold
        self.standardize = standardize
        self.n_frequencies = n_frequencies
        self.min_period = min_period
        self.max_period = max_period
        self.model = model
        self.pattern = pattern
        self.window = window
        self.memory = memory
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"threshold": 1, "standardize": True}]


class Autoperiod(BaseDetector):
    """AUTOPERIOD: periodogram peaks that lie on a hill of the autocorrelation.

    Parameters
    ----------
    alpha : float, default 0.01
        How often white noise may give a peak high enough to be tried.
    min_period, max_period : number, optional
        The range to search, in steps.
    model : {"auto", "additive", "multiplicative"}, default "auto"
        How `transform` removes the seasons; "auto" divides if they grow with the level.
    pattern : {"auto", "fixed"}, default "auto"
        With "auto", what `transform` removes may change over time, and the future gets the latest.
    window : int, Timedelta or str, optional
        Keep and fit only the latest so many steps, or so much time, such as "30D".
    memory : str, path or joblib.Memory, optional
        Where to cache fits, so that the same data and settings are fitted once, as in a search.

    References
    ----------
    Vlachos, Yu and Castelli (2005). On periodicity detection and structural periodic
    similarity. SIAM International Conference on Data Mining, 449-460.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import Autoperiod
    >>> Autoperiod().fit(load_airline()).sp_
    12
    """

    _method = "autoperiod"

    def __init__(
        self,
        alpha: float = 0.01,
        *,
        min_period: float = 2,
        max_period: float | None = None,
        model: str = "auto",
        pattern: str = "auto",
        window: Any = None,
        memory: Any = None,
    ) -> None:
        self.alpha = alpha
        self.min_period = min_period
        self.max_period = max_period
        self.model = model
        self.pattern = pattern
        self.window = window
        self.memory = memory
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"alpha": 0.5}]


class PeriodogramTest(BaseDetector):
    """A test of the detrended periodogram against white noise.

    Parameters
    ----------
    test : {"fisher", "siegel"}, default "fisher"
        Fisher's test gives one period, Siegel's up to ten.
    alpha : float, default 0.01
        The false-alarm rate on white noise.
    robust : bool, default False
        Use the Huber periodogram.
    acf_check : bool, default False
        Keep only periods on a hill of the autocorrelation, and move them to its top.
    min_period, max_period : number, optional
        The range to search, in steps.
    model : {"auto", "additive", "multiplicative"}, default "auto"
        How `transform` removes the seasons; "auto" divides if they grow with the level.
    pattern : {"auto", "fixed"}, default "auto"
        With "auto", what `transform` removes may change over time, and the future gets the latest.
    window : int, Timedelta or str, optional
        Keep and fit only the latest so many steps, or so much time, such as "30D".
    memory : str, path or joblib.Memory, optional
        Where to cache fits, so that the same data and settings are fitted once, as in a search.

    Examples
    --------
    >>> from sktime.datasets import load_airline
    >>> from sktime_period import PeriodogramTest
    >>> PeriodogramTest(test="siegel").fit(load_airline()).sp_
    12
    """

    _method = "periodogram_test"

    def __init__(
        self,
        test: str = "fisher",
        *,
        alpha: float = 0.01,
        robust: bool = False,
        acf_check: bool = False,
        min_period: float = 2,
        max_period: float | None = None,
        model: str = "auto",
        pattern: str = "auto",
        window: Any = None,
        memory: Any = None,
    ) -> None:
        self.test = test
        self.alpha = alpha
        self.robust = robust
        self.acf_check = acf_check
        self.min_period = min_period
        self.max_period = max_period
        self.model = model
        self.pattern = pattern
        self.window = window
        self.memory = memory
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"test": "siegel", "robust": True, "alpha": 0.5}]


class SeasonLength(BaseDetector):
    """seasonLength: twice the typical distance between the zeros of a smoothed autocorrelation.

    It has no test, so it names a period for noise too.

    Parameters
    ----------
    min_period, max_period : number, optional
        The range in which an answer must lie, in steps.
    model : {"auto", "additive", "multiplicative"}, default "auto"
        How `transform` removes the seasons; "auto" divides if they grow with the level.
    pattern : {"auto", "fixed"}, default "auto"
        With "auto", what `transform` removes may change over time, and the future gets the latest.
    window : int, Timedelta or str, optional
        Keep and fit only the latest so many steps, or so much time, such as "30D".
    memory : str, path or joblib.Memory, optional
        Where to cache fits, so that the same data and settings are fitted once, as in a search.

    References
    ----------
    Toller and Kern (2017). Robust parameter-free season length detection in time series.

    Examples
    --------
    >>> import numpy as np
    >>> from sktime_period import SeasonLength
    >>> SeasonLength().fit(np.sin(np.arange(500) * 2 * np.pi / 40)).sp_
    40
    """

    _method = "season_length"

    def __init__(
        self,
        *,
        min_period: float = 2,
        max_period: float | None = None,
        model: str = "auto",
        pattern: str = "auto",
        window: Any = None,
        memory: Any = None,
    ) -> None:
        self.min_period = min_period
        self.max_period = max_period
        self.model = model
        self.pattern = pattern
        self.window = window
        self.memory = memory
        super().__init__()

    @classmethod
    def get_test_params(cls, parameter_set: str = "default") -> list[dict[str, Any]]:
        """Return the parameters for sktime's checks."""
        return [{}, {"model": "additive", "pattern": "fixed"}]
