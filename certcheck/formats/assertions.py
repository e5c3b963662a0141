"""The grammar's statements of claims and evidence to kernel objects: one method for each rule."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from certcheck.formats.spelling import name_of, value_of
from certcheck.formats.text import Text
from certcheck.kernel.claims import AnyClaim, Claim, Infeasibility, Optimal
from certcheck.kernel.counting import Region
from certcheck.kernel.evidence import (
    Argument,
    Arrivals,
    Count,
    Evidence,
    Flow,
    Proof,
    Step,
    Weights,
)
from certcheck.kernel.metrics import Metric, Target
from certcheck.outcomes import Rule

if TYPE_CHECKING:
    from certcheck.kernel.network_evidence import CaseSplit, Cycle, Split, Use

MAX_CLAIMS = 1_000
MAX_EVIDENCE = 100
MAX_IN_STEP = 10**18  # larger numbers can share a hash, and so make a set of them slow


class Placed(NamedTuple):
    """Evidence, with the line of each of its steps, and under None that of its argument."""

    evidence: "Evidence | CaseSplit"
    lines: dict[int | None, int]


@dataclass
class _Gathered:
    """What the lines that share a label have said so far."""

    first_line: int
    target: Target | None = None
    target_line: int = 0
    argument: Argument | None = None
    argument_line: int = 0
    steps: dict[int, Step] = field(default_factory=dict)  # by line
    groups: list[tuple[int, tuple[str, ...]]] = field(default_factory=list)  # of weights
    cases: dict[int, "Cycle | Split"] = field(default_factory=dict)  # by line


class Assertions:
    """Gathers claims by line, and evidence by label. `line` is that of the current statement."""

    def __init__(self, text: Text) -> None:
        self.text, self.line, self.version = text, 0, 0
        self.claims: dict[int, AnyClaim] = {}
        self._labels: dict[int, _Gathered] = {}

    def claim(self, metric: str, relation: str, value: str) -> None:
        """A claim about the schedule given."""
        self._add_claim(Claim("schedule", _metric(metric), str(relation), value_of(value)))

    def claim_best(self, metric: str, relation: str, value: str) -> None:
        """A claim about the optimum."""
        self._add_claim(Claim("best", _metric(metric), str(relation), value_of(value)))

    def claim_optimal(self, metric: str) -> None:
        """The claim that the schedule given is a best one."""
        self._add_claim(Optimal(_metric(metric)))

    def claim_infeasible(self) -> None:
        """The claim that there is no legal schedule."""
        self._need_version(3, "this claim")
        self._add_claim(Infeasibility())

    def bound(self, label: str, metric: str, above: str, value: str) -> None:
        """What a piece of evidence proves. `>=` refutes the schedules below the value."""
        target = Target(_metric(metric), value_of(value), strict=above == ">=")
        said = self._label(label)
        self._refuse_second(said.target_line)
        said.target, said.target_line = target, self.line

    def count(self, label: str, *numbers: str) -> None:
        """More entries than holes in a region."""
        first, last, entries, length, time, holes = map(int, numbers)
        self._argue(label, Count(Region(first, last, length, time), entries, holes))

    def arrivals(self, label: str, station: str, trains: str, first: str, last: str) -> None:
        """More arrivals than steps at a station."""
        self._need_version(2)
        self._argue(label, Arrivals(int(station), int(first), int(last), int(trains)))

    def flow(self, label: str, first: str, last: str, times: list[str]) -> None:
        """Fewer trains can cross a link than must."""
        self._need_version(3)
        self._argue(label, Flow(int(first), int(last), tuple(map(int, times))))

    def weight(self, label: str, weight: str, names: list[str]) -> None:
        """One of the weights under a label."""
        self._need_version(2)
        group = int(weight), tuple(map(name_of, names))
        if not isinstance(self._label(label).argument, Weights):
            self._argue(label, Weights(()))
        self._label(label).groups.append(group)

    def until(self, label: str, horizon: str, names: list[str]) -> None:
        """The clauses that a proof refutes."""
        self._argue(label, Proof(tuple(map(name_of, names)), int(horizon), ()))

    def step(self, label: str, number: str, literals: list[str], hints: list[str]) -> None:
        """A step of that proof."""
        step = Step(int(number), tuple(map(int, literals)), tuple(map(int, hints)))
        if max(step.number, *step.hints, *map(abs, step.clause)) > MAX_IN_STEP:
            why = f"a proof step has a number over {MAX_IN_STEP:,}"
            raise self.text.error(Rule.LIMIT, why, self.line)
        self._label(label).steps[self.line] = step

    def infeasible(self, label: str) -> None:
        """In place of a bound: a case split proves that there is no legal schedule."""
        self._need_version(3)
        said = self._label(label)
        self._refuse_second(said.target_line)
        said.target_line = self.line

    def cycle(self, label: str, number: str, orders: list[list[str]]) -> None:
        """A step of a case split that refutes some orders outright."""
        from certcheck.kernel.network_evidence import Cycle

        pairs = tuple((_use(*order[:2]), _use(*order[2:])) for order in orders)
        self._add_case(label, number, Cycle(pairs))

    def split(self, label: str, number: str, uses: list[list[str]], cases: list[str]) -> None:
        """A step of a case split that joins earlier ones."""
        from certcheck.kernel.network_evidence import Split

        step = Split(tuple(_use(*use) for use in uses), tuple(map(int, cases)))
        self._add_case(label, number, step)

    def _add_case(self, label: str, number: str, step: "Cycle | Split") -> None:
        self._need_version(3)
        cases = self._label(label).cases
        if int(number) != len(cases) + 1:
            why = f"found step {number}, expected step {len(cases) + 1}: they are numbered in turn"
            raise self.text.error(Rule.EVIDENCE, why, self.line)
        cases[self.line] = step

    def _add_claim(self, claim: AnyClaim) -> None:
        self.claims[self.line] = claim
        if len(self.claims) > MAX_CLAIMS:
            raise self.text.error(Rule.LIMIT, f"there are over {MAX_CLAIMS:,} claims", self.line)

    def _label(self, label: str) -> _Gathered:
        if (number := int(label)) not in self._labels:
            if len(self._labels) == MAX_EVIDENCE:
                why = f"there are over {MAX_EVIDENCE} labels of evidence"
                raise self.text.error(Rule.LIMIT, why, self.line)
            self._labels[number] = _Gathered(self.line)
        return self._labels[number]

    def _argue(self, label: str, argument: Argument) -> None:
        said = self._label(label)
        self._refuse_second(said.argument_line)
        said.argument, said.argument_line = argument, self.line

    def _refuse_second(self, earlier: int) -> None:
        if earlier:
            why = f"lines {earlier} and {self.line} give this label two bounds or two arguments"
            raise self.text.error(Rule.DUPLICATE, why, self.line, also=[earlier])

    def _need_version(self, version: int, what: str = "this kind of evidence") -> None:
        if self.version < version:
            why = f"{what} is not in format version {self.version}"
            hint = f"start the file with 'certcheck {version}'"
            raise self.text.error(Rule.VERSION, why, self.line, hint=hint)

    def evidence(self) -> list[Placed]:
        """Each whole piece of evidence."""
        return [self._whole(label, said) for label, said in self._labels.items()]

    def _whole(self, label: int, said: _Gathered) -> Placed:
        if said.cases or (said.target_line and said.target is None):
            return self._case_split(label, said)
        argument = said.argument
        if said.target is None:
            why = f"evidence {label} lacks its 'best' line"
            raise self.text.error(Rule.EVIDENCE, why, said.first_line)
        if argument is None:
            why = f"evidence {label} lacks its 'stations' or 'until' line"
            hint = "in later versions, it may also be 'station', 'weight', 'flow' or 'cycle' lines"
            raise self.text.error(Rule.EVIDENCE, why, said.first_line, hint=hint)
        if isinstance(argument, Proof):
            argument = argument._replace(steps=tuple(said.steps.values()))
        elif said.steps:
            why = f"evidence {label} is no clausal proof, and so has no steps"
            raise self.text.error(Rule.EVIDENCE, why, min(said.steps), also=[said.argument_line])
        elif isinstance(argument, Weights):
            argument = Weights(tuple(said.groups))
        lines: dict[int | None, int] = {None: said.argument_line}
        lines.update(enumerate(said.steps))
        return Placed(Evidence(said.target, argument), lines)

    def _case_split(self, label: int, said: _Gathered) -> Placed:
        from certcheck.kernel.network_evidence import CaseSplit

        if not said.target_line:
            why = f"evidence {label} lacks its 'best' or 'infeasible' line"
            raise self.text.error(Rule.EVIDENCE, why, said.first_line)
        if not said.cases or said.argument or said.steps:
            why = f"evidence {label} needs 'cycle' and 'split' lines, and no other argument"
            raise self.text.error(Rule.EVIDENCE, why, said.first_line)
        lines: dict[int | None, int] = {None: max(said.cases)}
        lines.update(enumerate(said.cases))
        return Placed(CaseSplit(said.target, tuple(said.cases.values())), lines)


def _use(name: str, position: str) -> "Use":
    from certcheck.kernel.network_evidence import Use

    return Use(name_of(name), int(position))


def _metric(word: str) -> Metric:
    return Metric(word.casefold())
