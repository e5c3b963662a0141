"""A batch as a ranked table, as CSV and as JUnit XML."""

import csv
import io
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from certcheck.formats.timetable import as_text
from certcheck.report.messages import printable, problem_lines
from certcheck.results.check import CheckResult
from certcheck.results.outcomes import Verdict


class Row(NamedTuple):
    """All that is kept of a result, so that a large batch stays small."""

    file: str
    verdict: Verdict
    max_stretch: Fraction | None
    makespan: int | None
    max_delay: int | None
    problem: str
    detail: str


def row_of(result: CheckResult, detailed: bool) -> Row:
    """The row. `detailed` keeps the first problem's lines, which JUnit shows."""
    first = result.problems[:1]
    summary = "".join(f"{'' if p.line is None else f'line {p.line}: '}{p.message}" for p in first)
    lines = (line for problem in first if detailed for line in problem_lines(problem))
    values = result.max_stretch, result.makespan, result.max_delay
    detail = "\n".join(map(printable, lines))
    return Row(printable(result.file), result.verdict, *values, printable(summary), detail)


def ranked(rows: list[Row], metric: str | None) -> Iterator[tuple[int | None, Row]]:
    """Verified schedules from the best, ties sharing a rank, and then the rest without one."""

    def score(row: Row) -> Fraction | None:
        value = getattr(row, metric.replace("-", "_")) if metric else None
        return value if row.verdict is Verdict.VERIFIED else None

    rank, previous = 0, None
    scored = sorted((row for row in rows if score(row) is not None), key=lambda r: score(r) or 0)
    for place, row in enumerate(scored, 1):
        if score(row) != previous:
            rank, previous = place, score(row)
        yield rank, row
    yield from ((None, row) for row in rows if score(row) is None)


def totals(rows: list[Row]) -> str:
    """How many files got each verdict."""
    counts = Counter(row.verdict for row in rows)
    said = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in Verdict if counts[verdict])
    return f"{len(rows):,} file{'s' * (len(rows) != 1)}: {said}"


def as_csv(rows: list[Row], metric: str | None) -> str:
    """The ranking. Spreadsheets take 4/3 for a date, so the stretch comes in two columns too."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    head = ["rank", "file", "verdict", "max_stretch", "makespan", "max_delay", "problem"]
    writer.writerow([*head, "stretch_numerator", "stretch_denominator"])
    for rank, row in ranked(rows, metric):
        ratio = row.max_stretch.as_integer_ratio() if row.max_stretch else ("", "")
        writer.writerow([rank, as_text(row.file), *row[1:5], as_text(row.problem), *ratio])
    return out.getvalue()


def as_junit(rows: list[Row]) -> bytes:
    """A test case for each file: refuted is a failure, and the rest but verified are errors."""
    failures = sum(row.verdict is Verdict.REFUTED for row in rows)
    errors = sum(row.verdict is not Verdict.VERIFIED for row in rows) - failures
    counts = {"tests": str(len(rows)), "failures": str(failures), "errors": str(errors)}
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", counts, name="certcheck")
    for row in rows:
        case = SubElement(suite, "testcase", classname="certcheck", name=row.file)
        if row.verdict is not Verdict.VERIFIED:
            tag = "failure" if row.verdict is Verdict.REFUTED else "error"
            SubElement(case, tag, type=row.verdict.value, message=row.problem).text = row.detail
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
