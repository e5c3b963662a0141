"""Fonts for names in any script, and the room that a text takes."""

import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.ft2font import FT2Font

MAIN = "DejaVu Sans"  # which comes with Matplotlib
BOLD = 1.15  # how much wider its bold letters are
_SHOWN_MISSING = 8


@cache
def _main_font() -> FT2Font:
    return FT2Font(font_manager.findfont(FontProperties(family=[MAIN])))


@cache
def _advance(character: str) -> float:
    """A character's width in ems. One from another font is taken to be square."""
    font = _main_font()
    if not font.get_char_index(ord(character)):
        return 1
    pixels = 100
    font.set_size(pixels, 72)
    return font.load_char(ord(character)).linearHoriAdvance / 2**16 / pixels


def width(text: str, size: float) -> float:
    """The width of a text in points."""
    return size * sum(map(_advance, text))


def families_for(text: str) -> list[str]:
    """Installed fonts that together have the text's characters. Warns of any that none has."""
    families, missing = [MAIN], _lacked(_main_font(), set(text))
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
                wanted = FontProperties(family=[family])
                yield family, FT2Font(font_manager.findfont(wanted, fallback_to_default=False))
