"""Draw a schedule's space-time diagram."""

import os

from certcheck.files.inputs import PathLike
from certcheck.files.outputs import check_outputs, write
from certcheck.files.streams import is_standard_output
from certcheck.kernel.model import MAX_STEP, Instance
from certcheck.kernel.rules import violations
from certcheck.models.load import load_file
from certcheck.options import refuse
from certcheck.outcomes import MalformedError, Problem, Rule
from certcheck.report.diagram import render
from certcheck.report.problems import violation_problems
from certcheck.report.scene import compose

_FARTHEST = 10 * MAX_STEP  # of a window, which may reach past the end of any schedule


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
    """Draw the space-time diagram as SVG or PNG, and return the rules that the schedule breaks.

    Standard output, `-`, gets SVG. If no font has a name's characters, a PNG gives a warning.
    """
    kind = "svg" if is_standard_output(output) else os.fspath(output).lower().rpartition(".")[2]
    if kind not in ("svg", "png"):
        raise refuse(f"found the output {os.fspath(output)!r}, expected a name in .svg or .png")
    for first, last in filter(None, (stations, times)):
        if not 0 <= first <= last <= _FARTHEST:
            raise refuse(f"found the window {first}..{last}, expected one such as 0..40")
    check_outputs([output], [file, instance])
    document = load_file(file, instance, encoding)
    schedule = document.certificate.schedule
    if schedule is None:
        why, hint = "there is no schedule to draw", "'certcheck solve' finds one"
        raise MalformedError(Problem(Rule.EMPTY, why, document.text.name, hint=hint))
    broken = violations(document.certificate.instance, schedule)
    scene = compose(document, schedule, broken, chains, stations, times)
    write(output, render(scene, kind))
    return violation_problems(document, broken)
