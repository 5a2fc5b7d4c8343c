"""The files that the command writes: whole or not at all, and never over its input."""

import os
import shutil
import sys
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

import pandas as pd

from sktime_period._cli.report import Named
from sktime_period._cli.terminal import printable
from sktime_period._core.results import Detection

MAX_PLOTTED = 6
MAX_TITLE = 60
PLOT_FORMATS = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
# Programs would refuse or misread a CSV under such a name.
OTHER_FORMATS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet", ".feather", ".json")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def check_targets(source: str | None, plot: str | None, table: str | None) -> None:
    """Refuse, before any work, a place that cannot or must not be written."""
    targets = [Path(name) for name in (plot, table) if name is not None]
    if plot is not None and Path(plot).suffix.lower() not in PLOT_FORMATS:
        raise ValueError(f"--plot needs a name that ends in {', '.join(PLOT_FORMATS)}.")
    if table is not None and Path(table).suffix.lower() in OTHER_FORMATS:
        raise ValueError(
            f"--decompose writes CSV. Give --decompose {Path(table).with_suffix('.csv')}"
        )
    if len({target.resolve() for target in targets}) < len(targets):
        raise ValueError("--plot and --decompose name the same file.")
    for target in targets:
        if not target.resolve().parent.is_dir():
            raise ValueError(f"Cannot write {target}: its folder does not exist.")
        if target.exists() and not target.is_file():
            raise ValueError(f"Cannot write {target}: it is not a plain file.")
        if target.exists() and _is_source(target, source):
            raise ValueError(f"{target} is the input. Choose another name for the output.")


def _is_source(target: Path, source: str | None) -> bool:
    if source != "-":
        return source is not None and Path(source).exists() and target.samefile(source)
    try:
        return os.path.samestat(target.stat(), os.fstat(sys.stdin.fileno()))
    except (OSError, ValueError):
        return False


def write_all(writers: Mapping[str, Callable[[Path], None]]) -> None:
    """Write each file beside its place, and move them in only when all are complete."""
    drafts = {}
    try:
        for name, write in writers.items():
            target = Path(name).resolve()
            drafts[target] = target.with_name(f".{uuid.uuid4().hex}{Path(name).suffix}")
            try:
                _draft(write, drafts[target], target)
            except OSError as error:
                raise ValueError(f"Cannot write {name}: {error.strerror or error}.") from None
        for target, draft in drafts.items():
            draft.replace(target)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _draft(write: Callable[[Path], None], draft: Path, target: Path) -> None:
    """Write a draft, with the permissions of the file that it will replace."""
    if not target.exists():
        return write(draft)
    draft.touch(mode=0o600)  # the old file may be private
    write(draft)
    with suppress(OSError, AttributeError):  # only a member may keep the group; Windows has none
        os.chown(draft, -1, target.stat().st_gid)
    return shutil.copymode(target, draft)


def write_plot(analyses: Named, path: Path) -> None:
    """Draw the first few series."""
    from sktime_period._plots.detection import plot_detections  # noqa: PLC0415  (slow)
    from sktime_period._plots.timeline import plot_timelines  # noqa: PLC0415

    named = [(printable(name)[:MAX_TITLE], analysis) for name, analysis in analyses]
    timelines = [(name, one.timeline) for name, one in named if one.timeline][:MAX_PLOTTED]
    found = [(name, one.first) for name, one in named if isinstance(one.first, Detection)]
    figure = plot_timelines(timelines) if timelines else plot_detections(found[:MAX_PLOTTED])
    figure.savefig(path, dpi=110)


def write_components(analyses: Named, path: Path) -> None:
    """Write all series' components, one below the other."""
    tables = [
        analysis.components.rename_axis("time").reset_index().assign(series=_as_text(name))
        for name, analysis in analyses
        if analysis.components is not None
    ]
    table = pd.concat(tables)
    table = table[["series", *table.columns.drop("series")]]
    # Without the mark, Excel would garble names beyond ASCII.
    encoding = "utf-8" if all(name.isascii() for name, _ in analyses) else "utf-8-sig"
    table.to_csv(path, index=False, encoding=encoding)


def _as_text(name: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    return (
        f"'{name}"
        if name.startswith(_FORMULA_STARTS) or name.lstrip().startswith(_FORMULA_STARTS)
        else name
    )
