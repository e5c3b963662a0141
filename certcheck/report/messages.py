"""Problems as lines for a person. Whatever comes from a user's file goes through `printable`."""

from collections.abc import Iterator

from certcheck.formats.printable import printable
from certcheck.outcomes import Problem

__all__ = ["counted", "printable", "problem_lines", "trusting"]

SHOWN_MOVES = 40


def counted(number: int, noun: str) -> str:
    """Such as "1 file" or "2,000 files"."""
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def problem_lines(problem: Problem) -> Iterator[str]:
    """The message, the lines that it is about, and any hint."""
    yield str(problem)
    digits = max((len(str(excerpt.line)) for excerpt in problem.excerpts), default=0)
    width = max((len(excerpt.text) for excerpt in problem.excerpts), default=0)
    for line, text, remark in problem.excerpts:
        yield f"  {line:>{digits}} | {text:<{width}}    {remark}".rstrip()
    if problem.hint:
        yield f"  hint: {problem.hint}"
    if problem.better:
        moves = [line for line in problem.better.split("\n") if line.startswith("move ")]
        yield "  the better schedule:"
        yield from (f"    {move}" for move in moves[:SHOWN_MOVES])
        if len(moves) > SHOWN_MOVES:
            yield f"    and {len(moves) - SHOWN_MOVES:,} more lines, which --json gives"


def trusting(by: str | None) -> str:
    """Who is trusted."""
    return "checked by the kernel" if by == "kernel" else f"trusting {by}"
