"""An in-comb that came as a DISPLIB problem. The in-comb's kernel alone gives the verdict.

DISPLIB's kernel then adds the cost, and a note if DISPLIB would not take the file as it is.
"""

from fractions import Fraction

from certcheck.formats.displib.incomb_export import events_of
from certcheck.formats.displib.incomb_problem import DisplibLine
from certcheck.formats.displib.records import Event
from certcheck.formats.displib.solution import read_solution
from certcheck.formats.document import Document
from certcheck.kernel.displib import Events, endings
from certcheck.kernel.evidence import Flaw
from certcheck.kernel.model import Runs
from certcheck.kernel.verdict import Certificate
from certcheck.models.displib.model import MODEL as DISPLIB
from certcheck.models.incomb.model import InCombModel
from certcheck.models.model import Values
from certcheck.options import COST
from certcheck.outcomes import MalformedError


class DisplibLineModel(InCombModel):
    """The in-comb's model, with the cost as a fourth metric."""

    metrics = (*InCombModel.metrics, COST)

    def annotate(self, document: Document, values: Values) -> Values:
        line, schedule, *_ = document.certificate
        earliest = earliest_events(line, schedule or ())
        rank = {(event.train, event.operation): k for k, event in enumerate(earliest)}
        own = sorted(_own_events(document), key=lambda e: (e.time, rank[e.train, e.operation]))
        for events in (own, earliest):
            if not DISPLIB.violations(line.problem, events):
                cost = DISPLIB.measure(line.problem, events)
                return {**values, **DISPLIB.annotate(document, cost)}
        return values

    def posed(self, certificate: Certificate, metric: str) -> Certificate:
        line, schedule, *_ = certificate
        if metric != COST:
            return certificate
        if schedule is None:
            return Certificate(line.problem)
        is_legal = not self.violations(line, schedule)
        return Certificate(line.problem, earliest_events(line, schedule) if is_legal else ())

    def lower_bounds(self, certificate: Certificate) -> tuple[Values, dict[int, Flaw]]:
        lower, flaws = super().lower_bounds(certificate)
        return {**lower, COST: Fraction(0)}, flaws


def _own_events(document: Document) -> Events:
    """The file's events, with a note if DISPLIB would reject them."""
    problem = document.certificate.instance.problem
    try:
        strict = read_solution(document.text, problem)
    except MalformedError:  # another format, or a looser spelling
        return ()
    events = strict.certificate.schedule or ()
    for first in DISPLIB.explain(strict, DISPLIB.violations(problem, events)[:1]):
        note = "the schedule is legal, but DISPLIB, where the order of events counts, rejects it"
        document.text.notes.append(f"{note}: {first.message}")
    return events


def earliest_events(line: DisplibLine, schedule: Runs) -> Events:
    """The schedule in an order that DISPLIB accepts. A clock stops as soon as it may."""
    problem = line.problem
    events = [Event(*event) for event in events_of(line, schedule)]
    clock = len(line.trains)
    if clock == len(problem.trains):
        return events
    start, stop = problem.trains[clock]
    needed = {usage.resource for usage in stop.resources}
    releases = [
        events[end].time + usage.release_time
        for event, end in zip(events, endings(events), strict=True)
        for usage in problem.trains[event.train][event.operation].resources
        if end is not None and usage.resource in needed
    ]
    events += Event(0, clock, 0), Event(max([start.min_duration, *releases]), clock, 1)
    return sorted(events, key=lambda event: event.time)


MODEL = DisplibLineModel()
