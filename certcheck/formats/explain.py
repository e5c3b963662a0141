"""Why the grammar refused a line, in the user's words. Nothing is ever accepted here."""

import re
from typing import NamedTuple

from certcheck.formats.text import Text, near_miss, shorten
from certcheck.kernel.metrics import Metric
from certcheck.results.outcomes import MalformedError

_NUMBER = r"[0-9]{1,100}(?![\w]|\.(?!\.))"
_NAME = r'(?:"(?:[^"\\]|\\.)+"|[^\s\x00-,/:-@\[-^`{-\x7f]+)(?![^\s#])'
_RUN = rf"{_NUMBER}(?:\s*\.\.\s*{_NUMBER})?+"
_PARTS = {
    "NAME": (_NAME, "a train name (quote one that holds more than letters, digits and _ - .)"),
    "NAMES": (rf"{_NAME}(?:\s+{_NAME})*+", "train names"),
    "STATION": (_NUMBER, "a station number"),
    "STEP": (_NUMBER, "a step number"),
    "N": (_NUMBER, "a whole number"),
    "RUN": (_RUN, "a step or a run of steps, such as 3 or 3..5"),
    "RUNS": (rf"(?:{_RUN}\s*,\s*)*+", ""),
    "LITERALS": (rf"(?:-?{_NUMBER}\s*)*+", ""),
    "HINTS": (rf"(?:{_NUMBER}\s*)++", "clause numbers"),
    "METRIC": (rf"(?:{'|'.join(Metric)})(?![\w-])", "max-stretch, makespan or max-delay"),
    "OP": ("(?:<=|>=|<|>|=)(?![<>=])", "<, <=, =, >= or >"),
    "ABOVE": (">=?", "> or >="),
    "VALUE": (
        r"-?[0-9]{1,100}(?:\s*/\s*[0-9]{1,100}|\.[0-9]{1,100})?+(?![^\s#])",
        "an integer, a fraction or a decimal, such as 2, 4/3 or 1.5",
    ),
}
_FORMS = (
    "stations 0 .. STATION",
    "internal NAME STATION -> STATION",
    "external NAME STATION -> STATION",
    "move NAME RUNS RUN",
    "schedule eager",
    "enter NAME STEP",
    "claim METRIC OP VALUE",
    "claim best METRIC OP VALUE",
    "claim optimal METRIC",
    "evidence N best METRIC ABOVE VALUE",
    "evidence N stations STATION .. STATION need N entries of length >= N by time N "
    "but get N holes",
    "evidence N until N trains NAMES",
    "evidence N step N LITERALS from HINTS",
    "end",
)
_HEADER = "the header 'certcheck 1'"


class _Stop(NamedTuple):
    """How far a form fits a line, and the part of the form that does not."""

    at: int
    part: str


def explain(text: Text, number: int | None) -> MalformedError:
    """The error for line `number`, which the parser refused, or for a file that ends too soon."""
    written = [(n, line) for n, line in enumerate(text.lines[:number], 1) if _says(line)]
    if not written:
        return text.error("syntax", f"found only comments, expected {_HEADER}", 1)
    if number is None:
        why = "found the end of the file, expected 'end'"
        hint = "the file may have been cut off; a whole one closes with the line 'end'"
        return text.error("syntax", why, written[-1][0], len(written[-1][1]) + 1, hint=hint)
    line = text.lines[number - 1]
    if len(written) == 1:
        if version := re.fullmatch(r"(?i)\s*certcheck\s+([0-9][0-9.]*)\s*(#.*)?", line):
            why = f"found format version {shorten(version[1])}, but this release reads version 1"
            return text.error("version", why, number, version.start(1) + 1)
        return _unexpected(text, number, [_fit("certcheck 1", line)], _HEADER)
    if _says(written[-2][1]).lower() == "end":
        why = f"found '{shorten(line.strip())}' after 'end', expected the end of the file"
        return text.error("syntax", why, number, also=[written[-2][0]])
    return _unexpected(text, number, [_fit(form, line) for form in _FORMS])


def _says(line: str) -> str:
    return line.partition("#")[0].strip()


def _fit(form: str, line: str) -> _Stop:
    at = 0
    for part in form.split():
        at = len(line) - len(line[at:].lstrip())
        word = re.escape(part) + (r"(?![\w-])" if part.isalnum() else "")
        match = re.compile(_PARTS[part][0] if part in _PARTS else word, re.I).match(line, at)
        if not match:
            return _Stop(at, part)
        at = match.end()
    return _Stop(len(line) - len(line[at:].lstrip()), "")


def _unexpected(text: Text, number: int, stops: list[_Stop], wanted: str = "") -> MalformedError:
    line, at = text.lines[number - 1], max(stop.at for stop in stops)
    parts = list(dict.fromkeys(stop.part for stop in stops if stop.at == at))
    if not _says(line[at:]) and "" in parts:
        why = f"found '{shorten(line.strip())}', expected spaces between its words"
        return text.error("syntax", why, number)
    word = _says(line[at : at + 200]).split(maxsplit=1)[:1]
    if word and re.search("[0-9]{101}", word[0]):
        return text.error("limit", "found a number of over 100 digits", number, at + 1)
    found = f"'{shorten(word[0])}'" if word else "the end of the line"
    ending = "',' or the end of the line" if _fit("move", line).part == "" else "the line's end"
    names = [_PARTS[p][1] if p in _PARTS else f"'{p}'" if p else ending for p in parts]
    wanted = wanted or ", ".join(names[:-1]) + " or " * (len(names) > 1) + names[-1]
    keywords = [p for p in parts if p.islower()] + [*Metric] * ("METRIC" in parts)
    hint = near_miss(word[0], keywords) if word else None
    return text.error("syntax", f"found {found}, expected {wanted}", number, at + 1, hint=hint)
