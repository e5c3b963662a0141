"""The result of `worst` as lines for a person, and as files."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path

from certcheck.conjectures.worst.results import WorstResult
from certcheck.files.inputs import File, PathLike
from certcheck.files.outputs import check_folder, write_folder
from certcheck.formats.pictures.page import page
from certcheck.formats.pictures.plot import ratio_plot
from certcheck.formats.pictures.render import KINDS, lacking, render
from certcheck.formats.pictures.shapes import Drawing
from certcheck.formats.pictures.view import View
from certcheck.kernel.metrics import Metric
from certcheck.messages import counted, trusting
from certcheck.models.load import load
from certcheck.models.pictures import figures_of

_SHOWN_SIZES = 4
_SIZES = "sizes"  # the folder for the witness of each size
_PICTURES = [f"{stem}.{kind}" for stem in ("schedules", "ratios") for kind in KINDS]
_FILES = ["algorithm.cert", "best.cert", "ratios.csv", *_PICTURES]


def worst_lines(result: WorstResult) -> Iterator[str]:
    """The ratio, whom it trusts, how it grows, and what was tried."""
    size = f"{counted(result.stations, 'station')}"
    if result.illegal:
        yield f"the algorithm fails on {size}: {result.illegal}"
        return
    worst = result.witnesses[-1]
    added = ", with 1 added to both" if result.metric == Metric.MAX_DELAY else ""
    yield f"worst ratio found: {worst.ratio}, on {size}"
    yield f"  the algorithm's {result.metric} is {worst.value}, {trusting('kernel')}"
    yield f"  the optimum is {worst.optimum}, {trusting(worst.by)}{added}"
    shown = result.sizes[:: -ceil(len(result.sizes) / _SHOWN_SIZES) or 1][::-1]
    yield f"  by size: {', '.join(f'{ratio} up to N = {size}' for size, ratio in shown)}"
    largest = result.sizes[-1][0] if result.sizes else 0
    yield f"  tried {counted(result.cases, 'instance')}, N <= {largest}; a worse one may exist"
    yield from (f"  note: {note}" for note in result.notes)
    if result.unfinished:
        yield f"  note: the search did not end: {result.unfinished}"


def check_output(folder: PathLike | None, inputs: Iterable[object]) -> None:
    """Refuse a folder that `save` could not write, or in which it would replace an input."""
    check_folder(folder, [*_FILES, *_earlier_sizes(folder)], inputs)


def save(result: WorstResult, folder: PathLike, title: str | None) -> None:
    """Write the files, and remove those of an earlier search that no new one replaces."""
    files: dict[str, str | bytes] = {"algorithm.cert": result.certificate}
    sizes = {}
    for each in result.witnesses:
        sizes[f"{each.stations}.algorithm.cert"] = each.certificate
        sizes[f"{each.stations}.best.cert"] = files["best.cert"] = each.best_certificate
    if result.witnesses:
        rows = (f"{size},{ratio},{float(ratio):.4f}\n" for size, ratio in result.sizes)
        files["ratios.csv"] = "".join(["stations,ratio,decimal\n", *rows])
    stale = {*_FILES, *_earlier_sizes(folder)} - {*files, *(os.path.join(_SIZES, n) for n in sizes)}
    write_folder(folder, files)
    if sizes:
        write_folder(os.path.join(folder, _SIZES), sizes)
    for name in stale:
        with suppress(OSError):
            os.unlink(os.path.join(folder, name))
    kinds = ("svg",) if lacking() else KINDS
    for stem, drawing in _drawings(result, title):  # last, as they are slow
        write_folder(folder, {f"{stem}.{kind}": render(drawing, kind) for kind in kinds})


def _earlier_sizes(folder: PathLike | None) -> list[str]:
    patterns = () if folder is None else ("[0-9]*.algorithm.cert", "[0-9]*.best.cert")
    paths = (path for pattern in patterns for path in Path(folder or "", _SIZES).glob(pattern))
    return [os.path.join(_SIZES, path.name) for path in paths]


def _drawings(result: WorstResult, title: str | None) -> Iterator[tuple[str, Drawing]]:
    texts = {"the algorithm": result.certificate}
    if result.witnesses:
        texts["the optimum"] = result.witnesses[-1].best_certificate
        yield "ratios", ratio_plot(result.sizes, result.metric, title)
    documents = [load(File(name, text.encode())) for name, text in texts.items()]
    drawn = figures_of(documents, View(metric=Metric(result.metric)))
    yield "schedules", page(*(figure for figure, _ in drawn), title=title)
