"""DISPLIB as a model."""

from collections import Counter
from collections.abc import Mapping
from fractions import Fraction
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from certcheck.formats.displib.incomb_problem import as_incomb
from certcheck.formats.displib.solution import read_solution
from certcheck.formats.document import Document, Format
from certcheck.formats.text import Text
from certcheck.kernel import displib
from certcheck.kernel.displib import DisplibProblem, Events, EventViolation
from certcheck.kernel.evidence import Flaw
from certcheck.kernel.verdict import Certificate
from certcheck.models.model import Model, Values
from certcheck.options import COST, refuse
from certcheck.outcomes import Problem, Rule

if TYPE_CHECKING:
    from certcheck.formats.pictures.page import Figure
    from certcheck.formats.pictures.view import View
    from certcheck.search.answers import Aim, Bounds, Budget, Infeasible

MAX_VIOLATIONS = 50


class DisplibModel(Model[DisplibProblem, Events, EventViolation]):
    """Trains are named by their positions, and a schedule is a list of events."""

    name = "a DISPLIB problem with rules beyond an in-comb's"
    metrics = (COST,)
    formats = (Format.DISPLIB,)

    def train_names(self, instance: DisplibProblem) -> list[str]:
        return [str(train) for train in range(len(instance.trains))]

    def read(self, text: Text, kind: Format, instance: DisplibProblem) -> Document:
        if kind is Format.DISPLIB:
            return read_solution(text, instance)
        why = "expected a DISPLIB solution in JSON, since the problem is no in-comb"
        try:
            as_incomb(instance, [])
        except ValueError as error:
            why += f": {error}"
        raise text.error(Rule.DISPLIB, why)

    def to_displib(
        self, instance: DisplibProblem, schedule: Events | None, objective: str
    ) -> list[str]:
        raise refuse("this is a DISPLIB problem already")

    def write(self, certificate: Certificate) -> str:
        from certcheck.formats.displib.export import solution_text

        problem, events, *_ = certificate
        if events is None:
            return ""
        starts = ((event.time, event.train, event.operation) for event in events)
        return solution_text(starts, displib.cost(problem, events))

    def violations(self, instance: DisplibProblem, schedule: Events) -> list[EventViolation]:
        return list(islice(displib.violations(instance, schedule), MAX_VIOLATIONS + 1))

    def judge_by_z3(
        self, instance: DisplibProblem, schedule: Events, entries: Mapping[int, int] | None
    ) -> Values | list[EventViolation] | str:
        from certcheck.models.displib.z3_judge import judge

        opinion = judge(instance, schedule)
        if isinstance(opinion, int):
            return {COST: Fraction(opinion)}
        return opinion if isinstance(opinion, str) else [opinion]

    def first_fault(self, violations: list[EventViolation]) -> str:
        return "a fault"  # among events that are out of order, neither is the first

    def explain(self, document: Document, violations: list[EventViolation]) -> tuple[Problem, ...]:
        from certcheck.models.displib.messages import Explainer

        if len(violations) > MAX_VIOLATIONS:
            document.text.notes.append(f"only the first {MAX_VIOLATIONS} broken rules are listed")
        return tuple(map(Explainer(document).problem, violations[:MAX_VIOLATIONS]))

    def measure(self, instance: DisplibProblem, schedule: Events) -> Values:
        return {COST: Fraction(displib.cost(instance, schedule))}

    def lower_bounds(self, certificate: Certificate) -> tuple[Values, dict[int, Flaw]]:
        return {COST: Fraction(0)}, {}

    def explain_value(self, instance: DisplibProblem, schedule: Events, metric: str) -> str:
        shares: Counter[int] = Counter()
        for delay, amount in displib.charges(instance, schedule):
            shares[delay.train] += amount
        if not shares.total():
            return "No train is late, so no solution does better."
        [(train, share)] = shares.most_common(1)
        least = [operation.min_duration for operation in instance.trains[train]]
        waits = [
            (after.time - event.time - least[event.operation], event.operation)
            for event, after in pairwise(event for event in schedule if event.train == train)
        ]
        wait, operation = max(waits, default=(0, 0))
        waited = f" Its longest wait is {wait}, in operation {operation}." if wait else ""
        return f"Train {train} has the largest share of the cost, {share}.{waited}"

    def minimise(
        self,
        instance: DisplibProblem,
        metric: str,
        budget: "Budget",
        start: "Bounds[Events, None] | None" = None,
        aim: "Aim | None" = None,
        evidence: bool = False,
    ) -> "Bounds[Events, None] | Infeasible[None]":
        from certcheck.search.displib.optimum import minimise

        return minimise(instance, budget, start or self.first_bounds(instance, metric))

    def annotate(self, document: Document, values: Values) -> Values:
        if document.stated_cost not in (None, str(values[COST]), f"{values[COST]}.0"):
            stated = f"objective_value is {document.stated_cost}"
            note = f"{stated}, but the events give cost {values[COST]}; only the events are judged"
            document.text.notes.append(note)
        return values

    def draw(self, document: Document, violations: list[EventViolation], view: "View") -> "Figure":
        from certcheck.models.displib.chart import chart

        problem, events, *_ = document.certificate
        if events is None:
            why = "a DISPLIB problem has no picture by itself: draw SOLUTION --instance PROBLEM"
            raise document.text.error(Rule.EMPTY, why)
        if view.stations:
            raise refuse("a DISPLIB problem has no stations: choose with --train and --times")
        return chart(problem, events, violations, view)


MODEL = DisplibModel()
