"""The page: a title, the window, a close-up or a table of chains, and a legend.

All lengths are in points. The layout is worked out here, which takes one pass where Matplotlib's
own takes three, and lets names be placed before anything is drawn.
"""

import io
import logging
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from certcheck.report.picture import fonts, lines
from certcheck.report.picture.chain_table import ROW_HEIGHT, paint_chains
from certcheck.report.picture.lines import TEXT_SIZE
from certcheck.report.picture.styles import CHAINS, FAULT, INTERNAL, STRESS, Styles
from certcheck.report.scene import Scene

_INCH = 72
_PNG_DPI = 130
_STATION, _STEP = 26, 19  # the room for each, while the picture is small
_NARROWEST, _WIDEST, _LOWEST, _HIGHEST = 420, 940, 150, 680  # of the window
_HIGHEST_OVER_TABLE = 440
_CLOSE_UP = 250  # its width and height
_TITLE_SIZE, _LINE = 11, 15
_BELOW_AXES = 38  # for the numbers and the name of an axis
_RIGHT_MARGIN = 22
_LEGEND_COLUMN = 170


def full_picture(scene: Scene, kind: str) -> bytes:
    """The scene as a file of the kind `svg` or `png`."""
    with _settings(scene, kind, salt="certcheck"):
        return _saved(_page(scene), kind)


def small_svg(scene: Scene, salt: str) -> bytes:
    """A close-up by itself. The ids within it follow from `salt`."""
    with _settings(scene, "svg", salt):
        left = _left_margin(scene)
        height = min(_CLOSE_UP, lines.EXTRA_HEIGHT + _STEP * max(scene.times.size, 3))
        bottom = 2 * _LINE + _BELOW_AXES
        figure = _figure(left + _CLOSE_UP + _RIGHT_MARGIN, bottom + height + 2)
        axes = _window(figure, left, bottom, _CLOSE_UP, height)
        lines.paint(axes, scene)
        _legend(figure, _keys(scene, lines.styles_for(axes, scene), brief=True), columns=3)
        return _saved(figure, "svg")


@contextmanager
def _settings(scene: Scene, kind: str, salt: str) -> Iterator[None]:
    """Matplotlib's defaults, whatever the user's own are, with names kept as plain text."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    families = [fonts.MAIN, "sans-serif"]
    if kind == "png":
        rows = [track for tracks in scene.featured.values() for track in tracks]
        names = [track.name for track in (*scene.tracks, *rows)]
        families = fonts.families_for("".join([scene.title, *names]))
    ours = {
        "svg.fonttype": "none",
        "svg.hashsalt": salt,
        "text.parse_math": False,
        "font.size": TEXT_SIZE,
        "font.family": families,
        "font.sans-serif": [fonts.MAIN],
    }
    with matplotlib.style.context(["default", ours]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def _page(scene: Scene) -> Figure:
    left = _left_margin(scene)
    width = min(max(lines.EXTRA_WIDTH + _STATION * scene.stations.size, _NARROWEST), _WIDEST)
    highest = _HIGHEST_OVER_TABLE if scene.featured else _HIGHEST
    height = min(max(lines.EXTRA_HEIGHT + _STEP * scene.times.size, _LOWEST), highest)
    page_width = left + width + _RIGHT_MARGIN
    if scene.close_up:
        height = max(height, _CLOSE_UP + _LINE)
        page_width += _left_margin(scene.close_up) + _CLOSE_UP + _RIGHT_MARGIN
    styles = Styles(scene, width / scene.stations.size)
    keys, columns = _keys(scene, styles, brief=False), int(page_width // _LEGEND_COLUMN)
    legend_height = _LINE * (ceil(len(keys) / columns) + 1)
    table_height = ROW_HEIGHT * len(scene.featured)
    bottom = legend_height + _BELOW_AXES
    if scene.featured:
        bottom += table_height + _BELOW_AXES + _LINE
    title = _wrapped(scene.title, page_width - left - _RIGHT_MARGIN)
    top = bottom + height
    figure = _figure(page_width, top + _LINE * (len(title) + 1.6))

    axes = _window(figure, left, bottom, width, height)
    unnamed = lines.paint(axes, scene)
    remarks = [scene.remark] if scene.remark else []
    if unnamed:
        remarks.append(f"no room for the names of {unnamed:,} of the trains")
    _text(figure, left, top + 4, "; ".join(remarks), color=INTERNAL, size=TEXT_SIZE - 1)
    _text(figure, left, top + _LINE + 2, "\n".join(title), weight="bold", size=_TITLE_SIZE)
    if scene.close_up:
        its_left = page_width - _CLOSE_UP - _RIGHT_MARGIN
        its_axes = _window(figure, its_left, top - _CLOSE_UP - _LINE, _CLOSE_UP, _CLOSE_UP)
        _text(figure, its_left, top - _LINE + 4, "close-up", weight="bold")
        lines.paint(its_axes, scene.close_up)
    if scene.featured:
        table = _axes(figure, left, legend_height + _BELOW_AXES, width, table_height)
        paint_chains(table, scene, styles)
    _legend(figure, keys, columns)
    return figure


def _left_margin(scene: Scene) -> float:
    return fonts.width(str(scene.times.last), TEXT_SIZE) + 2 * _LINE


def _wrapped(title: str, room: float) -> list[str]:
    needed = fonts.width(title, _TITLE_SIZE) * fonts.BOLD
    return textwrap.wrap(title, int(len(title) * room / needed))


def _figure(width: float, height: float) -> Figure:
    """At this resolution a pixel is a point, until the figure is saved."""
    return Figure((width / _INCH, height / _INCH), dpi=_INCH)


def _axes(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    across, up = figure.bbox.size
    return figure.add_axes((left / across, bottom / up, width / across, height / up))


def _window(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    axes = _axes(figure, left, bottom, width, height)
    axes.set(xlabel="station", ylabel="time")
    return axes


def _text(figure: Figure, left: float, bottom: float, text: str, **style: Any) -> None:
    across, up = figure.bbox.size
    figure.text(left / across, bottom / up, text, va="bottom", **style)


def _keys(scene: Scene, styles: Styles, brief: bool) -> list[Line2D]:
    def key(label: str, colour: str, **style: Any) -> Line2D:
        return Line2D([], [], label=label, color=colour, **style)

    internal, external = styles.of_kind(external=False), styles.of_kind(external=True)
    inside = "internal" if brief else "internal train (upright: waiting)"
    outside = "external" if brief else "external train, from its entry"
    keys = [
        key(inside, internal.colour, marker="o", ms=4),
        key(outside, external.colour, marker="*", ms=10),
        key("at the outer" if brief else "wait at the outer", external.colour, ls="--", lw=0.8),
        key("arrival", INTERNAL, marker="o", mfc="white", ls=""),
    ]
    if any(track.stressed for track in scene.tracks):
        keys.append(key(scene.stress, STRESS, lw=8))
    if scene.holes:
        keys.append(key("hole (a colour for each chain)", CHAINS[1], ls=":"))
    if scene.faults:
        keys.append(key("rule broken", FAULT, marker="X", ms=10, ls=""))
    return keys


def _legend(figure: Figure, keys: list[Line2D], columns: int) -> None:
    figure.legend(handles=keys, loc="lower center", ncols=columns, frameon=False, borderaxespad=0)


def _saved(figure: Figure, kind: str) -> bytes:
    out = io.BytesIO()
    undated = {"Date": None} if kind == "svg" else {}
    figure.savefig(out, format=kind, dpi=_PNG_DPI, metadata=undated)
    return out.getvalue()
