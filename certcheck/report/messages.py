"""Problems as lines for a person. Whatever comes from a user's file goes through `printable`."""

import unicodedata
from collections.abc import Iterator

from certcheck.results.outcomes import Problem

SHOWN_MOVES = 40

# The soft hyphen, Mongolian's vowel separator, the word break of Thai and Khmer, and the joiners
# of Persian, Indic scripts and emoji.
_SPELLING = "\u00ad\u180e\u200b\u200c\u200d\u2060"
_FLAG_TAGS = range(0xE0061, 0xE0080)  # spell the flags of regions
_EMOJI = range(0x1F000, 0x1FB00)
_IDEOGRAPHS = range(0x2A700, 0x2FA20)


def printable(text: str) -> str:
    """The text as typed, but for what could move the cursor, reorder a line or hide in it."""
    if text.isprintable():
        return text
    return "".join(map(_shown, text))


def _shown(character: str) -> str:
    if character == "\t":
        return " "
    if character.isprintable() or _is_spelling(character):
        return character
    return character.encode("unicode_escape").decode()


def _is_spelling(character: str) -> bool:
    """Whether names are written with it, though Python does not call it printable."""
    category = unicodedata.category(character)
    if category == "Cn":  # newer than Python's tables, as recent emoji and ideographs are
        return ord(character) in _EMOJI or ord(character) in _IDEOGRAPHS
    return category == "Zs" or character in _SPELLING or ord(character) in _FLAG_TAGS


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
