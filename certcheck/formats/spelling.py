"""The names and numbers that the words of a certificate spell."""

import json
import unicodedata
from fractions import Fraction

from certcheck.formats.document import MAX_NAME
from certcheck.formats.writer import is_bare
from certcheck.messages import shorten
from certcheck.outcomes import Rule

MAX_DIGITS = 100  # as in the grammar
TIMES_NOT_STATIONS = "a 'move' line lists the times at which the train arrives, not its stations"
_LONGEST_DECOMPOSITION = 4  # characters that compose into one


class WordError(ValueError):
    """A word that fits the grammar, but has no meaning. The reader finds its place."""

    def __init__(self, word: str, rule: Rule, why: str) -> None:
        super().__init__(why)
        self.word, self.rule, self.why = word, rule, why


def name_of(word: str) -> str:
    """The train name that a NAME spells."""
    if word.startswith('"'):
        name = _unquoted(word)
    elif is_bare(word):
        name = str(word)
    else:
        why = f"the name {shorten(word)} must be quoted: it holds more than letters"
        raise WordError(word, Rule.SYNTAX, why)
    if len(name) > MAX_NAME:
        raise WordError(
            word, Rule.LIMIT, f"the name {shorten(word)} has over {MAX_NAME:,} characters"
        )
    return name


def _unquoted(word: str) -> str:
    try:
        name: str = json.loads(word, strict=False)
        name.encode()  # which fails on half a surrogate pair
    except ValueError:
        wanted = r"\", \\, \n or a whole character as \uXXXX"
        why = f"the name {shorten(word)} has a bad escape; expected {wanted}"
        raise WordError(word, Rule.SYNTAX, why) from None
    if len(name) > _LONGEST_DECOMPOSITION * MAX_NAME:
        return name  # too long in any form, and slow to compose
    return unicodedata.normalize("NFC", name)


def value_of(word: str) -> Fraction:
    """The exact number that a VALUE spells."""
    try:
        value = Fraction("".join(word.split()))
    except ZeroDivisionError:
        why = f"found {word}, expected a denominator other than 0"
        raise WordError(word, Rule.NUMBER, why) from None
    if max(abs(value.numerator), value.denominator) >= 10**MAX_DIGITS:  # too long to write back
        raise WordError(word, Rule.LIMIT, f"found a number of over {MAX_DIGITS} digits")
    return value
