"""Lemma 6, on HoleBlocker(ℓ, τ) with 2ℓ empty stations after it, and X = 1 + (τ - 1)/ℓ.

1. The widget's trains can meet X.
2. If they do, no hole leaves the widget in the first τ steps.

A hole leaves by step τ exactly if a probe, an external train just past the widget, can enter by τ.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from _ties import blocker_symbols, enters_as_proved, is_built, within_stretch

from certcheck import Bound, Case, Cases, Fact, Instance, Statement, Train, UndecidedError
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.ties import Tie
from certcheck.reductions import relaxation
from certcheck.reductions.maps import schedule_of
from certcheck.reductions.three_partition import blocker_chains, blocker_stations, hole_blocker
from certcheck.search.answers import Budget, Unknown
from certcheck.search.incomb.line import SortedLine
from certcheck.search.incomb.windows import Refutation, Windows
from certcheck.search.objective import Objective

CHAINS = "part 1, by the paper's chains"
OPTIMUM = "part 1, by the exact optimum"
RELAXATION = "part 2, by the relaxation"
PROBE = "part 2, by the exact encoding with a probe"
Z3_MILLISECONDS = 120_000
SHORT = 20  # stations, up to which the proof's whole schedule is worked out

Parameter = tuple[str, int, int]  # how it is checked, ℓ and τ


def widget(parameter: Parameter) -> Instance:
    how, length, tau = parameter
    end = blocker_stations(length, tau)
    trains = [*hole_blocker(length, tau, end + 2 * length)]
    if how == PROBE:
        trains.append(Train("probe", end + 1, end + 1, external=True))
    return Instance(end + 2 * length, tuple(sorted(trains, key=lambda t: (t.origin, t.external))))


def conclusion(case: Case, longer: int = 0) -> Iterator[Bound | Fact]:
    how, length, tau = case.parameter
    target, trains = 1 + Fraction(tau - 1, length), case.instance.trains

    def deadline(train: Train) -> int:
        return tau + longer if train.name == "probe" else int(target * train.length)

    if how == CHAINS:
        schedule = schedule_of(case.instance, blocker_chains(length, tau))
        yield Bound(case.value(schedule), "<=", target, about="the max-stretch")
    elif how == OPTIMUM:
        yield Bound(case.optimum(), "<=", target, about="the best max-stretch")
    elif how == RELAXATION:
        cuts, due = [0, blocker_stations(length, tau)], [deadline(train) for train in trains]
        query = relaxation.query(trains, due, cuts, lambda _: f"(< F1_{tau} {tau})")
        if not (refuted := bool(query and relaxation.refutes(query, Z3_MILLISECONDS))):
            raise UndecidedError(f"the relaxation does not refute ℓ = {length}, τ = {tau}")
        yield Fact(refuted, f"a train leaves in each of {tau} steps")
    elif longer:
        yield Fact(not case.can_meet(deadline), f"no hole leaves by step {tau + longer}")
    else:
        line = SortedLine(case.instance, Objective.lateness([deadline(train) for train in trains]))
        exact = Windows(line, Fraction(0), conflicts=10**7, budget=Budget(solver="z3"))
        if isinstance(answer := exact.refute(range(len(trains)), tau), Unknown):
            raise UndecidedError(answer.reason)
        yield Fact(isinstance(answer, Refutation), f"no hole leaves by step {tau}")


def sealed(case: Case, tie: Tie) -> Iterator[Fact]:
    how, length, tau = case.parameter
    if how == CHAINS:
        schedule = schedule_of(case.instance, blocker_chains(length, tau))
        symbols, over = blocker_symbols(length, tau), 1 + max(runs[-1][1] for runs in schedule)
        yield from tie.holds(schedule, **symbols)
        yield tie.denies("a step without a train", schedule, (over,), **symbols | {"tau": over})


def way(how: str, longest: int, latest: int) -> Cases:
    """Every ℓ and τ up to the limits, so r = 0 (ℓ divides τ) and q = 0 (τ < ℓ) are among them."""
    parameters = product([how], range(1, longest + 1), range(2, latest + 1))
    return Cases.of(f"{how}, ℓ <= {longest}, τ <= {latest}", parameters, widget)


def scheduled(case: Case, tie: Tie) -> Iterator[Fact]:
    how, length, tau = case.parameter
    if how == CHAINS:
        schedule = schedule_of(case.instance, blocker_chains(length, tau))
        symbols = blocker_symbols(length, tau)
        yield from tie.holds(schedule, **symbols)
        yield from within_stretch(tie, 1 + Fraction(tau - 1, length), symbols)
        yield from enters_as_proved(tie, schedule, symbols)
        if case.instance.last_station <= SHORT:
            yield is_built(tie, [schedule], symbols)


part1 = Part("part 1: the widget can meet 1 + (τ - 1)/ℓ", "blocker_chains.theorem", scheduled)
part2 = Part("part 2: no hole leaves the widget in the first τ steps", "lemma6.theorem", sealed)
lemma6 = Statement(
    "lemma6",
    Proved(conclusion, part1, part2),
    quick=[way(CHAINS, 5, 7), way(OPTIMUM, 4, 4), way(RELAXATION, 5, 7), way(PROBE, 4, 4)],
    full=[way(CHAINS, 12, 20), way(OPTIMUM, 8, 7), way(RELAXATION, 12, 20), way(PROBE, 8, 7)],
    shrink=False,
)
too_strong = replace(  # one step more
    lemma6,
    name="lemma6-too-strong",
    conclusion=attempted(lambda case: conclusion(case, longer=1), "lemma6.too_strong"),
    quick=[way(PROBE, 4, 4)],
    full=[way(PROBE, 8, 7)],
    expected="fails",
)
