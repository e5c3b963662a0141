"""A batch as a ranked table, as CSV and as JUnit XML."""

import io
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from certcheck.kernel.metrics import Metric
from certcheck.outcomes import Verdict
from certcheck.report.messages import counted, printable, problem_lines
from certcheck.results.check import NO_SCHEDULE, CheckResult

_NO_SCHEDULE = "no schedule"
_CSV_HEADS = (
    *("rank", "file", "verdict", "max_stretch", "makespan", "max_delay", "problem"),
    *("stretch_numerator", "stretch_denominator"),
)


class Row(NamedTuple):
    """All that is kept of a result, so that a large batch stays small."""

    file: str
    verdict: Verdict
    max_stretch: Fraction | None = None
    makespan: int | None = None
    max_delay: int | None = None
    problem: str = ""
    detail: str = ""
    seconds: float = 0
    lacks_schedule: bool = False

    @property
    def values(self) -> dict[str, Fraction | int | None]:
        """The value of each metric."""
        return dict(zip(Metric, (self.max_stretch, self.makespan, self.max_delay), strict=True))


def row_of(result: CheckResult, detailed: bool, seconds: float = 0) -> Row:
    """The row. `detailed` keeps the first problem's lines, which JUnit shows."""
    summary = detail = ""
    if result.problems:
        first = result.problems[0]
        summary = first.message if first.line is None else f"line {first.line}: {first.message}"
        if detailed:
            detail = "\n".join(map(printable, problem_lines(first)))
    if lacks_schedule := NO_SCHEDULE in result.notes:
        summary = f"{summary}; {_NO_SCHEDULE}" if summary else _NO_SCHEDULE
    return Row(
        file=printable(result.file),
        verdict=result.verdict,
        max_stretch=result.max_stretch,
        makespan=result.makespan,
        max_delay=result.max_delay,
        problem=printable(summary),
        detail=detail,
        seconds=seconds,
        lacks_schedule=lacks_schedule,
    )


def partial_row(judged: int, total: int) -> Row:
    """The last row of a report on a batch that was cut short."""
    why = f"partial report: interrupted after {judged:,} of {counted(total, 'file')}"
    return Row("(partial report)", Verdict.UNDECIDED, problem=why, detail=why)


def shared_ranks(scores: Sequence[object]) -> list[int]:
    """The rank of each score, given from the best. Equal scores share one: 1, 1, 3."""
    ranks: list[int] = []
    for position, score in enumerate(scores):
        tied = position > 0 and score == scores[position - 1]
        ranks.append(ranks[-1] if tied else position + 1)
    return ranks


def ranked(rows: list[Row], metric: str | None) -> Iterator[tuple[int | None, Row]]:
    """Verified schedules from the best, and then the rest without a rank."""

    def score(row: Row) -> Fraction | int | None:
        return row.values[metric] if metric and row.verdict is Verdict.VERIFIED else None

    scored = sorted((row for row in rows if score(row) is not None), key=lambda r: score(r) or 0)
    yield from zip(shared_ranks([score(row) for row in scored]), scored, strict=True)
    yield from ((None, row) for row in rows if score(row) is None)


def as_table(rows: list[Row], metric: str | None) -> list[Sequence[object]]:
    """The heads, and the cells of each row. Without a metric there is no column for the rank."""
    heads = ("file", "verdict", *Metric)
    table: list[Sequence[object]] = [("rank", *heads) if metric else heads]
    for rank, row in ranked(rows, metric):
        stretch = _NO_SCHEDULE if row.lacks_schedule else row.max_stretch
        cells = (row.file, row.verdict, stretch, row.makespan, row.max_delay)
        table.append((rank, *cells) if metric else cells)
    return table


def totals(rows: list[Row], metric: str | None) -> str:
    """How many files got each verdict."""
    counts = Counter(row.verdict for row in rows)
    said = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in Verdict if counts[verdict])
    line = f"{counted(len(rows), 'file')}: {said}"
    if lacking := [row for row in rows if row.lacks_schedule]:
        line += f"; {len(lacking):,} with {_NO_SCHEDULE}"
    return f"{line}; ranked by {metric}" if metric else line


def as_csv(rows: list[Row], metric: str | None) -> str:
    """The ranking. Spreadsheets take 4/3 for a date, so the stretch comes in two columns too."""
    import csv

    from certcheck.formats.timetable import as_text

    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_CSV_HEADS)
    for rank, row in ranked(rows, metric):
        ratio = row.max_stretch.as_integer_ratio() if row.max_stretch else ("", "")
        file, problem = as_text(row.file), as_text(row.problem)
        writer.writerow([rank, file, row.verdict, *row.values.values(), problem, *ratio])
    return out.getvalue()


def as_junit(rows: list[Row], notes: Sequence[str] = ()) -> bytes:
    """A test case for each file: refuted is a failure, and the rest but verified are errors."""
    from xml.etree.ElementTree import Element, SubElement, indent, tostring

    verdicts = Counter(row.verdict for row in rows)
    failures = verdicts[Verdict.REFUTED]
    errors = len(rows) - verdicts[Verdict.VERIFIED] - failures
    counts = {"tests": str(len(rows)), "failures": str(failures), "errors": str(errors)}
    counts["time"] = f"{sum(row.seconds for row in rows):.3f}"
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", counts, name="certcheck")
    for row in rows:
        time = f"{row.seconds:.3f}"
        case = SubElement(suite, "testcase", classname="certcheck", name=row.file, time=time)
        if row.verdict is not Verdict.VERIFIED:
            tag = "failure" if row.verdict is Verdict.REFUTED else "error"
            SubElement(case, tag, type=row.verdict.value, message=row.problem).text = row.detail
        if row.lacks_schedule:
            SubElement(case, "system-out").text = NO_SCHEDULE
    if notes:
        SubElement(suite, "system-out").text = "\n".join(map(printable, notes))
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
