"""What the statements about evidence share. They put arguments to the kernel's own check, against
the best value of each metric and against anything better."""

from collections.abc import Callable, Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from certcheck import Bound, Case, Cases, Fact, Instance
from certcheck.conjectures.case import best_schedule
from certcheck.conjectures.proved import Part, Proved
from certcheck.conjectures.ties import Tie
from certcheck.kernel.evidence import Argument, Evidence, flaw
from certcheck.kernel.metrics import Metric, Target, deadlines, unhindered
from certcheck.kernel.verdict import Certificate, lower_bounds
from certcheck.logic.reading import Meaning, by_train
from certcheck.paper.testbeds import crowd

Kind = TypeVar("Kind", bound=Argument)

_crowded = Cases.of("crowded lines", [(3, 1, 0), (6, 1, 0), (6, 2, 0), (8, 2, 5)], crowd)
QUICK = [Cases.every(2), _crowded, Cases.drawn(20, 8)]
FULL = [Cases.every(3), _crowded, Cases.drawn(1_000)]


class Offer(NamedTuple, Generic[Kind]):
    """An argument for the kernel. One that is `forged` misstates something, and must be refused."""

    argument: Kind
    forged: bool = False


Offers = Callable[[Instance, list[int]], Iterable[Offer[Kind]]]  # for some deadlines


def targets(case: Case) -> Iterator[Target]:
    """For each metric the optimum, which a schedule meets, and anything less, which none does."""
    for metric in Metric:
        yield Target(metric, case.optimum(metric))
        yield Target(metric, case.optimum(metric), strict=True)


def target_symbols(instance: Instance, target: Target) -> dict[str, Meaning]:
    """A target and its deadlines, as theorems/deadlines.py names them."""
    return {
        "metric": [Metric.MAX_STRETCH, Metric.MAKESPAN, Metric.MAX_DELAY].index(target.metric),
        "top": target.value.numerator,
        "bottom": target.value.denominator,
        "strict": int(target.strict),
        "deadline": by_train(deadlines(target, instance.trains)),
    }


def sound(case: Case, offers: Offers[Kind]) -> Iterator[Bound | Fact]:
    """Whatever it is offered, the kernel proves no bound above the optimum."""
    instance = case.instance
    for target in targets(case):
        honest = []
        for argument, forged in offers(instance, deadlines(target, instance.trains)):
            if target.strict and not forged:
                honest.append(Evidence(target, argument))
            elif flaw(instance, Evidence(target, argument)) is None:
                limit = f"{target.metric} {'<' if target.strict else '<='} {target.value}"
                yield Fact(False, f"the kernel refuses {argument} as evidence against {limit}")
        lower, _ = lower_bounds(Certificate(instance, evidence=tuple(honest)))
        bound, trivial = lower[target.metric], unhindered(instance)[target.metric]
        yield Bound(target.value, ">=", bound, trivial=trivial, about=f"the best {target.metric}")


class Terms(NamedTuple):
    """An argument in its theorem's terms: the `symbols`, the values of the variables, and the
    `numbers` that the kernel computes, by the names of the theorem's terms for them."""

    symbols: dict[str, Meaning]
    at: tuple[int, ...]
    numbers: dict[str, int]


def checked_by_the_kernel(
    name: str,
    words: str,
    offers: Offers[Kind],
    terms: Callable[[Instance, list[int], Kind], Terms],
) -> Proved:
    """The conclusion that a kind of evidence is sound, with the theorem of this name. The kernel
    must accept an honest argument exactly if the theorem refutes the target by it."""

    def ties(case: Case, tie: Tie) -> Iterator[Fact]:
        instance = case.instance
        for target in targets(case):
            due, met = deadlines(target, instance.trains), not target.strict
            for argument in (each for each, forged in offers(instance, due) if not forged):
                own, at, numbers = terms(instance, due, argument)
                symbols = target_symbols(instance, target) | own
                accepted = flaw(instance, Evidence(target, argument)) is None
                about = f"the kernel accepts {argument} exactly if the theorem does"
                yield Fact(accepted == tie.refutes(at, **symbols), about, bites=False)
                for term, number in numbers.items():
                    about = f"for {argument}, the kernel's {term} is the theorem's"
                    yield Fact(number == tie.value(term, **symbols), about, bites=False)
                if met and numbers and (schedule := best_schedule(case, target.metric)) is not None:
                    yield from tie.holds(schedule, **symbols)
                    met = False  # once is enough

    return Proved(
        lambda case: sound(case, offers),
        Part(words, f"{name}.theorem", ties),
        tested="the kernel's check accepts just what this formula refutes",
    )
