"""Collects each `Statement` and `Reduction` at the top level of a test file as a test.

pytest loads this module for every project in the environment. So it imports nothing more of
certcheck unless a test file already has.
"""

import sys
from collections.abc import Iterator
from typing import Any

import pytest

_KINDS = {
    "certcheck.prover.statement": "Statement",
    "certcheck.reductions.definition": "Reduction",
}
_COLLECTED = pytest.StashKey[set[int]]()  # in a module's stash: what is a test already


def pytest_addoption(parser: pytest.Parser) -> None:
    """The options of `certcheck proofs` that make sense for a test run."""
    group = parser.getgroup("certcheck")
    group.addoption("--certcheck-depth", choices=("quick", "full"), default="quick", help="Depth.")
    group.addoption("--certcheck-timeout", type=float, metavar="S", help="Seconds for each test.")
    group.addoption("--certcheck-jobs", type=int, metavar="N", help="Processes for each test.")


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(
    collector: pytest.Collector, name: str, obj: object
) -> list[pytest.Item] | None:
    """A test for the variable `name`, or for each statement and reduction in its list."""
    loaded = [
        getattr(sys.modules[home], kind) for home, kind in _KINDS.items() if home in sys.modules
    ]
    if not loaded or name.startswith("__"):
        return None
    from certcheck.prover.discovery import held

    items: list[pytest.Item] = []
    collected = collector.stash.setdefault(_COLLECTED, set())
    for kind in loaded:
        for n, subject in enumerate(held(obj, kind)):
            if id(subject) not in collected:
                collected.add(id(subject))
                title = name if subject is obj else f"{name}[{getattr(subject, 'name', n)}]"
                item = _StatementItem if kind.__name__ == "Statement" else _ReductionItem
                items.append(item.from_parent(collector, name=title, subject=subject))
    return items or None


class _Item(pytest.Item):
    """A check that fails with a report for a person, and no traceback."""

    def __init__(self, *, subject: Any, **node: Any) -> None:
        super().__init__(**node)
        self.subject = subject

    def complaints(self, timeout: float | None, jobs: int | None) -> Iterator[str]:
        """The lines that say why the test fails. None means that it passes."""
        raise NotImplementedError

    def runtest(self) -> None:
        from certcheck.report.messages import printable, problem_lines
        from certcheck.results.outcomes import MalformedError

        option = self.config.option
        try:
            lines = list(self.complaints(option.certcheck_timeout, option.certcheck_jobs))
        except MalformedError as error:
            lines = list(problem_lines(error.problem))
        if lines:
            pytest.fail("\n".join(map(printable, lines)), pytrace=False)

    def reportinfo(self) -> tuple[Any, int, str]:
        return self.path, 0, self.name


class _StatementItem(_Item):
    def complaints(self, timeout: float | None, jobs: int | None) -> Iterator[str]:
        from certcheck.api.prove import prove
        from certcheck.disk.outputs import write
        from certcheck.report.proofs import certificate_lines, summary_lines

        depth = self.config.option.certcheck_depth
        [result] = prove(self.subject, depth=depth, timeout=timeout, jobs=jobs)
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
    def complaints(self, timeout: float | None, jobs: int | None) -> Iterator[str]:
        from certcheck.api.reduction import check_reduction
        from certcheck.report.reduction import summary_lines

        if not (results := check_reduction(self.subject, timeout=timeout, jobs=jobs)):
            yield from summary_lines(results)
