"""What students get: the instances, a page that states the problem, and a checker.

Each instance is written anew from the kernel's objects, so the rest of its file stays behind.
"""

import io
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import lark
from markupsafe import Markup

from certcheck.files.inputs import File
from certcheck.formats.instance_json import write_instance
from certcheck.formats.pictures.view import View
from certcheck.formats.writer import write_certificate
from certcheck.judge.course.checker import INSTANCES
from certcheck.judge.course.pages import render
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.kernel.verdict import Certificate
from certcheck.models.load import load
from certcheck.models.pictures import inline_svg
from certcheck.models.registry import model_of
from certcheck.shipped import grammar_file

PAGE, CHECKER = "problem.html", "check.pyz"
_SHOWN_LINES = 60

# Each schedule has a needless wait, so that it gives no best one away.
_EXAMPLES = {
    Instance: (
        "certcheck 1\nstations 0..3\ninternal Red 0 -> 3\nexternal Blue 1 -> 2\n",
        "move Red 2, 3, 5\nmove Blue 1, 2\n",
    ),
    Network: (
        "certcheck 3\nstation Hill\nstation Mill holds 2\nstation Port\n"
        "link Hill <-> Mill takes 2\nlink Mill <-> Port takes 3\n"
        "train Red Hill -> Mill -> Port\ntrain Blue Port -> Mill -> Hill ready 1\n",
        "move Red 2, 8\nmove Blue 4, 6\n",
    ),
}
_IN_THE_CHECKER = (
    *("__init__", "messages", "options", "outcomes", "shipped"),
    *("judge/course/__init__", "judge/course/checker"),
    *("kernel/*", "files/*", "formats/*", "formats/timetable/*", "judge/*", "workers/*"),
    *("models/*", "models/*/__init__", "models/*/model", "models/*/messages"),
)
_MAIN = """\
import sys

if sys.version_info < (3, 11):
    sys.stderr.write("check.pyz needs Python 3.11 or later\\n")
    sys.exit(2)
try:
    from certcheck.judge.course.checker import main

    sys.exit(main(sys.argv[0]))
except (KeyboardInterrupt, BrokenPipeError):
    sys.exit(3)
"""


class _Example(NamedTuple):
    instance: str
    moves: str
    timetable: str
    layout: Markup
    diagram: Markup
    value: object
    explanation: str


class _Listing(NamedTuple):
    name: str
    trains: int
    picture: Markup
    lines: list[str]
    more_lines: int


def files(
    instances: Mapping[str, Instance | Network],
    problems: Mapping[str, bytes],
    metric: str,
    title: str,
) -> Iterator[tuple[str, str | bytes]]:
    """Each name with its content. `problems` are DISPLIB's, which go out as they are."""
    texts = {name: write_certificate(Certificate(each)) for name, each in instances.items()}
    for name, instance in instances.items():
        yield f"{name}.cert", texts[name]
        yield f"{name}.json", write_instance(instance)
    yield from ((f"{name}.json", problem) for name, problem in problems.items())
    kinds = [kind for kind in _EXAMPLES if any(isinstance(i, kind) for i in instances.values())]
    examples = {kind.__name__: _example(*_EXAMPLES[kind], Metric(metric)) for kind in kinds}
    shown = [_shown(name, text) for name, text in texts.items()]
    values = {"examples": examples, "shown": shown, "problems": list(problems)}
    yield PAGE, render("problem.html", title=title, metric=metric, **values)
    if instances:
        yield CHECKER, _checker(texts)


def _picture(text: str, view: View) -> Markup:
    return Markup(inline_svg(load(File("", text.encode())), view))


def _example(head: str, moves: str, metric: Metric) -> _Example:
    whole, view = f"{head}{moves}end\n", View(metric=metric)
    instance, schedule, *_ = load(File("", whole.encode())).certificate
    model = model_of(instance)
    return _Example(
        f"{head}end\n",
        f"{head.splitlines()[0]}\n{moves}end\n",
        model.to_csv(instance, schedule),
        _picture(f"{head}end\n", view),
        _picture(whole, view),
        model.measure(instance, schedule)[metric],
        model.explain_value(instance, schedule, metric),
    )


def _shown(name: str, text: str) -> _Listing:
    document, lines = load(File("", text.encode())), text.splitlines()
    picture, trains = (
        Markup(inline_svg(document, View())),
        len(document.certificate.instance.trains),
    )
    return _Listing(name, trains, picture, lines[:_SHOWN_LINES], len(lines[_SHOWN_LINES:]))


def _checker(instances: Mapping[str, str]) -> bytes:
    """Our own kernel and readers, with Lark and its licence."""
    members = {"__main__.py": _MAIN.encode()}
    members |= {f"{INSTANCES}{name}.cert": text.encode() for name, text in instances.items()}
    ours, larks = Path(__file__).parents[2], Path(lark.__file__).parent
    sources = [(ours, path) for pattern in _IN_THE_CHECKER for path in ours.glob(f"{pattern}.py")]
    sources += [
        (larks, path) for pattern in ("*.py", "parsers/*.py") for path in larks.glob(pattern)
    ]
    members |= {path.relative_to(top.parent).as_posix(): path.read_bytes() for top, path in sources}
    for name in ("certificate.lark", "fastpath.json"):
        members[f"certcheck/grammar/{name}"] = grammar_file(name).encode()
    for file in metadata.files("lark") or ():
        if file.name == "LICENSE":
            members["lark/LICENSE"] = file.read_binary()
    out = io.BytesIO()
    out.write(b"#!/usr/bin/env python3\n")  # so that a copy in an upload is not opened as a zip
    with ZipFile(out, "a") as archive:
        for name, content in sorted(members.items()):
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return out.getvalue()
