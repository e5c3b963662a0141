"""The claim and evidence statements of a certificate to kernel objects."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from certcheck.formats.grammar import WORD, name_of
from certcheck.formats.text import Text
from certcheck.kernel.claims import Claim, Optimal
from certcheck.kernel.counting import Region
from certcheck.kernel.evidence import Count, Evidence, Proof, Step
from certcheck.kernel.metrics import Metric, Target

MAX_CLAIMS = 1_000
MAX_EVIDENCE = 100

_NUMBERS = re.compile("-?[0-9]+").findall
_METRICS = re.compile("(?i)" + "|".join(f"({metric})" for metric in Metric))


@dataclass
class _Parts:
    """The lines that share a label. Each is kept with its line number."""

    line: int
    target: tuple[int, Target] | None = None
    argument: tuple[int, Count | Proof] | None = None
    steps: dict[int, Step] = field(default_factory=dict)


class Assertions:
    """Gathers claims by line, and evidence by label."""

    def __init__(self, text: Text) -> None:
        self.text = text
        self.claims: dict[int, Claim | Optimal] = {}
        self.parts: dict[int, _Parts] = {}

    def add(self, kind: str, statement: str, line: int) -> None:
        """Take in one statement. `kind` is its terminal in the grammar."""
        code = statement.partition("#")[0]
        if kind == "CLAIM_OPTIMAL":
            self.claims[line] = Optimal(_metric(code))
        elif kind == "CLAIM_BEST":
            self.claims[line] = Claim("best", _metric(code), *self._comparison(code, line))
        elif kind == "CLAIM":
            self.claims[line] = Claim("schedule", _metric(code), *self._comparison(code, line))
        else:
            parts = self.parts.setdefault(int(code.split(None, 2)[1]), _Parts(line))
            self._add_evidence(parts, kind, statement if kind == "CLAUSES" else code, line)
        if len(self.claims) > MAX_CLAIMS or len(self.parts) > MAX_EVIDENCE:
            why = f"there are over {MAX_CLAIMS:,} claims or {MAX_EVIDENCE} labels of evidence"
            raise self.text.error("limit", why, line)

    def _comparison(self, code: str, line: int) -> tuple[str, Fraction]:
        _, relation, value = re.split("([<>]=?|=)", code)
        column = len(code) - len(value.lstrip()) + 1
        try:
            number = Fraction("".join(value.split()))
        except ZeroDivisionError:
            why = f"found {value.strip()}, expected a denominator other than 0"
            raise self.text.error("number", why, line, column) from None
        if max(abs(number.numerator), number.denominator) >= 10**100:  # too long to write back
            raise self.text.error("limit", "found a number of over 100 digits", line, column)
        return relation, number

    def _add_evidence(self, parts: _Parts, kind: str, code: str, line: int) -> None:
        if kind == "STEP":
            head, hints = code.lower().split("from")
            _, number, *clause = map(int, _NUMBERS(head))
            parts.steps[line] = Step(number, tuple(clause), tuple(map(int, hints.split())))
            return
        if earlier := parts.target if kind == "BOUND" else parts.argument:
            why = f"lines {earlier[0]} and {line} give this label two bounds or two arguments"
            raise self.text.error("duplicate", why, line, also=[earlier[0]])
        if kind == "BOUND":
            relation, value = self._comparison(code, line)
            parts.target = line, Target(_metric(code), value, strict=relation == ">=")
        elif kind == "COUNT":
            _, first, last, entries, length, time, holes = map(int, _NUMBERS(code))
            parts.argument = line, Count(Region(first, last, length, time), entries, holes)
        else:
            words = [word for word in WORD.findall(code) if word[0] != "#"]
            names = tuple(name_of(word, self.text, line) for word in words[5:])
            parts.argument = line, Proof(names, int(words[3]), ())

    def evidence(self) -> tuple[tuple[Evidence, ...], tuple[dict[int | None, int], ...]]:
        """Each whole piece of evidence, and the lines of its argument and of its steps."""
        pieces, lines = [], list[dict[int | None, int]]()
        for label, parts in self.parts.items():
            if not (parts.target and parts.argument):
                lacks = "'stations' or 'until'" if parts.target else "'best'"
                why = f"evidence {label} lacks its {lacks} line"
                raise self.text.error("evidence", why, parts.line)
            line, argument = parts.argument
            if isinstance(argument, Proof):
                argument = argument._replace(steps=tuple(parts.steps.values()))
            elif parts.steps:
                why = f"evidence {label} is a count, which has no steps"
                raise self.text.error("evidence", why, min(parts.steps), also=[line])
            pieces.append(Evidence(parts.target[1], argument))
            lines.append(dict([(None, line), *enumerate(parts.steps)]))
        return tuple(pieces), tuple(lines)


def _metric(code: str) -> Metric:
    return list(Metric)[(next(_METRICS.finditer(code)).lastindex or 1) - 1]
