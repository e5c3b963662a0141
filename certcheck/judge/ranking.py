"""A batch as a ranked table, as CSV and as JUnit XML."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby

from certcheck.formats import tables
from certcheck.judge.results import ONLY_CLAIMS, CheckResult, Judged
from certcheck.kernel.metrics import Metric
from certcheck.messages import counted, printable, problem_lines, summary
from certcheck.options import COST
from certcheck.outcomes import Problem, Rule, Verdict

_NO_SCHEDULE = "no schedule"
_CSV_HEADS = (
    *("rank", "file", "verdict"),
    *(metric.replace("-", "_") for metric in Metric),
    *("problem", "stretch_numerator", "stretch_denominator"),
)


def trimmed(judged: Judged) -> Judged:
    """All that the reports need of a record, so that a large batch stays small."""
    result = judged.result
    problems = tuple(replace(first, better=None) for first in result.problems[:1])
    notes = (ONLY_CLAIMS,) if _has_only_claims(result) else ()
    return judged._replace(result=replace(result, claims=(), problems=problems, notes=notes))


def _has_only_claims(result: CheckResult) -> bool:
    return ONLY_CLAIMS in result.notes


def partial_row(judged: int, total: int) -> Judged:
    """The last row of a report on a batch that was cut short."""
    why = f"partial report: interrupted after {judged:,} of {counted(total, 'file')}"
    problems = (Problem(Rule.UNDECIDED, why),)
    return Judged(CheckResult("(partial report)", Verdict.UNDECIDED, problems=problems))


def shared_ranks(scores: Sequence[object]) -> list[int]:
    """The rank of each score, given from the best. Equal scores share one: 1, 1, 3."""
    ranks: list[int] = []
    for position, score in enumerate(scores):
        tied = position > 0 and score == scores[position - 1]
        ranks.append(ranks[-1] if tied else position + 1)
    return ranks


def ranked(rows: list[Judged], metric: str | None) -> Iterator[tuple[int | None, CheckResult]]:
    """On each instance, verified schedules from the best, and then the rest without a rank."""
    by_instance = sorted((row.result for row in rows), key=_instance_of)
    for _, group in groupby(by_instance, _instance_of):
        results = list(group)
        scored = [result for result in results if _score(result, metric) is not None]
        scored.sort(key=lambda result: _score(result, metric) or 0)
        yield from zip(shared_ranks([_score(r, metric) for r in scored]), scored, strict=True)
        yield from ((None, result) for result in results if _score(result, metric) is None)


def _instance_of(result: CheckResult) -> tuple[bool, str]:
    return result.instance is None, result.instance or ""


def _score(result: CheckResult, metric: str | None) -> Fraction | None:
    if metric is None or result.verdict is not Verdict.VERIFIED:
        return None
    return result.value(_metric_of(result, metric))


def _metric_of(result: CheckResult, metric: str) -> str:
    """Where there is a cost and nothing else, that stands in for the default."""
    has_only_cost = result.max_stretch is None and result.cost is not None
    return COST if has_only_cost and metric == Metric.MAX_STRETCH else metric


def _problem(result: CheckResult) -> str:
    said = [summary(problem) for problem in result.problems[:1]]
    return printable("; ".join(said + [_NO_SCHEDULE] * _has_only_claims(result)))


def _added_columns(rows: list[Judged]) -> list[str]:
    """Those that only some batches have."""
    fields = (COST, "instance")
    return [key for key in fields if any(getattr(row.result, key) is not None for row in rows)]


def as_table(rows: list[Judged], metric: str | None) -> list[Sequence[object]]:
    """The heads, and the cells of each row. Without a metric there is no column for the rank."""
    added = _added_columns(rows)
    only_cost = COST in added and all(row.result.max_stretch is None for row in rows)
    metrics = [] if only_cost else list(Metric)
    table: list[Sequence[object]] = [("rank", "file", "verdict", *metrics, *added)]
    for rank, result in ranked(rows, metric):
        values: list[object] = [*map(result.value, metrics), *(getattr(result, k) for k in added)]
        if _has_only_claims(result):
            values[0] = _NO_SCHEDULE
        table.append((rank, result.file, result.verdict, *values))
    return table if metric else [row[1:] for row in table]


def totals(rows: list[Judged], metric: str | None) -> str:
    """How many files got each verdict."""
    counts = Counter(row.result.verdict for row in rows)
    said = ", ".join(f"{counts[verdict]:,} {verdict}" for verdict in Verdict if counts[verdict])
    line = f"{counted(len(rows), 'file')}: {said}"
    if lacking := sum(_has_only_claims(row.result) for row in rows):
        line += f"; {lacking:,} with {_NO_SCHEDULE}"
    if metric is None:
        return line
    used = {_metric_of(r.result, metric) for r in rows if _score(r.result, metric) is not None}
    return f"{line}; ranked by {' and '.join(sorted(used)) or metric}"


def as_csv(rows: list[Judged], metric: str | None) -> str:
    """The ranking. Spreadsheets take 4/3 for a date, so the stretch comes in two columns too."""
    added = _added_columns(rows)
    table: list[Sequence[object]] = [(*_CSV_HEADS, *added)]
    for rank, result in ranked(rows, metric):
        ratio = result.max_stretch.as_integer_ratio() if result.max_stretch else ("", "")
        cells = rank, printable(result.file), result.verdict, *map(result.value, Metric)
        table.append((*cells, _problem(result), *ratio, *(getattr(result, k) for k in added)))
    return tables.as_csv(table)


def as_junit(rows: list[Judged], notes: Sequence[str] = ()) -> bytes:
    """A test case for each file: refuted is a failure, and the rest but verified are errors."""
    from xml.etree.ElementTree import Element, SubElement, indent, tostring

    verdicts = Counter(row.result.verdict for row in rows)
    failures = verdicts[Verdict.REFUTED]
    errors = len(rows) - verdicts[Verdict.VERIFIED] - failures
    counts = {"tests": str(len(rows)), "failures": str(failures), "errors": str(errors)}
    counts["time"] = f"{sum(row.seconds for row in rows):.3f}"
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", counts, name="certcheck")
    for result, seconds, *_ in rows:
        name, time = printable(result.file), f"{seconds:.3f}"
        case = SubElement(suite, "testcase", classname="certcheck", name=name, time=time)
        if result.verdict is not Verdict.VERIFIED:
            tag = "failure" if result.verdict is Verdict.REFUTED else "error"
            fault = SubElement(case, tag, type=result.verdict.value, message=_problem(result))
            lines = (line for first in result.problems[:1] for line in problem_lines(first))
            fault.text = "\n".join(map(printable, lines))
        if _has_only_claims(result):
            SubElement(case, "system-out").text = ONLY_CLAIMS
    if notes:
        SubElement(suite, "system-out").text = "\n".join(map(printable, notes))
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
