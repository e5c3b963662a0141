"""Verdicts, problems and errors, which all jobs share."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Verdict(StrEnum):
    """The outcome of a check, in the order of the exit codes."""

    VERIFIED = "verified"
    REFUTED = "refuted"
    MALFORMED = "malformed"
    UNDECIDED = "undecided"
    ERROR = "error"

    @staticmethod
    def of(truth: bool | None) -> "Verdict":
        """The verdict on something that is true, false or, for None, open."""
        if truth is None:
            return Verdict.UNDECIDED
        return Verdict.VERIFIED if truth else Verdict.REFUTED

    @property
    def exit_code(self) -> int:
        """The command's exit code for this verdict."""
        return list(Verdict).index(self)


class Rule(StrEnum):
    """What a problem is about, unless it is a rule of a schedule: each kernel has its own."""

    AMBIGUOUS = "ambiguous"
    BACKWARD = "backward"
    CELL = "cell"
    CLAIM = "claim"
    CLUSTER = "cluster"
    DISPLIB = "displib"
    DRAW = "draw"
    DUPLICATE = "duplicate"
    EMPTY = "empty"
    ERROR = "error"
    EVIDENCE = "evidence"
    FORWARD = "forward"
    HEADER = "header"
    INSTANCE = "instance"
    LIMIT = "limit"
    NO_ENTRY = "no-entry"
    NO_SCHEDULE = "no-schedule"
    NUMBER = "number"
    OPTION = "option"
    PYTHON = "python"
    ROW = "row"
    SCHEDULE = "schedule"
    SOLVE = "solve"
    STATEMENT = "statement"
    STATION = "station"
    STEPS = "steps"
    SYNTAX = "syntax"
    SYSTEM = "system"
    THREE_PARTITION = "3-partition"
    TIMETABLE = "timetable"
    TRAIN = "train"
    UNDECIDED = "undecided"
    UNMATCHED = "unmatched"
    UNREADABLE = "unreadable"
    UNWRITABLE = "unwritable"
    VERSION = "version"


class Excerpt(NamedTuple):
    """A line of the user's file, shortened if it is long, and a remark on it."""

    line: int
    text: str
    remark: str = ""


@dataclass(frozen=True)
class Problem:
    """One reason why a file is not verified.

    `better` is a certificate that beats a claim. `place` is a network's station or link, or a
    DISPLIB resource.
    """

    rule: StrEnum
    message: str
    file: str = ""
    line: int | None = None
    column: int | None = None
    trains: tuple[str, ...] = ()
    station: int | str | None = None
    time: int | None = None
    excerpts: tuple[Excerpt, ...] = ()
    hint: str | None = None
    better: str | None = None
    place: str | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{place}{': ' if place else ''}{self.rule}: {self.message}"


class MalformedError(ValueError):
    """Input that is unreadable, ill-formed or past a limit, or output that cannot be written."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        self.problem = problem


class UndecidedError(Exception):
    """Time or memory ran out before there was anything to return."""


class FaultError(Exception):
    """A fault in certcheck or in a solver, such as a found schedule that the kernel rejects."""
