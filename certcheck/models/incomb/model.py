"""The in-comb as a model."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from certcheck.formats.document import Document, Format
from certcheck.formats.reader import read_certificate
from certcheck.formats.text import Text
from certcheck.kernel import metrics, rules, verdict
from certcheck.kernel.evidence import Argument, Evidence, Flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance, Runs
from certcheck.kernel.rules import LineRule, Violation
from certcheck.models.incomb.messages import meaningful, violation_problems
from certcheck.models.model import CaseModel, Values, delay_in_words
from certcheck.outcomes import FaultError, Problem

if TYPE_CHECKING:
    from certcheck.formats.pictures.page import Figure
    from certcheck.formats.pictures.view import View
    from certcheck.search.answers import Aim, Answer, Bounds, Budget
    from certcheck.search.objective import Objective


class InCombModel(CaseModel[Instance, Runs, Violation]):
    """A one-way line with room for one train at each station, and one more at its outer."""

    name = "an in-comb"
    formats = (Format.CERTIFICATE, Format.DISPLIB, Format.TIMETABLE)

    def train_names(self, instance: Instance) -> list[str]:
        return [train.name for train in instance.trains]

    def read(self, text: Text, kind: Format, instance: Instance) -> Document:
        if kind is Format.DISPLIB:
            from certcheck.formats.displib.incomb_solution import read_incomb_solution

            return read_incomb_solution(text, instance)
        if kind is Format.TIMETABLE:
            from certcheck.formats.timetable.reader import read_timetable

            return read_timetable(text, instance)
        return read_certificate(text, instance)

    def to_displib(self, instance: Instance, schedule: Runs | None, objective: str) -> list[str]:
        from certcheck.formats.displib.export import ExportObjective
        from certcheck.formats.displib.incomb_export import write_problem, write_solution

        texts = [write_problem(instance, ExportObjective(objective))]
        if schedule is not None:
            texts.append(write_solution(instance, schedule, ExportObjective(objective)))
        return texts

    def to_csv(self, instance: Instance, schedule: Runs, file: str = "") -> str:
        from certcheck.formats.tables import limit_records, moves_in
        from certcheck.formats.timetable.writer import write_timetable

        limit_records(moves_in(schedule), file)
        return write_timetable(instance, schedule)

    def violations(self, instance: Instance, schedule: Runs) -> list[Violation]:
        return rules.violations(instance, schedule)

    def judge_by_z3(
        self, instance: Instance, schedule: Runs, entries: Mapping[int, int] | None
    ) -> Values | list[Violation] | str:
        from certcheck.models.incomb import z3_judge

        opinion = z3_judge.judge(instance, schedule, entries)
        if isinstance(opinion, str):
            return opinion
        if isinstance(opinion, dict):
            return {metric: opinion[metric] for metric in Metric}
        time, station, rule, trains = opinion
        if rule == z3_judge.NOT_EAGER:  # the kernel has expanded it, and Z3 may dispute that
            raise FaultError("the engines disagree: Z3 finds that the schedule is not-eager")
        return [Violation(time, station, LineRule(rule), trains)]

    def first_fault(self, violations: list[Violation]) -> str:
        return f"a first fault at time {violations[0].time}"

    def explain(self, document: Document, violations: list[Violation]) -> tuple[Problem, ...]:
        return violation_problems(document, violations)

    def measure(self, instance: Instance, schedule: Runs) -> Values:
        return metrics.measure(instance, schedule)

    def lower_bounds(self, certificate: verdict.Certificate) -> tuple[Values, dict[int, Flaw]]:
        return verdict.lower_bounds(certificate)

    def quick_bound(self, instance: Instance, metric: str) -> Fraction:
        from certcheck.search.incomb.optimum import lower_bound

        return lower_bound(instance, Metric(metric)) if metric in list(Metric) else Fraction(0)

    def minimise(
        self,
        instance: Instance,
        metric: str,
        budget: "Budget",
        start: "Bounds[Runs, Evidence] | None" = None,
        aim: "Aim | None" = None,
        evidence: bool = False,
    ) -> "Bounds[Runs, Evidence]":
        from certcheck.search.incomb.optimum import minimise

        return minimise(instance, Metric(metric), budget, start, aim, evidence)

    def decide(
        self, instance: Instance, target: Target, budget: "Budget", likely: bool | None = None
    ) -> "Answer[Runs, Evidence]":
        from certcheck.search.answers import Infeasible
        from certcheck.search.incomb.optimum import decide

        answer = decide(instance, self.deadlines(instance, target), budget, True, likely)
        if isinstance(answer, Infeasible):
            return Infeasible(answer.evidence and Evidence(target, answer.evidence), answer.by)
        return answer

    def explain_value(self, instance: Instance, schedule: Runs, metric: str) -> str:
        if metric not in list(Metric) or not schedule:
            return ""
        train, runs = max(
            zip(instance.trains, schedule, strict=True),
            key=lambda pair: metrics.cost(Metric(metric), pair[0].length, pair[1][-1][1]),
        )
        waits, station, time = [], train.origin - train.external, 0
        for first, last in runs:
            if first > time + 1:
                place = f"station {station}" if station >= train.origin else "its outer"
                waits.append((place, first - time - 1))
            station, time = station + last - first + 1, last
        return delay_in_words(train.name, metric, train.length, waits)

    def draw(self, document: Document, violations: list[Violation], view: "View") -> "Figure":
        from certcheck.models.incomb.diagram import diagram
        from certcheck.models.incomb.layout import layout
        from certcheck.models.incomb.scene import compose

        instance, schedule, *_ = document.certificate
        if schedule is None:
            return layout(instance, view)
        broken, end = meaningful(document, violations), None
        if document.entries is not None and broken and broken[-1].rule is LineRule.COLLISION:
            end = broken[-1].time  # an eager schedule is undefined after it
        return diagram(compose(instance, schedule, broken, view, end), view.small)

    def size(self, instance: Instance) -> int:
        return instance.last_station

    def places(self, instance: Instance) -> int:
        return instance.last_station

    def places_in_words(self, instance: Instance) -> str:
        return f"stations 0..{instance.last_station}"

    def place_name(self, instance: Instance, place: int) -> str:
        return f"station {place}"

    def finishes(self, schedule: Runs) -> list[int]:
        from certcheck.search.incomb.plans import finishes

        return finishes(schedule)

    def unhindered(self, instance: Instance, metric: Metric) -> Fraction:
        return metrics.unhindered(instance)[metric]

    def deadlines(self, instance: Instance, target: Target) -> list[int]:
        return metrics.deadlines(target, instance.trains)

    def objective(self, instance: Instance, metric: Metric) -> "Objective":
        from certcheck.search.incomb.optimum import objective_of

        return objective_of(instance, metric)

    def meet(
        self, instance: Instance, due: Sequence[int], budget: "Budget"
    ) -> "Answer[Runs, Argument]":
        from certcheck.search.incomb.optimum import decide

        return decide(instance, due, budget)


MODEL = InCombModel()
