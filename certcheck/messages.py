"""Users' text made safe to compare and to show, and the wording that all messages share."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from itertools import groupby, islice

from certcheck.outcomes import Problem

SHOWN_MOVES = 40
EXCERPT_WIDTH = 90
LONGEST_MESSAGE = 400
_LONG_RUN = re.compile(r"[^\x00-\u02ff]{64,}")  # no mark comes before U+0300
_MOST_CHOICES = 20_000  # that `near_miss` looks at
_LIKELY_CHOICES = 30  # that `near_miss` compares closely, which takes quadratic time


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


def log_note(note: str) -> None:
    """Say what no result holds: on standard error, unless the caller has set up logging."""
    import logging  # slow, and seldom needed

    logging.getLogger("certcheck").warning("%s", printable(note))


def shorten(text: str, most: int = 40) -> str:
    """The text, cut to `most` characters."""
    return text if len(text) <= most else text[: most - 1] + "…"


def listed(names: Collection[str], most: int = 5) -> str:
    """The first few names in quotes, and how many more there are."""
    shown = ", ".join(f"'{shorten(name)}'" for name in islice(names, most))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def near_miss(word: str, choices: Iterable[str]) -> str | None:
    """A hint that names the choice that `word` may be a slip for."""
    from difflib import SequenceMatcher, get_close_matches
    from heapq import nlargest

    wanted = shorten(word).casefold()
    folded = {shorten(choice).casefold(): choice for choice in islice(choices, _MOST_CHOICES)}
    matcher = SequenceMatcher(b=wanted)

    def shared_letters(choice: str) -> float:
        matcher.set_seq1(choice)
        return matcher.quick_ratio()

    if wanted in folded:
        close = [wanted]
    else:
        close = get_close_matches(wanted, nlargest(_LIKELY_CHOICES, folded, shared_letters), n=1)
    return f"did you mean '{shorten(folded[close[0]])}'?" if close else None


def summary(problem: Problem) -> str:
    """The problem in one line, for a reader who knows its file."""
    return problem.message if problem.line is None else f"line {problem.line}: {problem.message}"


def composed(text: str) -> str:
    """The text in Unicode's normal form C, in time that follows its length.

    Python orders the marks on one letter by insertion, so a long run of them is sorted first.
    """
    if text.isascii() or unicodedata.is_normalized("NFC", text):
        return text
    return unicodedata.normalize("NFC", _LONG_RUN.sub(_with_marks_in_order, text))


def _with_marks_in_order(run: re.Match[str]) -> str:
    decomposed = "".join(unicodedata.normalize("NFD", character) for character in run[0])
    ordered: list[str] = []
    for _, group in groupby(decomposed, key=lambda part: unicodedata.combining(part) > 0):
        ordered += sorted(group, key=unicodedata.combining)
    return "".join(ordered)
