"""The network as a model."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from certcheck.formats.document import Document, Format
from certcheck.formats.reader import read_certificate
from certcheck.formats.text import Text
from certcheck.kernel import network_evidence, network_rules
from certcheck.kernel.evidence import Flaw
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.network import Network, Timings
from certcheck.kernel.network_evidence import CaseSplit
from certcheck.kernel.network_rules import NetworkRule, NetworkViolation
from certcheck.kernel.verdict import Certificate
from certcheck.models.model import MAX_PROBLEMS, CaseModel, Values, delay_in_words
from certcheck.models.network.messages import explained
from certcheck.outcomes import Problem, Rule

if TYPE_CHECKING:
    from certcheck.formats.pictures.page import Figure
    from certcheck.formats.pictures.view import View
    from certcheck.search.answers import Aim, Answer, Bounds, Budget, Infeasible
    from certcheck.search.network.splits import Steps
    from certcheck.search.objective import Objective


class NetworkModel(CaseModel[Network, Timings, NetworkViolation]):
    """Stations that hold several trains, links that take time, and trains with routes."""

    name = "a network"
    formats = (Format.CERTIFICATE, Format.TIMETABLE)

    def train_names(self, instance: Network) -> list[str]:
        return [train.name for train in instance.trains]

    def read(self, text: Text, kind: Format, instance: Network) -> Document:
        if kind is Format.CERTIFICATE:
            return read_certificate(text, instance)
        if kind is Format.TIMETABLE:
            from certcheck.formats.timetable.reader import read_timetable

            return read_timetable(text, instance)
        hint = "a DISPLIB solution is checked against the problem.json that 'convert' wrote"
        raise text.error(
            Rule.INSTANCE, "expected a certificate or a timetable for this network", hint=hint
        )

    def to_displib(self, instance: Network, schedule: Timings | None, objective: str) -> list[str]:
        from certcheck.formats.displib.export import ExportObjective
        from certcheck.formats.displib.network_export import export

        return export(instance, schedule, ExportObjective(objective))

    def to_csv(self, instance: Network, schedule: Timings, file: str = "") -> str:
        from certcheck.formats.timetable.writer import write_network_timetable

        return write_network_timetable(instance, schedule)

    def violations(self, instance: Network, schedule: Timings) -> list[NetworkViolation]:
        return network_rules.violations(instance, schedule)

    def judge_by_z3(
        self, instance: Network, schedule: Timings, entries: Mapping[int, int] | None
    ) -> Values | list[NetworkViolation] | str:
        from certcheck.models.network import z3_judge

        opinion = z3_judge.judge(instance, schedule)
        if isinstance(opinion, str):
            return opinion
        if isinstance(opinion, dict):
            return {metric: opinion[metric] for metric in Metric}
        time, place, rule, trains = opinion
        return [NetworkViolation(time, place, NetworkRule(rule), trains)]

    def first_fault(self, violations: list[NetworkViolation]) -> str:
        return f"a first fault at time {violations[0].time}"

    def explain(
        self, document: Document, violations: list[NetworkViolation]
    ) -> tuple[Problem, ...]:
        return tuple(explained(document, violation) for violation in violations[:MAX_PROBLEMS])

    def measure(self, instance: Network, schedule: Timings) -> Values:
        return network_rules.measure(instance, schedule)

    def lower_bounds(self, certificate: Certificate) -> tuple[Values | None, dict[int, Flaw]]:
        return network_evidence.lower_bounds(certificate.instance, certificate.evidence)

    def quick_bound(self, instance: Network, metric: str) -> Fraction:
        from certcheck.search.network.optimum import lower_bound

        return lower_bound(instance, Metric(metric))

    def minimise(
        self,
        instance: Network,
        metric: str,
        budget: "Budget",
        start: "Bounds[Timings, CaseSplit] | None" = None,
        aim: "Aim | None" = None,
        evidence: bool = False,
    ) -> "Bounds[Timings, CaseSplit] | Infeasible[CaseSplit]":
        from certcheck.search.network.optimum import minimise

        start = start or self.first_bounds(instance, metric)
        return minimise(instance, Metric(metric), budget, start, aim, evidence)

    def explain_value(self, instance: Network, schedule: Timings, metric: str) -> str:
        if not schedule:
            return ""
        costs = network_rules.costs(instance, schedule, Metric(metric))
        i = costs.index(max(costs))
        train, crossings = instance.trains[i], instance.paths[i].crossings
        moves = zip(train.route, (train.ready, *schedule[i]), schedule[i], crossings, strict=False)
        waits = [(place, reaches - takes - there) for place, there, reaches, takes in moves]
        return delay_in_words(train.name, metric, sum(crossings), [w for w in waits if w[1]])

    def draw(
        self, document: Document, violations: list[NetworkViolation], view: "View"
    ) -> "Figure":
        from certcheck.models.network.diagram import diagram
        from certcheck.models.network.layout import layout

        network, timings, *_ = document.certificate
        if timings is None:
            return layout(network, view)
        return diagram(network, timings, violations, view)

    def size(self, instance: Network) -> int:
        return len(instance.stations)

    def places(self, instance: Network) -> object:
        return instance.places

    def places_in_words(self, instance: Network) -> str:
        return f"a network of {self.size(instance)} stations"

    def place_name(self, instance: Network, place: int) -> str:
        return instance.places[place].name

    def finishes(self, schedule: Timings) -> list[int]:
        return [arrivals[-1] for arrivals in schedule]

    def unhindered(self, instance: Network, metric: Metric) -> Fraction:
        return network_rules.unhindered(instance)[metric]

    def deadlines(self, instance: Network, target: Target) -> list[int]:
        return network_rules.deadlines(instance, target)

    def objective(self, instance: Network, metric: Metric) -> "Objective":
        from certcheck.search.network.optimum import objective_of

        return objective_of(instance, metric)

    def meet(
        self, instance: Network, due: Sequence[int], budget: "Budget"
    ) -> "Answer[Timings, Steps]":
        from certcheck.search.network.optimum import decide

        return decide(instance, due, budget)


MODEL = NetworkModel()
