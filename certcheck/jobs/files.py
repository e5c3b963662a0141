"""The jobs that judge nothing: generate, convert, draw and chains."""

import os
from itertools import pairwise

from certcheck import families
from certcheck.formats import displib
from certcheck.formats.document import Document
from certcheck.formats.files import PathLike, read, write, write_folder
from certcheck.formats.load import load, load_instance
from certcheck.formats.tables import limit_records, moves_in
from certcheck.formats.timetable import write_timetable
from certcheck.formats.writer import write_certificate
from certcheck.jobs.options import FORMATS, one_of, refuse
from certcheck.kernel.model import MAX_STEP, Instance
from certcheck.kernel.rules import violations
from certcheck.report.problems import violation_problems
from certcheck.results import ChainResult, MalformedError, Problem
from certcheck.theory.chains import split

MAX_GENERATED = 1_000_000


def generate(family: str, stations: int, seed: int = 0) -> Instance:
    """A random instance on stations 0..`stations`. The same arguments give the same instance."""
    one_of("family", family, families.FAMILIES)
    if not 1 <= stations <= MAX_GENERATED:
        raise refuse(f"found {stations:,} stations, expected 1 to {MAX_GENERATED:,}")
    return families.draw(families.FAMILIES[family], stations, seed)


def _load(file: PathLike, instance: Instance | PathLike | None, encoding: str | None) -> Document:
    given = None if instance is None else load_instance(instance, encoding)
    return load(read(file), given, encoding)


def convert(
    file: PathLike,
    output: PathLike,
    *,
    to: str,
    instance: Instance | PathLike | None = None,
    encoding: str | None = None,
) -> tuple[Problem, ...]:
    """Write the file as `cert`, `csv` or `displib`, and return the rules that its schedule breaks.

    An illegal schedule is converted as it is, so that another checker can be tried on it.
    """
    one_of("format", to, FORMATS)
    document = _load(file, instance, encoding)
    own, schedule, *_ = document.certificate
    name = document.text.name
    broken = () if schedule is None else violation_problems(document, violations(own, schedule))
    if document.entries is not None and any(
        runs and runs[-1][1] > MAX_STEP for runs in schedule or ()
    ):
        raise MalformedError(Problem("limit", f"the schedule runs past step {MAX_STEP:,}", name))
    if to == "cert":
        write(output, write_certificate(document.certificate))
    elif to == "csv":
        if schedule is None:
            raise MalformedError(Problem("empty", "there is no schedule to write as CSV", name))
        limit_records(moves_in(schedule), name)
        write(output, write_timetable(own, schedule))
    else:
        operations = sum(train.length + 2 for train in own.trains)
        limit_records(max(operations, moves_in(schedule or ())), name)
        parts = {"problem.json": displib.write_problem(own)}
        if schedule is not None:
            parts["solution.json"] = displib.write_solution(own, schedule)
        write_folder(output, parts)
    return broken


def draw(
    file: PathLike,
    output: PathLike,
    *,
    instance: Instance | PathLike | None = None,
    chains: bool = False,
    stations: tuple[int, int] | None = None,
    times: tuple[int, int] | None = None,
    encoding: str | None = None,
) -> tuple[Problem, ...]:
    """Draw the space-time diagram as SVG or PNG, and return the rules that the schedule breaks."""
    kind = os.fspath(output).lower().rpartition(".")[2]
    if kind not in ("svg", "png"):
        raise refuse(f"found the output {os.fspath(output)!r}, expected a name in .svg or .png")
    for window in (stations, times):
        if window and not 0 <= window[0] <= window[1] <= 10**13:
            raise refuse(f"found the window {window[0]}..{window[1]}, expected one such as 0..40")
    document = _load(file, instance, encoding)
    own, schedule, *_ = document.certificate
    if schedule is None:
        why, hint = "there is no schedule to draw", "'certcheck solve' finds one"
        raise MalformedError(Problem("empty", why, document.text.name, hint=hint))
    try:
        from certcheck.report.diagram import render
    except ImportError:
        why = 'drawing needs Matplotlib: in the certcheck folder, run pip install ".[draw]"'
        raise MalformedError(Problem("draw", why)) from None
    from certcheck.report.scene import compose

    broken = violations(own, schedule)
    scene = compose(document, schedule, broken, chains, stations, times)
    write(output, render(scene, kind))
    return violation_problems(document, broken)


def chains(
    file: PathLike, *, instance: Instance | PathLike | None = None, encoding: str | None = None
) -> tuple[ChainResult, ...]:
    """The chain-hole view of a legal schedule: its chains, upstream first, and their jumps."""
    document = _load(file, instance, encoding)
    own, schedule, *_ = document.certificate
    if schedule is None:
        raise MalformedError(Problem("empty", "there is no schedule to split", document.text.name))
    for problem in violation_problems(document, violations(own, schedule)):
        raise MalformedError(problem)
    return tuple(
        ChainResult(
            None if chain.internal is None else own.trains[chain.internal].name,
            chain.station,
            tuple(own.trains[link.train].name for link in chain.links),
            tuple(
                (time, start, end)
                for link in chain.links
                for (start, before), (end, time) in pairwise(link.hole)
                if end - start > time - before
            ),
        )
        for chain in split(own, schedule)
    )
