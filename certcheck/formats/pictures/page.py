"""A page: figures side by side, each under its title, and one legend below them."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from certcheck.formats.pictures.shapes import (
    GREY,
    INK,
    TEXT_SIZE,
    XY,
    YELLOW,
    Caption,
    Drawing,
    Inset,
    Lines,
    Shape,
    crosses,
    text_width,
)
from certcheck.formats.pictures.view import Extent
from certcheck.messages import printable

SAMPLE: list[XY] = [(-9, 0), (9, 0)]  # the line that a key of the legend shows
MARKED_KEY: list[Shape] = [Lines([SAMPLE], YELLOW, 8)]
FAULT_KEY = {"rule broken": crosses([(0, 0)], 3.5)}

_TITLE_SIZE, _LINE, _MARGIN = 11, 15, 10
_KEY_WIDTH = 28


class Figure(NamedTuple):
    """A picture without its title and legend. Each key's shapes lie around (0, 0).

    `remarks` say what is left out, and `times` which are shown.
    """

    title: str
    body: Drawing
    keys: Mapping[str, Sequence[Shape]]
    remarks: Sequence[str] = ()
    times: Extent | None = None


def page(*figures: Figure, title: str | None = None) -> Drawing:
    """The whole picture. A `title` replaces a lone figure's own, and stands above those of several.

    With an empty one there is no heading at all, as for a picture that has a caption.
    """
    description = title or "; ".join(figure.title for figure in figures)
    if title and len(figures) == 1:
        figures, title = (figures[0]._replace(title=title),), None
    headings = [Drawing(0, 0, []) if title == "" else _heading(figure) for figure in figures]
    top = max(heading.height for heading in headings)
    pairs = zip(headings, figures, strict=True)
    body = in_row([in_column([heading._replace(height=top), f.body]) for heading, f in pairs])
    overall = paragraph(title or "", body.width, _TITLE_SIZE + 2, INK, bold=True)
    keys = {text: sample for figure in figures for text, sample in figure.keys.items()}
    return in_column([overall, body, _legend(keys, body.width)])._replace(description=description)


def in_row(parts: Sequence[Drawing]) -> Drawing:
    """The drawings from left to right."""
    shapes, width = [], 0.0
    for part in parts:
        shapes.append(Inset(width, 0, part.shapes))
        width += part.width
    return Drawing(width, max(part.height for part in parts), shapes)


def in_column(parts: Sequence[Drawing]) -> Drawing:
    """The drawings from top to bottom."""
    shapes, height = [], 0.0
    for part in parts:
        shapes.append(Inset(0, height, part.shapes))
        height += part.height
    return Drawing(max(part.width for part in parts), height, shapes)


def paragraph(
    text: str, width: float, size: float = TEXT_SIZE, colour: str = GREY, bold: bool = False
) -> Drawing:
    """A text in as many lines as it needs."""
    text, leading = printable(text), size + 4
    letters = len(text) * (width - 2 * _MARGIN) / (text_width(text, size, bold) or 1)
    lines = textwrap.wrap(text, max(int(letters), 1))
    captions = [
        Caption(line, _MARGIN, (n + 0.5) * leading, size, colour, "left", bold)
        for n, line in enumerate(lines)
    ]
    return Drawing(width, len(lines) * leading, captions)


def _heading(figure: Figure) -> Drawing:
    width, gap = figure.body.width, Drawing(0, 4, [])
    title = paragraph(figure.title, width, _TITLE_SIZE, INK, bold=True)
    return in_column([gap, title, paragraph("; ".join(figure.remarks), width, TEXT_SIZE - 1), gap])


def _legend(keys: Mapping[str, Sequence[Shape]], width: float) -> Drawing:
    """The keys run on as the words of a text do."""
    shapes: list[Shape] = []
    x, y = float(_MARGIN), _LINE / 2
    for text, sample in keys.items():
        needed = _KEY_WIDTH + text_width(text)
        if x + needed > width and shapes:
            x, y = _MARGIN, y + _LINE
        caption = Caption(text, _KEY_WIDTH / 2 + 2, 0, align="left")
        shapes.append(Inset(x + _KEY_WIDTH / 2 - 2, y, [*sample, caption]))
        x += needed + _LINE
    return Drawing(width, y + _LINE if keys else 0, shapes)
