"""A drawing as a file. Only PNG and PDF need Matplotlib, which is an extra."""

import os
import sys
from contextlib import suppress
from importlib.util import find_spec

from certcheck.formats.pictures.shapes import Drawing
from certcheck.formats.pictures.svg import svg_file
from certcheck.outcomes import MalformedError, Problem, Rule

KINDS = ("svg", "png", "pdf")


def lacking() -> str | None:
    """What to install, if PNG and PDF cannot be made here."""
    with suppress(ImportError):
        if find_spec("matplotlib"):
            return None
    return 'PNG and PDF need Matplotlib: in the certcheck folder, run pip install ".[draw]"'


def render(drawing: Drawing, kind: str) -> bytes:
    """The content of a file of one of the `KINDS`."""
    if kind == "svg":
        return svg_file(drawing).encode()
    _load_matplotlib()
    from certcheck.formats.pictures.painter import paint

    return paint(drawing, kind)


def _load_matplotlib() -> None:
    """It fails to load if MPLBACKEND names what is not installed, as Jupyter's value may."""
    if why := lacking():
        raise MalformedError(Problem(Rule.DRAW, why, hint="an .svg needs nothing more"))
    if "matplotlib" in sys.modules:
        return
    backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):  # we use none, but the caller's own plots may
            matplotlib.rcParams["backend"] = backend
