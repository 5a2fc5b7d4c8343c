"""What the user settled about a file, and what was decided for them."""

from dataclasses import dataclass, field


@dataclass
class Context:
    """The command's reading options, and the notes that say what was assumed."""

    time: str | None = None
    values: list[str] | None = None
    ids: list[str] | None = None
    sep: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    date_format: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip_blank_rows: bool = False
    notes: list[str] = field(default_factory=list)

    def note(self, message: str) -> None:
        """Remember something to tell the user, once."""
        if message not in self.notes:
            self.notes.append(message)
