"""A drawing as SVG. It has no ids and no style sheet, so any number can stand in one page."""

from collections.abc import Sequence
from html import escape

from certcheck.formats.pictures.shapes import (
    FONT,
    WHITE,
    XY,
    Areas,
    Caption,
    Dots,
    Drawing,
    Lines,
    flattened,
)
from certcheck.messages import printable

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def svg_element(drawing: Drawing) -> str:
    """The drawing for an HTML page, whose style gives it a size."""
    return _svg(drawing, "")


def svg_file(drawing: Drawing) -> str:
    """The drawing as a file of its own."""
    size = f'width="{drawing.width:.0f}pt" height="{drawing.height:.0f}pt"'
    return _svg(drawing, f' {size} xmlns="http://www.w3.org/2000/svg"') + "\n"


def _svg(drawing: Drawing, attributes: str) -> str:
    width, height = round(drawing.width), round(drawing.height)
    lines = [
        f'<svg viewBox="0 0 {width} {height}"{attributes} role="img"'
        f' aria-label="{_text(drawing.description)}" font-family="{FONT}, Verdana, sans-serif"'
        ' stroke-linejoin="round" stroke-linecap="round">',
        f'<rect width="{width}" height="{height}" fill="{WHITE}"/>',
    ]
    lines += (_element(x, y, shape) for x, y, shape in flattened(drawing.shapes))
    return "\n".join([*lines, "</svg>"])


def _element(x: float, y: float, shape: Lines | Areas | Dots | Caption) -> str:
    match shape:
        case Lines(ways, colour, width, dashes):
            path = "".join(_path(x, y, way) for way in ways)
            dashed = f' stroke-dasharray="{" ".join(map(str, dashes))}"' if dashes else ""
            stroke = f'stroke="{colour}" stroke-width="{width:.2g}"{dashed}'
            return f'<path d="{path}" fill="none" {stroke}/>'
        case Areas(outlines, fill, edge, opacity):
            path = "".join(f"{_path(x, y, outline)}Z" for outline in outlines)
            return f'<path d="{path}" {_paint(fill, edge)} fill-opacity="{opacity}"/>'
        case Dots(centres, radius, fill, edge):
            circle = '<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"/>'.format
            circles = "".join(circle(x + dx, y + dy, radius) for dx, dy in centres)
            return f"<g {_paint(fill, edge)}>{circles}</g>"
        case Caption(text=text, size=size, colour=colour, align=align):
            x, y = x + shape.baseline[0], y + shape.baseline[1]
            style = f'font-size="{size}" fill="{colour}" text-anchor="{_ANCHORS[align]}"'
            if shape.bold:
                style += ' font-weight="bold"'
            if shape.turned:
                style += f' transform="rotate(-90 {x:.1f} {y:.1f})"'
            return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{_text(text)}</text>'


def _path(x: float, y: float, points: Sequence[XY]) -> str:
    return "M" + " ".join([f"{x + dx:.1f},{y + dy:.1f}" for dx, dy in points])


def _paint(fill: str | None, edge: str | None) -> str:
    return f'fill="{fill or "none"}" stroke="{edge or "none"}"'


def _text(text: str) -> str:
    return escape(printable(text))
