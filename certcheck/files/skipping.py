"""What lies among submissions but is none, and the notes that say what was left out."""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Collection

HEAD = 1_000  # bytes at the start of a file that tell what it is

SYSTEM = "hidden or left by the system"
EMPTY = "a folder with no files to check"
REPORT = "a report of certcheck"
REPEATED = "given twice, and judged once"

_SYSTEM_FILES = {
    "__macosx",
    "icon\r",
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    "$recycle.bin",
    "system volume information",
}
_OFFICE_LOCK = "~$"
_HIDDEN = re.compile(
    r"\.(?:[_~]|(?!.*_assignsubmission_))"
)  # on Moodle, "." serves as a first name
_REPORT = re.compile(
    rb"(?:\xef\xbb\xbf)?rank[,;]file[,;]verdict[,;]max_stretch[,;]"  # also as Excel saves it again
    rb'|<\?xml[^<]*<testsuites[^<]*<testsuite [^<]*name="certcheck"'
    rb'|\{"file": "(?:[^"\\]|\\.)*", "verdict": "[a-z]+", "(?:max_stretch|problems)": '
)
_NAMED = 5  # names in one note


def is_system_file(name: str) -> bool:
    """Whether it is a name that Windows, macOS or Office gives to files of its own."""
    return name.casefold() in _SYSTEM_FILES or name.startswith(_OFFICE_LOCK)


def is_report(head: bytes) -> bool:
    """Whether a file that starts so is what `check` writes as CSV, JUnit or JSON."""
    return bool(_REPORT.match(head))


def why_skipped(name: str, beside: Collection[str]) -> str | None:
    """Why a file or folder of this name is no submission. `beside` holds its folder's names."""
    if _HIDDEN.match(name) or is_system_file(name):
        return SYSTEM
    if name == "problem.json" and "solution.json" in beside:
        return "the problem of a DISPLIB solution"
    return None


def _depth(name: str) -> int:
    return name.replace(os.sep, "/").count("/")


class Skipped:
    """What was left out, by the reason: how many, and a few names. And what was guessed.

    The names are those nearest the top, where a whole team may have been taken for a system's file.
    """

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._names: dict[str, list[str]] = defaultdict(list)
        self.guesses: list[str] = []

    def add(self, why: str, name: str) -> None:
        """Count one file or folder."""
        self._counts[why] += 1
        names = self._names[why]
        names.append(name)
        if len(names) > _NAMED:
            names.remove(max(reversed(names), key=_depth))

    def count(self, why: str) -> int:
        """How many were left out for this reason."""
        return self._counts[why]

    def notes(self) -> list[str]:
        """A line for each reason, and for each guess."""
        notes = []
        for why, count in self._counts.items():
            names = ", ".join(self._names[why])
            if count > _NAMED:
                names += f" and {count - _NAMED:,} more"
            notes.append(f"skipped {count:,} ({why}): {names}")
        return notes + self.guesses
