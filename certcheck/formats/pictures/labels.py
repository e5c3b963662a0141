"""Trains' names, placed so that none covers another."""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from certcheck.formats.pictures.frame import Box
from certcheck.formats.pictures.shapes import (
    SMALL_TEXT,
    WHITE,
    XY,
    Areas,
    Caption,
    Shape,
    rectangle,
    text_width,
)

_HEIGHT = 9  # of a name's box
_GAP = 6  # between the box and its train
_MARK = 4  # half the width of a mark, which no name may cover
_MOST_TRIED = 600  # more would not fit on the largest picture


class Placing(Enum):
    """Where a name would best stand, from its anchor."""

    ABOVE = auto()
    BESIDE = auto()
    UPON = auto()  # beside a line, it would lie on the next train's


class Label(NamedTuple):
    """A name. One that is `needed` is written even where it covers something."""

    text: str
    anchor: XY
    colour: str
    placing: Placing
    bold: bool = False
    needed: bool = False


def labelled(labels: Sequence[Label], marks: Sequence[XY], bounds: Box) -> tuple[list[Shape], int]:
    """Those that fit within `bounds`, the most important first, and how many they are."""
    marked = [Box(x - _MARK, y - _MARK, x + _MARK, y + _MARK) for x, y in marks]
    taken: list[Box] = []
    captions = []
    for label in sorted(labels, key=lambda label: (not label.needed, not label.bold))[:_MOST_TRIED]:
        boxes = [box for box in _boxes(label) if bounds.holds(box[:2]) and bounds.holds(box[2:])]
        unnamed = [box for box in boxes if not any(map(box.overlaps, taken))]
        box = next((box for box in unnamed if not any(map(box.overlaps, marked))), None)
        if box is None and label.needed:
            box = next(iter(unnamed + boxes), None)
        if box is not None:
            taken.append(box)
            x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
            captions.append(Caption(label.text, x, y, SMALL_TEXT, label.colour, bold=label.bold))
    backing = Areas([rectangle(*box) for box in taken], WHITE, opacity=0.8)
    return [backing, *captions], len(captions)


def _boxes(label: Label) -> Iterator[Box]:
    """The places for a name, the best first. Above their anchors, names stand in two rows."""
    (x, y), width = label.anchor, text_width(label.text, SMALL_TEXT, label.bold) + 2

    def box(left: float, bottom: float) -> Box:
        return Box(left, bottom - _HEIGHT, left + width, bottom)

    if label.placing is Placing.UPON:
        yield box(x - width / 2, y + _HEIGHT / 2)
        yield box(x - _GAP, y + _HEIGHT / 2)
        yield box(x + _GAP - width, y + _HEIGHT / 2)
        return
    if label.placing is Placing.ABOVE:
        yield box(x - width / 2, y - _GAP)
        yield box(x - width / 2, y - _GAP - _HEIGHT)
        yield box(x, y - _GAP)
        yield box(x - width, y - _GAP)
    yield box(x + _GAP, y + 1)
    yield box(x - _GAP - width, y + _HEIGHT - 1)
    yield box(x - _GAP - width, y + 1)
    yield box(x - width / 2, y - _GAP)
    yield box(x - width / 2, y + _GAP + _HEIGHT)
