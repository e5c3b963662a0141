"""An in-comb's scene as shapes: stations run to the right, and time runs down."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto

from certcheck.formats.pictures.frame import Axis, Box, framed
from certcheck.formats.pictures.labels import Label, Placing, labelled
from certcheck.formats.pictures.page import (
    FAULT_KEY,
    MARKED_KEY,
    SAMPLE,
    Figure,
    in_column,
    in_row,
    paragraph,
)
from certcheck.formats.pictures.shapes import (
    GREY,
    INK,
    PALETTE,
    RED,
    SMALL_TEXT,
    WHITE,
    XY,
    YELLOW,
    Areas,
    Caption,
    Dots,
    Drawing,
    Lines,
    Shape,
    crosses,
    rectangle,
    stars,
    text_width,
)
from certcheck.models.incomb.pens import FULL_WIDTH, Pen, Pens, Prominence
from certcheck.models.incomb.scene import Scene, Trajectory

_STATION, _STEP = 26, 19  # the room for each, while the picture is small
_NARROWEST, _WIDEST, _LOWEST, _HIGHEST = 420, 940, 150, 680  # of the window
_HIGHEST_OVER_TABLE = 440
_CLOSE_UP = 250  # its width and height
_SIDE, _HEADROOM, _FOOT = 16, 26, 9  # around the window, for marks and names
_OUTER = 0.3  # how far, in stations, the wait at an outer stands from its station
_RING = 17  # around a marked train, which in a crowd may be a mere dot
_ROW, _BAR = 17, 14  # the heights in the table of chains
_MOST_BARS = 400  # in a row; with more, their edges would hide them


class _Layer(Enum):
    """What a pen draws, in the order of painting."""

    HOLE = auto()
    WAIT = auto()
    TRAIN = auto()
    ARRIVAL = auto()
    START = auto()
    ENTRY = auto()


_STROKES = {
    _Layer.TRAIN: (FULL_WIDTH, ()),
    _Layer.WAIT: (0.8, (2.5, 2)),
    _Layer.HOLE: (1.4, (0.3, 3.2)),
}


def diagram(scene: Scene, small: bool) -> Figure:
    """The window, with any close-up beside it and any table of chains below it."""
    width = min(max(2 * _SIDE + _STATION * scene.stations.size, _NARROWEST), _WIDEST)
    height = _HEADROOM + _FOOT + _STEP * max(scene.times.size, 3)
    if small:
        sketch = _Sketch(scene, _CLOSE_UP, min(height, _CLOSE_UP))
    else:
        highest = _HIGHEST_OVER_TABLE if scene.featured else _HIGHEST
        sketch = _Sketch(scene, width, min(max(height, _LOWEST), highest))
    body, named = sketch.drawing()
    remarks = list(scene.remarks)
    if unnamed := len(scene.tracks) - named:
        remarks.append(f"no room for the names of {unnamed:,} of the trains")
    if scene.close_up:
        close_up, _ = _Sketch(scene.close_up, _CLOSE_UP, _CLOSE_UP).drawing()
        heading = paragraph("close-up", close_up.width, colour=INK, bold=True)
        body = in_row([body, in_column([heading, close_up])])
    if scene.featured:
        body = in_column([body, _table_of_chains(scene, sketch.pens, width)])
    return Figure(scene.title, body, _keys(scene, sketch.pens, small), remarks, scene.times)


class _Sketch:
    """One window's lines and marks, gathered by their pens."""

    def __init__(self, scene: Scene, width: float, height: float) -> None:
        self.scene, self.pens = scene, Pens(scene, width / scene.stations.size)
        self.across = Axis("station", *scene.stations, width, (_SIDE, _SIDE))
        self.down = Axis("time", *scene.times, height, (_HEADROOM, _FOOT))
        self.frame = Box(0, _HEADROOM / 2, width, height)
        self.window = Box(
            _SIDE - 0.01, _HEADROOM - 0.01, width - _SIDE + 0.01, height - _FOOT + 0.01
        )
        self.ways: dict[tuple[Pen, _Layer], list[list[XY]]] = defaultdict(list)
        self.marks: dict[tuple[Pen, _Layer], list[XY]] = defaultdict(list)
        self.labels: list[Label] = []
        for hole in scene.holes:
            way = self._placed(hole.points)
            self.ways[self.pens.of_chain(hole.chain), _Layer.HOLE] += self.frame.clip(way)
        for track in scene.tracks:
            self._add(track, self.pens.of_track(track))

    def _placed(self, points: Sequence[XY]) -> list[XY]:
        return [(self.across.at(station), self.down.at(time)) for station, time in points]

    def _add(self, track: Trajectory, pen: Pen) -> None:
        way = self._placed(track.points)
        self.ways[pen, _Layer.TRAIN] += self.frame.clip(way)
        if pen.prominence == Prominence.CROWD:
            return
        station, time = track.points[0]
        if self.window.holds(way[0]):
            anchor, placing = way[0], Placing.BESIDE
            if time == self.scene.times.first:
                placing = Placing.ABOVE
            self.marks[pen, _Layer.ENTRY if track.external else _Layer.START].append(anchor)
            if track.external and time > 0 and pen.prominence != Prominence.FEATURED:
                wait = [(station - _OUTER, 0), (station - _OUTER, time - 1), (station, time)]
                self.ways[pen, _Layer.WAIT] += self.frame.clip(self._placed(wait))
        else:
            anchor, placing = (self.window.clip(way) or [way])[0][0], Placing.UPON
        if track.arrives and self.window.holds(way[-1]):
            self.marks[pen, _Layer.ARRIVAL].append(way[-1])
        bold = pen.prominence >= Prominence.FEATURED
        self.labels.append(Label(track.name, anchor, pen.colour, placing, bold, track.marked))

    def drawing(self) -> tuple[Drawing, int]:
        """The window in its frame, and how many of its trains are named."""
        lines: list[Shape] = []
        for pen, part in sorted(self.ways, key=lambda key: (key[0].prominence, key[1].value)):
            if pen.prominence == Prominence.MARKED:
                continue
            lines.append(_stroke(self.ways[pen, part], pen, part))
        halo = list(self._halo())
        shapes = [*lines, *halo] if self.pens.crowded else [*halo, *lines]
        for (pen, part), ways in self.ways.items():
            if pen.prominence == Prominence.MARKED:
                shapes.append(_stroke(ways, pen, part))
        for pen, part in sorted(self.marks, key=lambda key: key[1].value):
            shapes.append(_mark(self.marks[pen, part], pen, part))
        faults = self._placed(self.scene.faults)
        marks = [*faults, *(place for places in self.marks.values() for place in places)]
        bounds = Box(0, 0, self.frame.right + _SIDE, self.frame.bottom)
        names, count = labelled(self.labels, marks, bounds)
        return framed(self.across, self.down, [*shapes, *crosses(faults), *names]), count

    def _halo(self) -> Iterator[Shape]:
        for track in self.scene.tracks:
            if track.marked:
                way = self._placed(track.points)
                start = [*filter(self.window.holds, way[:1])]
                yield from (Lines(self.frame.clip(way), YELLOW, 8), Dots(start, 7, YELLOW))
                if self.pens.crowded:
                    yield Dots(start, _RING, None, RED)


