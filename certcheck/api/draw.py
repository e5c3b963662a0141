"""Draw a schedule's space-time diagram."""

import os

from certcheck.disk.inputs import PathLike
from certcheck.disk.outputs import write
from certcheck.formats.load import load_file
from certcheck.kernel.model import Instance
from certcheck.kernel.rules import violations
from certcheck.options import refuse
from certcheck.report.problems import violation_problems
from certcheck.results.outcomes import MalformedError, Problem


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
    document = load_file(file, instance, encoding)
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
