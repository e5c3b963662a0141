"""Which optional parts of certcheck a contest would use, and lacks."""

from collections.abc import Iterator
from importlib.util import find_spec

from certcheck.contests.teams import Roster
from certcheck.report.messages import counted

_READERS = {".xlsx": "defusedxml", ".xlsm": "defusedxml", ".ods": "odfdo", ".xls": "xlrd"}


def can_draw() -> bool:
    """Whether the extra `draw` is installed."""
    return find_spec("matplotlib") is not None


def lacking(roster: Roster, pages: bool) -> Iterator[str]:
    """What will be left undone for want of an extra, and how to get it."""
    unreadable = tuple(suffix for suffix, module in _READERS.items() if not find_spec(module))
    books = [one for one in roster.submissions if one.path.lower().endswith(unreadable)]
    if books:
        yield _without("workbooks", f"{counted(len(books), 'workbook')} will stay undecided")
    if pages and not can_draw():
        yield _without("draw", "the teams' pages will have no diagrams")


def _without(extra: str, loss: str) -> str:
    return f'without the extra {extra}, {loss}; in the certcheck folder: pip install ".[{extra}]"'
