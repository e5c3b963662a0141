"""The instances that a path names. The time taken follows the length of the path."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from certcheck.messages import composed

# What Canvas, browsers, Windows and macOS add to the name of a second file of one name.
_SECOND_COPY = re.compile(r"(?:-\d{1,3}| ?\(\d{1,3}\)|(?: -)? copy(?: \d{1,3})?)\Z")
_MOST_COPIES = 3  # of those additions, one after another


class _Mention(NamedTuple):
    start: int
    end: int
    name: str


def folded(name: str) -> str:
    """The name without the differences that some file systems ignore: case, and forms of accent."""
    if name.isascii():
        return name.lower()
    return composed(unicodedata.normalize("NFD", composed(name)).upper().casefold())


def stem_of(name: str) -> str:
    """A file's name without its suffix, of which `.gz` is no part."""
    if name.lower().endswith(".gz"):
        name = name[: -len(".gz")]
    return name.rpartition(".")[0] or name


def originals(stem: str) -> Iterator[str]:
    """The stem, folded, and then those of the files of which it may be a second copy."""
    yield (stem := folded(stem))
    for _ in range(_MOST_COPIES):
        stem, copies = _SECOND_COPY.subn("", stem)
        if copies:
            yield stem


def named_exactly(stem: str, names: Collection[str]) -> list[str]:
    """The name that the stem is, or is a second copy of, if there is one."""
    by_spelling = {folded(name): name for name in names}
    return [by_spelling[one] for one in originals(stem) if one in by_spelling][:1]


def named_in(text: str, names: Collection[str]) -> list[str]:
    """The names that the text holds as whole words. In `line-2 v3`, `line-2` hides `line`."""
    text = folded(text)
    mentions = [mention for name in names for mention in _mentions(name, text)]
    named, covered = set(), 0
    for mention in sorted(mentions, key=lambda mention: (mention.start, -mention.end)):
        if mention.end > covered:
            named.add(mention.name)
            covered = mention.end
    return [name for name in names if name in named]


def _mentions(name: str, text: str) -> Iterator[_Mention]:
    word = folded(name)
    start = text.find(word)
    while start >= 0:
        end = start + len(word)
        before, after = text[max(start - 1, 0) : start], text[end : end + 1]
        if not (before.isalnum() or after.isalnum()):
            yield _Mention(start, end, name)
        start = text.find(word, start + 1)


def named_by(path: str, sender: str, names: Collection[str]) -> list[str]:
    """The instances that a file's name is exactly, or else that its path holds.

    The sender's name counts last: `team 1` may well send `2.csv`.
    """
    stem = stem_of(path.rpartition("/")[2])
    return named_exactly(stem, names) or named_in(path, names) or named_in(sender, names)
