"""Clausal proofs are sound: the kernel accepts none against a target that can be met.

A schedule satisfies the kernel's clauses, so a true proof cannot refute them. The kernel is given a
true proof that nothing beats the optimum, and proofs that cheat in one way or another.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from _evidence import FULL, QUICK, Offer, sound, target_symbols
from pysat.solvers import Glucose4

from certcheck import Bound, Case, Fact, Instance, Statement, Train
from certcheck.conjectures.case import best_schedule
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.ties import Tie, random_for, some_schedule
from certcheck.kernel.clauses import Clause, Encoding
from certcheck.kernel.evidence import Evidence, Proof, Step, flaw
from certcheck.kernel.metrics import Metric, Target, deadlines, unhindered
from certcheck.kernel.model import Runs
from certcheck.logic.reading import by_train

MOST_CLAUSES, MOST_STEPS = 300, 40  # for a search without learning, which is slow


def encoded(instance: Instance, due: Sequence[int]) -> tuple[list[int], Encoding]:
    """The trains' positions, upstream first, and their clauses up to the last deadline."""
    trains: Sequence[Train] = instance.trains
    order = sorted(range(len(trains)), key=lambda k: (trains[k].origin, trains[k].external))
    return order, Encoding([trains[k] for k in order], [due[k] for k in order], max([1, *due]))


class Splitting:
    """Refutes clauses by cases. With `guess`, a clause with two open literals passes as a unit."""

    def __init__(self, clauses: Sequence[Clause], guess: bool = False) -> None:
        self.clauses, self.open = [set(clause) for clause in clauses], 1 + guess
        self.steps: list[Step] = []

    def refute(self, clause: Clause = ()) -> bool:
        """Derive the clause, if it follows and the steps suffice."""
        false, hints = set(clause), list[int]()
        while found := self._shortest(false):
            number, left = found
            if len(left) > self.open:
                literal, enough = min(left), len(self.steps) < MOST_STEPS
                return enough and self.refute((*clause, literal)) and self.refute(clause)
            hints.append(number)
            if not left:
                self.clauses.append(set(clause))
                self.steps.append(Step(len(self.clauses), clause, tuple(hints)))
                return True
            false.add(-left.pop())
        return False

    def _shortest(self, false: set[int]) -> tuple[int, set[int]] | None:
        """The clause that is not yet true and has the fewest open literals, with those."""
        true = {-literal for literal in false}
        left = ((n, c - false) for n, c in enumerate(self.clauses, 1) if true.isdisjoint(c))
        return min(left, key=lambda pair: len(pair[1]), default=None)


@lru_cache(maxsize=8)
def true_proof(instance: Instance, due: tuple[int, ...], guess: bool = False) -> Proof | None:
    _, encoding = encoded(instance, due)
    if len(clauses := list(encoding.clauses())) > MOST_CLAUSES:
        return None
    search = Splitting(clauses, guess)
    names = tuple(train.name for train in instance.trains)
    return Proof(names, encoding.horizon, tuple(search.steps)) if search.refute() else None


def offers(instance: Instance, due: list[int]) -> Iterator[Offer[Proof]]:
    names, horizon = tuple(train.name for train in instance.trains), max([1, *due])
    fresh = 1 + sum(1 for _ in encoded(instance, due)[1].clauses())
    for steps in (
        [],
        [Step(fresh, (), ())],
        [Step(fresh, (), (1,))],
        [Step(fresh, (), (fresh,))],
        [Step(fresh, (), (0, fresh + 1))],
        [Step(fresh, (1,), (1,))],
    ):
        yield Offer(Proof(names, horizon, tuple(steps)), forged=True)
    for sooner, guess in ((0, False), (0, True), (1, False)):
        if proof := true_proof(instance, tuple(last - sooner for last in due), guess):
            yield Offer(proof)
            yield Offer(proof._replace(steps=proof.steps[:-1]), forged=True)
            yield Offer(proof._replace(trains=(*names, "stranger")), forged=True)


def satisfies(instance: Instance, schedule: Runs, due: Sequence[int]) -> bool:
    """Whether the clauses have a model in which each train makes its moves as in the schedule."""
    (order, encoding), literals = encoded(instance, due), []
    for k, table in zip(order, encoding.tables, strict=True):
        moves = [step for first, last in schedule[k] for step in range(first, last + 1)]
        for row, made in zip(table, [0, *moves, moves[-1] + 1], strict=False):
            literals += [row[t] if t >= made else -row[t] for t in range(encoding.horizon + 1)]
    with Glucose4(bootstrap_with=encoding.clauses()) as solver:
        return bool(solver.solve(literals))


def conclusion(case: Case) -> Iterator[Bound | Fact]:
    instance = case.instance
    schedule = some_schedule(instance, random_for(instance))
    due = [runs[-1][1] for runs in schedule]
    yield Fact(satisfies(instance, schedule, due), "a schedule satisfies the clauses", bites=False)
    yield from sound(case, offers)
    for metric in Metric:
        better = Target(metric, case.optimum(metric), strict=True)
        if better.value > unhindered(instance)[metric] and (
            proof := true_proof(instance, tuple(deadlines(better, instance.trains)))
        ):
            yield Fact(not flaw(instance, Evidence(better, proof)), "a true proof is accepted")


def ties(case: Case, tie: Tie) -> Iterator[Fact]:
    instance = case.instance
    for metric in Metric:
        target, schedule = Target(metric, case.optimum(metric)), best_schedule(case, metric)
        if schedule:
            symbols = target_symbols(instance, target)
            yield from tie.holds(schedule, **symbols)
            met = satisfies(instance, schedule, deadlines(target, instance.trains))
            yield Fact(met, f"the schedule of the best {metric} satisfies the clauses", bites=False)
            length, finish = instance.trains[0].length, schedule[0][-1][1]
            if finish > length:
                sooner = symbols | {"deadline": by_train([finish - 1])}
                yield tie.denies("a late train", schedule, (0, 0, length, 0, finish - 1), **sooner)


def a_step_sooner(case: Case) -> Iterator[Fact]:
    due = deadlines(Target(Metric.MAKESPAN, case.optimum(Metric.MAKESPAN)), case.instance.trains)
    refuted = true_proof(case.instance, tuple(last - 1 for last in due))
    yield Fact(refuted is None, "the clauses for a step less have a model")


WORDS = "a schedule that meets the target satisfies each kind of the kernel's clauses"
clauses = Statement(
    "clauses",
    Proved(
        conclusion,
        Part(WORDS, "clauses.theorem", ties),
        whole=False,
        tested="the kernel writes only clauses of these kinds, and accepts only true steps",
    ),
    quick=QUICK,
    full=FULL,
)
too_strong = replace(
    clauses,
    name="clauses-too-strong",
    conclusion=attempted(a_step_sooner, "clauses.too_strong"),
    expected="fails",
)
