"""How a series is to be decomposed."""

from dataclasses import dataclass

from sktime_period._core.checks import check_choice, check_flag, check_number

MAX_DEGREE = 20


@dataclass(frozen=True)
class Settings:
    """The options of `decompose`, with windows in the units of the times."""

    trend: str = "local_linear"
    season: str = "harmonic"
    window: float | None = None
    degree: int = 2
    nearness: float = 0.125
    season_window: float | str | None = None
    robust: bool = False
    causal: bool = False
    max_iter: int = 200

    def __post_init__(self) -> None:
        check_choice("trend", self.trend, ("local_linear", "moving_average", "polynomial"))
        check_choice("season", self.season, ("harmonic", "average"))
        check_number("degree", self.degree, at_least=0, at_most=MAX_DEGREE, whole=True)
        check_number("nearness", self.nearness, at_least=0, at_most=1)
        check_flag("robust", self.robust)
        check_flag("causal", self.causal)
        check_number("max_iter", self.max_iter, at_least=1, whole=True)
        if self.causal and self.trend != "local_linear":
            raise ValueError("causal=True needs trend='local_linear', which has a one-sided form.")
        if self.follows and self.season != "harmonic":
            raise ValueError("season_window='auto' needs season='harmonic'. Or give it a width.")

    @property
    def follows(self) -> bool:
        """Whether the data choose how fast the seasons change."""
        return isinstance(self.season_window, str) and self.season_window == "auto"

    @property
    def season_width(self) -> float | None:
        """The width of the seasons' rolling windows, if one was given."""
        return None if isinstance(self.season_window, str) else self.season_window