def _stroke(ways: Sequence[Sequence[XY]], pen: Pen, part: _Layer) -> Shape:
    width, dashes = _STROKES[part]
    return Lines(ways, pen.colour, width * pen.scale, dashes)


def _mark(places: Sequence[XY], pen: Pen, part: _Layer) -> Shape:
    size = pen.scale**0.5
    if part is _Layer.ENTRY:
        return stars(places, 6 * size, pen.colour)
    return Dots(places, 2.4 * size, WHITE if part is _Layer.ARRIVAL else pen.colour, pen.colour)


def _keys(scene: Scene, pens: Pens, brief: bool) -> dict[str, Sequence[Shape]]:
    def train(pen: Pen, mark: _Layer) -> list[Shape]:
        return [_stroke([SAMPLE], pen, _Layer.TRAIN), _mark([(0, 0)], pen, mark)]

    internal, external = (pens.of_kind(kind)._replace(scale=1) for kind in (False, True))
    keys: dict[str, Sequence[Shape]] = {
        "internal" if brief else "internal train (upright: waiting)": train(internal, _Layer.START),
        "external" if brief else "external train, from its entry": train(external, _Layer.ENTRY),
        "at the outer" if brief else "wait at the outer": [
            _stroke([SAMPLE], external, _Layer.WAIT)
        ],
        "arrival": [_mark([(0, 0)], internal._replace(colour=GREY), _Layer.ARRIVAL)],
    }
    if any(track.marked for track in scene.tracks):
        keys[scene.why_marked] = MARKED_KEY
    if scene.holes:
        hole = _stroke([SAMPLE], internal._replace(colour=PALETTE[1]), _Layer.HOLE)
        keys["hole (a colour for each chain)"] = [hole]
    return keys | FAULT_KEY if scene.faults else keys


def _table_of_chains(scene: Scene, pens: Pens, width: float) -> Drawing:
    """A row of bars for each featured chain, from which a partition can be read off."""
    chains = scene.featured
    first = min(tracks[0].points[0].time for tracks in chains.values()) - 1
    last = max(tracks[-1].points[-1].time for tracks in chains.values())
    across = Axis("time; each bar is a train, with its path length", first, last, width)
    numbers: dict[float, str] = {row: str(row + 1) for row in range(len(chains))}
    down = Axis("chain", -0.5, len(chains) - 0.5, _ROW * len(chains), names=numbers)
    shapes: list[Shape] = []
    for row, (number, tracks) in enumerate(chains.items()):
        bars, captions, y = [], [], down.at(row)
        for track in tracks:
            left, right = across.at(track.points[0].time - 1), across.at(track.points[-1].time)
            bars.append(rectangle(left, y - _BAR / 2, right, y + _BAR / 2))
            texts = (f"{track.name} ({track.length})", str(track.length))
            fitting = (text for text in texts if text_width(text, SMALL_TEXT) < right - left - 2)
            captions.append(Caption(next(fitting, ""), (left + right) / 2, y, SMALL_TEXT, WHITE))
        edge = WHITE if len(bars) <= _MOST_BARS else None
        shapes += [Areas(bars, pens.of_chain(number).colour, edge), *captions]
    return framed(across, down, shapes)
