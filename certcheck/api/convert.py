"""Write a file in another format."""

from certcheck.disk.inputs import PathLike
from certcheck.disk.outputs import write, write_folder
from certcheck.formats import displib
from certcheck.formats.load import load_file
from certcheck.formats.tables import limit_records, moves_in
from certcheck.formats.timetable import write_timetable
from certcheck.formats.writer import write_certificate
from certcheck.kernel.model import MAX_STEP, Instance
from certcheck.kernel.rules import violations
from certcheck.options import FORMATS, one_of
from certcheck.report.problems import violation_problems
from certcheck.results.outcomes import MalformedError, Problem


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
    document = load_file(file, instance, encoding)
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
