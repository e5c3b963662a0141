"""Which optional parts of certcheck a contest would use, and lacks."""

from collections.abc import Iterator
from importlib.util import find_spec

from certcheck.formats.workbooks.book import HOW_TO_INSTALL
from certcheck.judge.contest.teams import Roster
from certcheck.report.messages import counted

_READERS = {".xlsx": "defusedxml", ".xlsm": "defusedxml", ".ods": "odfdo", ".xls": "xlrd"}


def lacking(roster: Roster) -> Iterator[str]:
    """What will be left undone for want of an extra, and how to get it."""
    unreadable = tuple(suffix for suffix, module in _READERS.items() if not find_spec(module))
    books = [one for one in roster.submissions if one.path.lower().endswith(unreadable)]
    if books:
        many = counted(len(books), "workbook")
        yield f"{many} will stay undecided, for want of an extra: {HOW_TO_INSTALL}"
