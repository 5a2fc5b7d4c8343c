"""What a method decided on: its curve over the periods, the lengths it weighed, and the answer."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from sktime_period._core.results import Detection, Evidence, Season
from sktime_period._plots.canvas import ACCENT, FAINT, INK, say, tidy

# A harmonic is marked if its peak has this share of the highest and stands out, up to this order.
NOTABLE = 0.08
MAX_ORDER = 8
# It is the highest point within this share of its period.
PEAK_WIDTH = 0.02
# Seasons whose odds differ by more than this factor get a logarithmic axis.
SPREAD = 10
_STEMS = {"others": (INK, 2.5), "multiples": ("#f2b79f", 2.5), "season": (ACCENT, 6)}


def draw_evidence(axes: Axes, detection: Detection) -> None:
    """Draw the curve, and mark the seasons and their harmonics."""
    evidence = detection._evidence
    if evidence is None or len(evidence.periods) == 0:
        say(
            axes,
            "no curve of evidence"
            if detection.seasons
            else "constant, straight or too short to search",
        )
        return
    is_scored = detection.method == "auto" and "score" in detection.details
    color = FAINT if is_scored else INK
    axes.plot(evidence.periods, evidence.scores, color=color, linewidth=0.9, label=evidence.label)
    axes.set(xscale="log", xlabel="period (steps)", ylabel=evidence.label)
    if evidence.log_scale and np.isfinite(evidence.scores).all() and evidence.scores.min() > 0:
        axes.set_yscale("log")
    wide = evidence.periods.max() > 300 * evidence.periods.min()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if wide else (1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda period, _: f"{period:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    for season in detection.seasons:
        axes.axvline(season.length, color=ACCENT, linestyle=":", linewidth=0.8, zorder=0)
        name = season.calendar or f"{season.length:.4g}"
        where = axes.get_xaxis_transform()
        axes.annotate(
            name,
            (season.length, 1),
            (3, -2),
            where,
            "offset points",
            color=ACCENT,
            va="top",
            weight="bold",
        )
    if "shares" not in detection.details:
        _mark_harmonics(axes, evidence, detection.seasons)
    if is_scored:
        _draw_scores(axes, detection)
    axes.margins(y=0.15)
    tidy(axes)


def _mark_harmonics(axes: Axes, evidence: Evidence, seasons: tuple[Season, ...]) -> None:
    marked = [season.length for season in seasons]
    peaks = []
    for season in sorted(seasons, key=lambda one: one.length):
        for order in range(2, MAX_ORDER + 1):
            length = season.length / order
            near = np.flatnonzero(np.abs(evidence.periods / length - 1) < PEAK_WIDTH)
            if len(near) == 0 or any(abs(length / other - 1) < PEAK_WIDTH for other in marked):
                continue
            top = near[evidence.scores[near].argmax()]
            if evidence.scores[top] > max(
                NOTABLE * evidence.scores.max(), 5 * np.median(evidence.scores)
            ):
                marked.append(length)
                peaks.append((evidence.periods[top], evidence.scores[top]))
                axes.annotate(
                    f"1/{order}",
                    peaks[-1],
                    (0, 4),
                    textcoords="offset points",
                    color=ACCENT,
                    ha="center",
                    size=7,
                )
    if peaks:
        axes.plot(
            *np.transpose(peaks),
            "o",
            color=ACCENT,
            fillstyle="none",
            markersize=3,
            label="harmonics",
        )


def _draw_scores(axes: Axes, detection: Detection) -> None:
    """Draw each length's log odds, from all its harmonics, on the scale of the curve's gains."""
    answers = {season.length for season in detection.seasons}
    scores: dict[float, float] = {}
    for candidate in detection.candidates:
        # A length this near an answer was a step on the way to it.
        if not any(0 < abs(candidate.length / answer - 1) < PEAK_WIDTH for answer in answers):
            scores.setdefault(candidate.length, candidate.score)
    kinds = {length: _kind(length, answers) for length in scores}
    for kind, (color, size) in _STEMS.items():
        if lengths := [length for length in scores if kinds[length] == kind]:
            heights = [scores[length] for length in lengths]
            axes.vlines(lengths, 0, heights, color=color, linewidth=size / 3)
            axes.plot(lengths, heights, "o", color=color, markersize=size, label=kind)
    heights = [scores[length] for length in answers if length in scores]
    if heights and max(heights) > SPREAD * max(min(heights), 1):
        axes.set_yscale("symlog", linthresh=SPREAD)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda odds, _: f"{odds:g}"))
    axes.set_ylabel("log odds")
    axes.legend(
        frameon=False,
        fontsize=7,
        ncols=5,
        loc="lower left",
        bbox_to_anchor=(0, 1),
        borderpad=0,
        columnspacing=1,
        handletextpad=0.3,
        handlelength=1.2,
    )


def _kind(length: float, answers: set[float]) -> str:
    if length in answers:
        return "season"
    counts = (length / answer for answer in answers)
    is_multiple = any(count > 1.5 and abs(count - round(count)) < PEAK_WIDTH for count in counts)
    return "multiples" if is_multiple else "others"
