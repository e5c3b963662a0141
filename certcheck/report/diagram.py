"""A scene as SVG or PNG, by Matplotlib: stations run to the right and time runs down."""

import io
import warnings
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from certcheck.report.scene import Point, Scene, Track

_INTERNAL, _EXTERNAL, _STRESS, _FAULT = "#7a828c", "#0072b2", "#ffd84d", "#d7191c"
_CHAINS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#7b3294", "#56b4e9", "#8c510a")
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "certcheck",
    "text.parse_math": False,
    "text.usetex": False,
    "font.size": 9,
}
_LABELLED = 130  # with more trains than this, only the stressed ones are named


def render(scene: Scene, kind: str) -> bytes:
    """The content of the picture's file."""
    width, height = (last - first + 1 for first, last in (scene.stations, scene.times))
    out = io.BytesIO()
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        size = min(15, max(7, 2 + width * 0.36)), min(12, max(3.8, 1.8 + height * 0.27))
        figure = Figure(size, layout="constrained")
        axes = figure.add_subplot()
        _frame(axes, scene, width, height)
        for chain, points in scene.holes:
            axes.plot(*_xy(scene, points), color=_CHAINS[chain % len(_CHAINS)], ls=":", lw=1.3)
        for track in scene.tracks:
            _track(axes, scene, track)
        for fault in scene.faults:
            place = _xy(scene, [(fault.station, fault.time)])
            axes.plot(*place, "X", color=_FAULT, ms=13, mec="white", zorder=6)
        figure.legend(handles=_legend(scene), loc="outside lower center", ncols=3, frameon=False)
        undated = {"Date": None} if kind == "svg" else {}
        figure.savefig(out, format=kind, dpi=130, metadata=undated, bbox_inches="tight")
    return out.getvalue()


def _xy(scene: Scene, points: Sequence[Point]) -> tuple[list[int], list[int]]:
    """Places count from the window's corner, so that large numbers lose no precision."""
    return [s - scene.stations[0] for s, _ in points], [t - scene.times[0] for _, t in points]


def _frame(axes: Axes, scene: Scene, width: int, height: int) -> None:
    axes.set(xlim=(-0.8, width - 0.3), ylim=(height - 0.4, -0.9), xlabel="station", ylabel="time")
    axes.set_title(scene.title, loc="left", fontweight="bold")
    for axis, (first, last) in ((axes.xaxis, scene.stations), (axes.yaxis, scene.times)):
        ticks = 24 if last < 1000 else 6
        axis.set_major_locator(MaxNLocator(ticks, integer=True, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(lambda x, _, first=first: str(first + round(x))))
    axes.grid(color="#e8eaed")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _track(axes: Axes, scene: Scene, track: Track) -> None:
    xs, ys = _xy(scene, track.points)
    colour = _EXTERNAL if track.external else _INTERNAL
    if track.chain is not None:
        colour = _CHAINS[track.chain % len(_CHAINS)]
    if track.stressed:
        axes.plot(xs, ys, color=_STRESS, lw=8, solid_capstyle="round", zorder=1)
        axes.plot(xs[:1], ys[:1], "o", color=_STRESS, ms=13, zorder=1)
    axes.plot(xs, ys, color=colour, lw=1.8)
    if track.external and ys[0] + scene.times[0] > 0:  # the wait at the outer, and the entry
        outer = [xs[0] - 0.3, xs[0] - 0.3, xs[0]], [-scene.times[0], ys[0] - 1, ys[0]]
        axes.plot(*outer, color=colour, lw=0.8, ls="--")
    axes.plot(
        xs[:1],
        ys[:1],
        "*" if track.external else "o",
        color=colour,
        ms=10 if track.external else 4,
        zorder=4,
    )
    if track.arrives:
        axes.plot(xs[-1:], ys[-1:], "o", color=colour, mfc="white", ms=5, zorder=3)
    if track.stressed or len(scene.tracks) <= _LABELLED:
        _label(axes, track, list(zip(xs, ys, strict=True)), colour)


def _label(axes: Axes, track: Track, points: list[Point], colour: str) -> None:
    """The name goes where the train starts or, if that is out of sight, where it comes into it."""
    for (x, y), (next_x, next_y) in pairwise(points):
        ahead = max(0, -y, -x if next_x > x else 0)
        if next_x >= 0 and y + ahead <= next_y:
            beside = track.external and (x, y + ahead) == points[0]
            axes.annotate(
                track.name,
                (x + ahead * (next_x > x), y + ahead),
                (7, 1) if beside else (0, 7),
                textcoords="offset points",
                ha="left" if beside else "center",
                color=colour,
                size=7.5,
                zorder=7,
            )
            return


def _legend(scene: Scene) -> list[Line2D]:
    def key(label: str, colour: str, **style: Any) -> Line2D:
        return Line2D([], [], label=label, color=colour, **style)

    keys = [
        key("internal train (upright: waiting)", _INTERNAL, marker="o", ms=4),
        key("external train, from its entry", _EXTERNAL, marker="*", ms=10),
        key("wait at the outer", _EXTERNAL, ls="--", lw=0.8),
        key("arrival", _INTERNAL, marker="o", mfc="white", ls=""),
    ]
    keys += [key(scene.stress, _STRESS, lw=8)] * bool(scene.stress)
    keys += [key("hole (a colour for each chain)", _CHAINS[1], ls=":")] * bool(scene.holes)
    return keys + [key("rule broken", _FAULT, marker="X", ms=10, ls="")] * bool(scene.faults)
