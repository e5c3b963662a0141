"""The two questions about an in-comb: can these deadlines be met, and what is the optimum?

Both begin with attempts in plain Python, which settle most small lines. A budget of work goes to
those alone. A budget of time goes on to the portfolio.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import chain, cycle, takewhile

from certcheck.kernel.evidence import Argument, Evidence
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Runs
from certcheck.search.answers import (
    INTERRUPTED,
    Aim,
    Answer,
    Bounds,
    Budget,
    Feasible,
    Infeasible,
    Unknown,
)
from certcheck.search.bisection import at_most, from_above
from certcheck.search.incomb import effort
from certcheck.search.incomb.attempt import Attempted, attempt
from certcheck.search.incomb.lower_bounds import by_arrivals, by_count, by_flow, by_lengths
from certcheck.search.incomb.state import SearchState
from certcheck.search.objective import Objective
from certcheck.workers.interrupts import keeping


def decide(
    instance: Instance,
    deadlines: Sequence[int],
    budget: Budget,
    evidence: bool = False,
    likely: bool | None = None,
) -> Answer[Runs, Argument]:
    """Whether each train can finish by its deadline.

    With `evidence`, a solver's "no" is made into a proof for the kernel, if the budget allows. A
    deadline that a train misses even alone needs none. A reduction says whether a "yes" is
    `likely`, which only puts its own methods first.

    >>> from certcheck import Train
    >>> line = Instance(4, [Train("A", 1, 4), Train("B", 2, 3, external=True)])
    >>> decide(line, [4, 2], Budget(work=0))
    Feasible(schedule=(((2, 4),), ((1, 2),)))
    >>> decide(line, [3, 2], Budget(work=0)).by
    'kernel'
    """
    if any(due < train.length for train, due in zip(instance.trains, deadlines, strict=True)):
        return Infeasible(None)
    state = SearchState(instance, Objective.lateness(deadlines), aim=Fraction(0))
    _search(state, budget, evidence, likely)
    if state.is_open:
        return state.stopped
    return Infeasible(state.evidence, state.by) if state.lower else Feasible(state.schedule())


def minimise(
    instance: Instance,
    objective: Metric | Objective,
    budget: Budget,
    start: Bounds[Runs, Evidence] | None = None,
    aim: Aim | None = None,
    evidence: bool = False,
) -> Bounds[Runs, Evidence]:
    """Bounds on the optimum, always with a schedule, and no worse than `start`.

    With an `aim`, it stops once they show whether some schedule meets that. Only a metric's bounds
    have evidence. Ctrl-C leaves as `Interrupted`, with the bounds so far.
    """
    state = SearchState(instance, objective_of(instance, objective), aim=None)
    if start:
        state.start_from(start)
    if aim is not None:
        denominators = state.objective.denominators or (1,)
        state.aim = (
            state.upper if aim.value is None else at_most(aim.value, denominators, aim.strict)
        )
    with keeping(lambda: state.bounds(INTERRUPTED)):
        _search(state, budget, evidence)
        budget.spend(effort.PRICES.expanding * len(instance.trains))
        return state.bounds()


def lower_bound(instance: Instance, metric: Metric) -> Fraction:
    """What the kernel's evidence shows of the optimum, with no solver and no clock."""
    state = SearchState(instance, objective_of(instance, metric), aim=None)
    for finder in (by_arrivals, by_flow, by_lengths, by_count):
        if state.is_open and (found := finder(state.line, state.gap())):
            state.rule_out(found)
    return state.lower


def objective_of(instance: Instance, objective: Metric | Objective) -> Objective:
    """A metric as the search takes it."""
    if isinstance(objective, Objective):
        return objective
    return Objective.of(objective, [train.length for train in instance.trains])


def _search(state: SearchState, budget: Budget, evidence: bool, likely: bool | None = None) -> None:
    if state.is_open and (budget.work is not None or state.line.is_small) and budget.seconds_left:
        _make_attempts(state, budget)
    if state.is_open and budget.work is None:
        from certcheck.search.incomb.portfolio import Portfolio

        portfolio = Portfolio(state, budget, likely)
        if evidence:
            portfolio.run(budget.part(share=1 - effort.EVIDENCE_SHARE).until)
        if not evidence or (state.by == "kernel" and portfolio.ran_out_of_time):
            portfolio.run(budget.until)
    if evidence and state.by != "kernel":
        from certcheck.search.incomb.certify import prove_lower_bound

        prove_lower_bound(state, budget)


def _make_attempts(state: SearchState, budget: Budget) -> None:
    """In this process: heuristics and counts, and SAT too if the budget limits its work."""

    def values() -> Iterable[Fraction]:
        return from_above(state.gap, cycle(effort.DESCENT)) if state.aim is None else [state.aim]

    if state.aim is None:
        halving = from_above(state.gap)
        wide = takewhile(lambda value: value + effort.NARROW_GAP < state.upper, halving)
        by_workers = budget.work is None and len(state.line.trains) > effort.FEW_TRAINS
        for value in wide if by_workers else chain(wide, values()):
            _learn(state, attempt(state.line, value, None, 0, budget.part()))
    elif budget.work is None or budget.exhausted:
        _learn(state, attempt(state.line, state.aim, None, 0, budget.part()))
    if not state.is_open or budget.exhausted:
        state.stopped = budget.exhausted or state.stopped
        return
    if budget.work is not None:
        for value in values():
            conflicts = max(0, budget.work - budget.spent) // (2 * effort.PRICES.conflict)
            _learn(state, attempt(state.line, value, state.exact_plan, conflicts, budget.part()))
        return
    if found := by_arrivals(state.line, state.worth_refuting()):
        state.rule_out(found)


def _learn(state: SearchState, attempted: Attempted) -> None:
    state.offer(attempted.plan)
    if isinstance(attempted.verdict, Unknown):
        state.stopped = attempted.verdict
    elif attempted.verdict:
        state.rule_out(attempted.verdict)
