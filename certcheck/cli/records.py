"""Results as the JSON objects that scripts rely on. Keys may be added, but never removed."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from certcheck.outcomes import Problem


def _exact(value: object) -> int | str:
    if not isinstance(value, Fraction):
        raise TypeError(f"{type(value).__name__} has no JSON form")
    return value.numerator if value.denominator == 1 else str(value)


def line(result: Any, **extra: object) -> str:
    """One line of JSON: the result's fields, without a certificate's text, and `extra`."""
    record = asdict(result)
    record.pop("certificate", None)
    record.pop("forward_certificate", None)
    record.pop("schedule", None)
    for row in record.get("classes", ()):
        row["class"] = row.pop("number")
    for problem in record.get("problems", ()):
        _add_lines(problem)
    return dumps({**extra, **record})


def failure(verdict: str, problem: Problem) -> str:
    """The line for a command that has no result."""
    record = _add_lines(asdict(problem))
    return dumps({"file": problem.file or None, "verdict": verdict, "problems": [record]})


def made(output: str | None, problems: tuple[Problem, ...], **extra: object) -> str:
    """The line for a command that only writes a file. `problems` are the rules that it breaks."""
    return dumps({"output": output, "problems": [_add_lines(asdict(p)) for p in problems], **extra})


def _add_lines(problem: dict[str, Any]) -> dict[str, Any]:
    excerpts = problem.pop("excerpts")
    problem["lines"] = [excerpt.line for excerpt in excerpts]
    return problem


def dumps(record: Mapping[str, object]) -> str:
    """One line of JSON, in which fractions are exact."""
    return json.dumps(record, default=_exact)
