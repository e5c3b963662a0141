"""Collects each `Statement` and `Reduction` at the top level of a test file as a test.

pytest loads this module for every project in the environment. So it imports nothing more of
certcheck unless a test file already has.
"""

from __future__ import annotations

import sys
from collections.abc import Generator, Iterator
from typing import Any

import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    """The options of `certcheck proofs` that make sense for a test run."""
    group = parser.getgroup("certcheck")
    group.addoption("--certcheck-depth", choices=("quick", "full"), default="quick", help="Depth.")
    group.addoption("--certcheck-timeout", type=float, metavar="S", help="Seconds for each test.")
    group.addoption("--certcheck-jobs", type=int, metavar="N", help="Processes for each test.")


@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report(collector: pytest.Collector) -> Generator[None, Any, None]:
    """Add our tests to those that pytest has found in a file or a class."""
    report = (yield).get_result()
    again = type(collector).__name__ == "DoctestModule"  # of a file that is collected twice
    if report.passed and isinstance(collector, pytest.Module | pytest.Class) and not again:
        report.result += _items(collector)


def _items(collector: pytest.Module | pytest.Class) -> Iterator[pytest.Item]:
    """A test for each statement and reduction that a variable is, or holds in a list."""
    kinds: dict[type[Any], type[_Item]] = {}
    if loaded := sys.modules.get("certcheck.conjectures.statement"):
        kinds[loaded.Statement] = _StatementItem
    if loaded := sys.modules.get("certcheck.reductions.definition"):
        kinds[loaded.Reduction] = _ReductionItem
    if not kinds:
        return
    try:
        home = collector.obj
    except (Exception, pytest.skip.Exception):  # --lf had passed over the file, without importing
        return
    if not getattr(home, "__test__", True):
        return
    from certcheck.workers.registry import dropped_by, held

    named = (kind for kind, item in kinds.items() if item is _StatementItem)
    dropped = [each for kind in named for each in dropped_by(home, kind)]
    collected: set[int] = set()
    for name, value in [*vars(home).items(), ("unnamed", dropped)]:
        for kind, item in kinds.items():
            tests: dict[str, list[Any]] = {}
            for n, subject in enumerate(held(value, kind)):
                if id(subject) not in collected and not name.startswith("__"):
                    collected.add(id(subject))
                    tests.setdefault(_title(name, value, subject, n), []).append(subject)
            # pytest-xdist needs one order in every process, even of a list made from a set.
            for title in sorted(tests):
                yield item.from_parent(collector, name=title, subjects=tests[title])


def _title(variable: str, value: object, subject: object, position: int) -> str:
    """Subjects that neither a name nor a position tells apart share a test."""
    label = getattr(subject, "name", None if isinstance(value, set | frozenset) else position)
    return variable if subject is value or label is None else f"{variable}[{label}]"


class _Item(pytest.Item):
    """A check that fails with a report for a person, and no traceback."""

    def __init__(self, *, subjects: list[Any], **node: Any) -> None:
        super().__init__(**node)
        self.subjects = subjects

    def complaints(self, subject: Any, timeout: float | None, jobs: int | None) -> Iterator[str]:
        """The lines that say why the test fails. None means that it passes."""
        raise NotImplementedError

    def runtest(self) -> None:
        from certcheck.messages import printable, problem_lines
        from certcheck.outcomes import MalformedError

        option, lines = self.config.option, list[str]()
        for subject in self.subjects:
            try:
                lines += self.complaints(subject, option.certcheck_timeout, option.certcheck_jobs)
            except MalformedError as error:
                lines += problem_lines(error.problem)
        if lines:
            pytest.fail("\n".join(map(printable, lines)), pytrace=False)

    def reportinfo(self) -> tuple[Any, int, str]:
        return self.path, 0, self.name


class _StatementItem(_Item):
    def complaints(self, subject: Any, timeout: float | None, jobs: int | None) -> Iterator[str]:
        from certcheck.api.prove import prove
        from certcheck.conjectures.report import certificate_lines, summary_lines
        from certcheck.files.outputs import write

        depth = self.config.option.certcheck_depth
        [result] = prove(subject, depth=depth, timeout=timeout, jobs=jobs)
        if result:
            return
        yield from summary_lines(result)
        if result.certificate:
            yield from certificate_lines(result.certificate)
            if cache := getattr(self.config, "cache", None):
                path = cache.mkdir("certcheck") / f"{self.path.stem}.{result.statement}.cert"
                write(path, result.certificate)
                yield f"  counterexample: {path}"


class _ReductionItem(_Item):
    def complaints(self, subject: Any, timeout: float | None, jobs: int | None) -> Iterator[str]:
        from certcheck.api.reduction import check_reduction
        from certcheck.reductions.report import summary_lines

        if not (results := check_reduction(subject, timeout=timeout, jobs=jobs)):
            yield from summary_lines(results)
