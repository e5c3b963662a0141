"""A scene as SVG or PNG. Matplotlib is an extra, and is loaded only when something is drawn."""

import hashlib
import os
import re
import sys
from contextlib import suppress
from importlib.util import find_spec
from xml.etree import ElementTree

from certcheck.formats.document import Document
from certcheck.kernel.rules import violations
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.report.scene import Scene, close_up


def lacking() -> str | None:
    """What to install, if nothing can be drawn here."""
    with suppress(ImportError):
        if find_spec("matplotlib"):
            return None
    return 'drawing needs Matplotlib: in the certcheck folder, run pip install ".[draw]"'


def render(scene: Scene, kind: str) -> bytes:
    """The content of the picture's file."""
    _load_matplotlib()
    from certcheck.report.picture.figure import full_picture

    return full_picture(scene, kind)


def fault_svg(document: Document) -> str | None:
    """A small picture of the first broken rule, if there is one, as an element for an HTML page."""
    certificate = document.certificate
    if certificate.schedule is None:
        return None
    broken = violations(certificate.instance, certificate.schedule)
    if not broken:
        return None
    scene = close_up(document, certificate.schedule, broken)
    _load_matplotlib()
    from certcheck.report.picture.figure import small_svg

    salt = hashlib.sha256(repr((document.text.name, scene)).encode()).hexdigest()
    return _inline(small_svg(scene, salt), scene.title)


def _load_matplotlib() -> None:
    """It fails to load if MPLBACKEND names what is not installed, as Jupyter's value may."""
    if why := lacking():
        raise MalformedError(Problem(Rule.DRAW, why))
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


def _inline(svg: bytes, description: str) -> str:
    """Without what would touch the rest of a page: a style sheet, common ids, and a fixed size."""
    root = ElementTree.fromstring(svg)
    referred = set(re.findall(r"#(\w+)", svg.decode()))
    for element in list(root.iter()):
        for child in list(element):
            if _local(child.tag) in ("style", "metadata"):
                element.remove(child)
        element.tag, element.tail = _local(element.tag), None
        element.attrib = {_local(key): value for key, value in element.items()}
        if element.get("id") not in referred:
            element.attrib.pop("id", None)
    root.attrib = {
        "viewBox": root.attrib["viewBox"],
        "role": "img",
        "aria-label": description,
        "stroke-linejoin": "round",
    }
    return ElementTree.tostring(root, encoding="unicode")


def _local(name: str) -> str:
    """A name without its XML namespace, which HTML does not need."""
    return name.rpartition("}")[2]
