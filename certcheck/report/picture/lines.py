"""One window: its frame, and its trains, holes and faults."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.transforms import Bbox

from certcheck.report.picture import fonts
from certcheck.report.picture.labels import Label, write_labels
from certcheck.report.picture.styles import FAULT, FULL_WIDTH, GRID, STRESS, Pen, Rank, Styles
from certcheck.report.scene import Scene, Track
from certcheck.report.window import Place, Point, Span, Window

TEXT_SIZE = 9
_SIDE, _HEADROOM, _FOOT = 16, 26, 9  # points around the window, for marks and names
_OUTER = 0.3  # how far, in stations, the wait at an outer stands from its station
_TICK_GAP = 12  # points
_MOST_TICKS = 24
_HALO = 8
_RING = 34  # around a stressed train, which in a crowd may be a mere dot
EXTRA_WIDTH, EXTRA_HEIGHT = 2 * _SIDE, _HEADROOM + _FOOT

_STROKES = {"train": ("-", FULL_WIDTH), "outer": ("--", 0.8), "hole": (":", 1.4)}
_MARKS = {"start": ("o", 4), "entry": ("*", 10), "arrival": ("o", 5)}


def styles_for(axes: Axes, scene: Scene) -> Styles:
    """The pens that suit the room which the scene has."""
    return Styles(scene, axes.bbox.width / scene.stations.size)


def paint(axes: Axes, scene: Scene) -> int:
    """Draw the scene. Returns how many of its trains are left without a name."""
    _frame(axes, scene.window)
    styles = styles_for(axes, scene)
    sketch = _Sketch(scene.window)
    for hole in scene.holes:
        sketch.strokes[styles.of_chain(hole.chain), "hole"].append(scene.window.clip(hole.points))
    for track in scene.tracks:
        sketch.add(track, styles.of_track(track))
    sketch.paint(axes, styles.crowded)
    faults = [scene.window.place(Point(fault.station, fault.time)) for fault in scene.faults]
    _dots(axes, faults, marker="X", color=FAULT, ms=13, mec="white", zorder=15)
    marks = [*faults, *(place for places in sketch.marks.values() for place in places)]
    frame = axes.bbox
    bounds = Bbox.from_extents(frame.x0, frame.y0, frame.x1 + _SIDE, frame.y1)
    unfitted = write_labels(axes, sketch.labels, marks, bounds)
    return len(scene.tracks) - len(sketch.labels) + unfitted


class _Sketch:
    """Lines and marks, gathered by their pens: Matplotlib's time goes by the object."""

    def __init__(self, window: Window) -> None:
        self.window = window
        self.strokes: dict[tuple[Pen, str], list[list[Place]]] = defaultdict(list)
        self.marks: dict[tuple[Pen, str], list[Place]] = defaultdict(list)
        self.labels: list[Label] = []
        self.stressed: list[list[Place]] = []
        self.stressed_starts: list[Place] = []

    def add(self, track: Track, pen: Pen) -> None:
        window, start, end = self.window, track.points[0], track.points[-1]
        way = window.clip(track.points)
        self.strokes[pen, "train"].append(way)
        if pen.rank == Rank.CROWD:
            return
        if track.stressed:
            self.stressed.append(way)
            if window.holds(start):
                self.stressed_starts.append(window.place(start))
        if window.holds(start):
            self.marks[pen, "entry" if track.external else "start"].append(window.place(start))
            if track.external and start.time > 0 and pen.rank != Rank.FEATURED:
                self.strokes[pen, "outer"].append(self._wait_at_outer(start))
        if track.arrives and window.holds(end):
            self.marks[pen, "arrival"].append(window.place(end))
        anchor = window.first_place(track.points)
        self.labels.append(Label(track.name, anchor, pen, at_start=window.holds(start)))

    def _wait_at_outer(self, entry: Point) -> list[Place]:
        x, y = self.window.place(entry)
        since = -1 if self.window.times.first > 0 else 0
        return [Place(x - _OUTER, since), Place(x - _OUTER, y - 1), Place(x, y)]

    def paint(self, axes: Axes, crowded: bool) -> None:
        for (pen, kind), ways in self.strokes.items():
            dashes, width = _STROKES[kind]
            options = {"linestyles": dashes, "linewidths": width * pen.scale}
            _lines(axes, ways, colors=pen.colour, zorder=2 * pen.rank, **options)
        for (pen, kind), places in self.marks.items():
            marker, size = _MARKS[kind]
            face = "white" if kind == "arrival" else pen.colour
            layer = 2 * Rank.STRESSED + (1 if kind == "arrival" else 2)
            options = {"marker": marker, "ms": size * pen.scale**0.5, "mfc": face}
            _dots(axes, places, color=pen.colour, zorder=layer, **options)
        beneath = 2 * Rank.STRESSED - 1 if crowded else 1
        _lines(axes, self.stressed, colors=STRESS, lw=_HALO, capstyle="round", zorder=beneath)
        _dots(axes, self.stressed_starts, marker="o", color=STRESS, ms=13, zorder=beneath)
        if crowded:
            ring = {"marker": "o", "ms": _RING, "mfc": "none", "mew": 2, "clip_on": False}
            _dots(axes, self.stressed_starts, color=FAULT, zorder=beneath, **ring)


def _lines(axes: Axes, ways: list[list[Place]], **style: Any) -> None:
    if ways:
        axes.add_collection(LineCollection(ways, **style), autolim=False)


def _dots(axes: Axes, places: list[Place], **style: Any) -> None:
    if places:
        xs, ys = zip(*places, strict=True)
        axes.plot(xs, ys, ls="", scalex=False, scaley=False, **style)


def _frame(axes: Axes, window: Window) -> None:
    stations, times = window
    station_width = (axes.bbox.width - EXTRA_WIDTH) / max(stations.size - 1, 1)
    step_height = (axes.bbox.height - EXTRA_HEIGHT) / max(times.size - 1, 1)
    left, top = -_SIDE / station_width, -_HEADROOM / step_height
    axes.set_xlim(left, left + axes.bbox.width / station_width)
    axes.set_ylim(top + axes.bbox.height / step_height, top)
    across = fonts.width(str(stations.last), TEXT_SIZE) + _TICK_GAP
    number_axis(axes.xaxis, stations, across / station_width)
    number_axis(axes.yaxis, times, (TEXT_SIZE + _TICK_GAP / 2) / step_height)
    axes.grid(color=GRID)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def number_axis(axis: Axis, span: Span, least_step: float) -> None:
    """Ticks at round numbers, at least `least_step` apart, on an axis that starts at the span."""
    least_step = max(least_step, span.size / _MOST_TICKS)
    step = next(step for step in _round_numbers() if step >= least_step)
    first = span.first + -span.first % step
    numbers = range(first, span.last + 1, step) or [span.first]
    axis.set_ticks([number - span.first for number in numbers], [str(n) for n in numbers])


def _round_numbers() -> Iterator[int]:
    for exponent in count():
        for digit in (1, 2, 5):
            yield digit * 10**exponent
