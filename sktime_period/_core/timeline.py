"""What `detect_timeline` returns. Saved results name these classes: a new field needs a default."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

from sktime_period._core.input import Sample
from sktime_period._core.results import Season

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# A repr lists this many spells.
SHOWN = 4


@dataclass(frozen=True)
class Spell:
    """A season, with the times of the first and the last value that carry it."""

    season: Season
    start: Any
    end: Any


@dataclass(frozen=True, repr=False)
class Timeline:
    """When each season of one series ran.

    Attributes
    ----------
    method : str
        The method's name, as given to `detect_timeline`.
    spells : tuple of Spell
        By start, then by length. Each has a `season`, as in a `Detection`, and a `start` and an
        `end` in the series' own times, both included.

    Examples
    --------
    >>> from sktime_period import detect_timeline
    >>> detect_timeline([3, 9, 4, 1, 0] * 40 + [8, 1, 2] * 60)
    Timeline(5 from 0 to 199, 3 from 200 to 379, method='auto')
    """

    method: str
    spells: tuple[Spell, ...]
    _sample: Sample = field(compare=False)

    def to_frame(self) -> pd.DataFrame:
        """Return a row a spell: `period`, `length`, `calendar`, `start`, `end` and `strength`."""
        seasons = [spell.season for spell in self.spells]
        return pd.DataFrame(
            {
                "period": pd.Series([one.period for one in seasons], dtype="int64"),
                "length": pd.Series([one.length for one in seasons], dtype=float),
                "calendar": pd.Series([one.calendar for one in seasons], dtype=object),
                "start": pd.Series([spell.start for spell in self.spells]),
                "end": pd.Series([spell.end for spell in self.spells]),
                "strength": pd.Series([one.strength for one in seasons], dtype=float),
            }
        )

    def plot(self) -> "Figure":
        """Draw the series, and under it a bar for each spell.

        Returns
        -------
        matplotlib.figure.Figure
            Needs no screen; call `savefig` on it, or let a notebook show it.
        """
        # This import points up the layers, so that matplotlib loads only here.
        from sktime_period._plots.timeline import plot_timelines  # noqa: PLC0415

        return plot_timelines([("", self)])

    def __repr__(self) -> str:
        told = [f"{one.season.period} from {one.start} to {one.end}" for one in self.spells[:SHOWN]]
        told += [f"{len(self.spells) - SHOWN} more"] * (len(self.spells) > SHOWN)
        return f"Timeline({', '.join(told) or 'no season'}, method={self.method!r})"
