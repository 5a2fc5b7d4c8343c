"""What the user settled about a file, and what was decided for them."""

import shlex
from dataclasses import dataclass, field, replace

# A line's number, and its cells.
Line = tuple[int, list[str]]
NONE = "none"
# With this among the codes of --missing, a cell or a row that cannot be read is a gap.
UNREADABLE = "unreadable"
# More rows than this share are no slips; nor are they totals, but a series of that name.
FEW_ROWS = 1 / 5
# What may be left to do about times that cannot be read.
IN_ORDER = "To take the rows in order, give --time none"


@dataclass
class Context:
    """The command's reading options, the notes on what was assumed, and the doubts.

    A doubt is an error that counts only if its reading is the one chosen.
    """

    time: str | None = None
    values: list[str] | None = None
    ids: list[str] | None = None
    count: str | None = None
    sum: str | None = None
    header: int | None = None  # 0 for none
    transpose: bool | None = None
    missing: list[str] | None = None
    sep: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    date_format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip_blank_rows: bool = False
    header_line: int = 0
    # The lines that are empty or do not fit. Without times, each is a missing value.
    gap_lines: list[int] = field(default_factory=list)
    # The orders of day and month between which a column's days alone do not decide.
    open_orders: tuple[str, ...] = ()
    # How to add up each series of amounts, should it show no season as it stands.
    sum_advice: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def codes(self) -> set[str]:
        """What --missing names, one by one."""
        given = self.missing or []
        return {code.strip() for text in given for code in (text, *text.split(","))}

    @property
    def unreadable_option(self) -> str:
        """The option that makes gaps of what cannot be read, and keeps the user's codes."""
        return f"--missing {shlex.quote(','.join([*(self.missing or []), UNREADABLE]))}"

    def note(self, message: str) -> None:
        """Remember something to tell the user, once."""
        if message not in self.notes:
            self.notes.append(message)

    def trial(self) -> "Context":
        """Return a context for a reading that may yet be discarded."""
        return replace(self, notes=[], doubts=[])

    def adopt(self, trial: "Context", cure: str = "") -> None:
        """Take over the notes of a chosen reading, or stop at its first doubt."""
        if trial.doubts:
            raise ValueError(f"{trial.doubts[0]} {cure}".strip())
        for note in trial.notes:
            self.note(note)
