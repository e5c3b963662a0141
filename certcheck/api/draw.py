"""Draw a schedule, or an instance by itself."""

import os
from collections.abc import Iterable

from certcheck.files.inputs import PathLike
from certcheck.files.outputs import check_outputs, write
from certcheck.files.streams import is_standard_output
from certcheck.formats.pictures.page import page
from certcheck.formats.pictures.render import KINDS, render
from certcheck.formats.pictures.view import Extent, View
from certcheck.kernel.metrics import Metric
from certcheck.kernel.network import MAX_TIME
from certcheck.models.load import Loadable, load_file
from certcheck.models.pictures import figures_of
from certcheck.models.registry import AnyInstance, need_incomb
from certcheck.options import one_of, refuse
from certcheck.outcomes import Problem


def draw(
    file: Loadable,
    output: PathLike,
    *,
    instance: AnyInstance | PathLike | None = None,
    chains: bool = False,
    stations: tuple[int, int] | None = None,
    times: tuple[int, int] | None = None,
    encoding: str | None = None,
    trains: Iterable[str | int] = (),
    metric: str = "max-stretch",
    title: str | None = None,
    beside: Loadable | None = None,
) -> tuple[Problem, ...]:
    """Draw a schedule or an instance as SVG, PNG or PDF, and return the rules that are broken.

    `trains` are marked in place of those at fault, or of the one that sets the `metric`. `beside`
    is a second schedule, shown at the same times. An empty `title` leaves the heading out.
    Standard output, `-`, gets SVG. If no font has a name's characters, there is a warning.
    """
    kind = "svg" if is_standard_output(output) else os.fspath(output).lower().rpartition(".")[2]
    if kind not in KINDS:
        raise refuse(f"found the output {os.fspath(output)!r}, expected a .svg, .png or .pdf")
    one_of("metric", metric, list(Metric))
    names = tuple(map(str, [trains] if isinstance(trains, str | int) else trains))
    view = View(_extent(stations), _extent(times), names, Metric(metric), chains)
    check_outputs([output], [file, instance, beside])
    documents = [load_file(each, instance, encoding) for each in (file, beside) if each is not None]
    for document in documents if chains else ():
        need_incomb(document.certificate.instance, "--chains", document.text.name)
    drawn = figures_of(documents, view)
    write(output, render(page(*(figure for figure, _ in drawn), title=title), kind))
    return tuple(problem for _, problems in drawn for problem in problems)


def _extent(window: tuple[int, int] | None) -> Extent | None:
    match window:
        case None:
            return None
        case (int() as first, int() as last):
            if 0 <= first <= last <= MAX_TIME:
                return Extent(first, last)
            raise refuse(f"found the window {first}..{last}, expected one such as 0..40")
    raise refuse(f"found the window {window!r}, expected a pair such as (0, 40)")
