"""A drawing as PNG or PDF, by Matplotlib."""

import io
import logging
import warnings
from collections.abc import Iterator
from contextlib import suppress

import matplotlib.style
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from certcheck.formats.pictures.shapes import FONT, Areas, Caption, Dots, Drawing, Lines, flattened
from certcheck.messages import printable

_INCH = 72
_PNG_DPI = 130
_SHOWN_MISSING = 8


def paint(drawing: Drawing, kind: str) -> bytes:
    """The file's content. The user's own settings of Matplotlib play no part."""
    logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)
    shapes = list(flattened(drawing.shapes))
    text = "".join(shape.text for _, _, shape in shapes if isinstance(shape, Caption))
    settings = {
        "font.family": families_for(text),
        "text.parse_math": False,
        "lines.scale_dashes": False,
        "pdf.fonttype": 42,  # TrueType, which publishers ask for
    }
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure((drawing.width / _INCH, drawing.height / _INCH))
        for x, y, shape in shapes:
            inches = Affine2D().translate(x, y - drawing.height).scale(1 / _INCH, -1 / _INCH)
            artist = _artist(shape)
            artist.set(transform=inches + figure.dpi_scale_trans, zorder=1)
            figure.add_artist(artist)
        out = io.BytesIO()
        undated = {"CreationDate": None} if kind == "pdf" else {}
        figure.savefig(out, format=kind, dpi=_PNG_DPI, metadata=undated)
    return out.getvalue()


def _artist(shape: Lines | Areas | Dots | Caption) -> Artist:
    match shape:
        case Lines(ways, colour, width, dashes):
            style = [(0, dashes or None)]
            return LineCollection(
                ways, color=colour, lw=width, ls=style, capstyle="round", joinstyle="round"
            )
        case Areas(outlines, fill, edge, opacity):
            return PolyCollection(outlines, fc=fill, ec=edge or "none", alpha=opacity)
        case Dots(centres, radius, fill, edge):
            circles = [Path.circle(centre, radius) for centre in centres]
            return PathCollection(circles, fc=fill or "none", ec=edge or "none")
        case Caption():
            return Text(
                *shape.baseline,
                printable(shape.text),
                size=shape.size,
                color=shape.colour,
                ha=shape.align,
                weight="bold" if shape.bold else "normal",
                rotation=90 if shape.turned else 0,
                rotation_mode="anchor",
            )


def families_for(text: str) -> list[str]:
    """Installed fonts that together have the text's characters. Warns of any that none has."""
    families, missing = [FONT], _lacked(_font(FONT), set(text))
    if not missing:
        return families
    for family, font in _installed():
        still_missing = _lacked(font, missing)
        if still_missing != missing:
            families.append(family)
            missing = still_missing
        if not missing:
            return families
    shown = " ".join(sorted(missing)[:_SHOWN_MISSING])
    advice = "install one that has, or draw an SVG, which uses the viewer's fonts"
    warnings.warn(f"no font here has the characters {shown}: {advice}", stacklevel=1)
    return families


def _font(family: str) -> FT2Font:
    wanted = FontProperties(family=[family], style="normal", weight="normal")
    return FT2Font(font_manager.findfont(wanted, fallback_to_default=False))


def _lacked(font: FT2Font, characters: set[str]) -> set[str]:
    return {c for c in characters if c.isprintable() and not font.get_char_index(ord(c))}


def _installed() -> Iterator[tuple[str, FT2Font]]:
    """Each family's upright font, those without serifs first."""
    known = {entry.fname for entry in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - known):  # its list may be old
        with suppress(OSError, RuntimeError, ValueError):
            fontManager.addfont(path)
    families = {entry.name for entry in fontManager.ttflist if entry.style == "normal"}
    for family in sorted(families, key=lambda name: ("Sans" not in name, name)):
        if "lastresort" not in family.lower().replace(" ", ""):  # it has a box for everything
            with suppress(OSError, RuntimeError, ValueError):
                yield family, _font(family)
