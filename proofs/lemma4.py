"""Lemma 4. Algorithm 2 ends every train of class i by F_i <= 3/2 F_(i-1) + 51 F*_i.

The paper says O(F*_i). A class with no external trains takes 2^i - 1 steps, for its internal ones.
The trivial round makes one entry a step. The proof's own claims are checked on each run too.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import ceil

from _ties import algorithm1_symbols, is_built, is_short, member_of, short_line, upper_bound

from certcheck import Bound, Case, Cases, Fact, Instance, Statement
from certcheck.conjectures.case import best_schedule
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.spaces import past
from certcheck.conjectures.ties import Tie
from certcheck.kernel.model import Runs
from certcheck.paper.classes import ClassBounds, class_of, external_classes, poorest_segment
from certcheck.paper.schedules import LEMMA4_FACTOR, PaperSchedule, algorithm2
from certcheck.paper.testbeds import airy, clearing, crowd
from certcheck.search.incomb.plans import finish


def conclusion(case: Case, factor: int = LEMMA4_FACTOR) -> Iterator[Bound | Fact]:
    run, classes = case.run(algorithm2), {c.number: c for c in case.classes}
    case.value(run.schedule)
    pairs = zip(case.instance.trains, run.schedule, strict=True)
    on_time = all(finish(runs) <= run.F[class_of(train)] for train, runs in pairs)
    yield Fact(on_time, "each train, internal ones too, ends in its class's round", bites=False)
    for i in range(1, len(run.F)):
        if i not in classes:
            yield Fact(run.F[i] < run.F[i - 1] + 2**i, f"round {i} is short", bites=False)
            continue
        optimum, carried = case.class_optimum(i), Fraction(3 * run.F[i - 1], 2)
        yield Bound(
            run.F[i],
            "<=",
            carried + factor * optimum,
            trivial=run.F[i - 1] + classes[i].trains + 2**i,
            about=f"F_{i} (F_{i - 1} is {run.F[i - 1]}, and F*_{i} is {optimum})",
            ratio=(run.F[i] - carried) / optimum,
        )
        for holds, claim in claims_of_the_proof(case.instance, run, classes[i]):
            yield Fact(holds, f"for class {i}, {claim}", bites=False)


def claims_of_the_proof(
    instance: Instance, run: PaperSchedule, c: ClassBounds
) -> Iterator[tuple[bool, str]]:
    """Whether each claim of the paper's proof is true of this run, and the claim."""
    i = c.number
    spent, w_hat, h_hat = run.rounds[i]
    yield spent == run.F[i - 1] + 2**c.J, "Lemma 2 starts after F_(i-1) + 2^J steps"

    taken = stations_taken(instance, run.schedule, spent)
    poorest = poorest_segment(external_classes(instance)[i], taken, w_hat)
    yield poorest is None or poorest.holes >= h_hat, "each segment of size ŵ then has ĥ holes"

    quarter = Fraction(spent, 4)
    yield max(quarter, 2**i) <= h_hat < quarter + 2**i + c.h, "ĥ is within its two bounds"

    by_lemma2 = spent + 2 * h_hat + Fraction(w_hat * 2**i, h_hat) + 2**i
    yield run.F[i] <= by_lemma2, "the round is within Lemma 2's bound"

    rest = run.F[i] - Fraction(3, 2) * (run.F[i - 1] + 2**c.J) - 3 * 2**i - 2
    below_the_root = rest < 0 or rest**2 < 7**2 * c.w * 2**i
    yield below_the_root, "F_i < 3/2 F_(i-1) + 3/2 2^J + 3 2^i + 7 sqrt(w 2^i) + 2"


def stations_taken(instance: Instance, schedule: Runs, time: int) -> list[int]:
    """The stations of the trains that are on the line at this time, and have yet to arrive."""
    stations = []
    for train, runs in zip(instance.trains, schedule, strict=True):
        moves = sum(min(last, time) - first + 1 for first, last in runs if first <= time)
        if moves < train.length and (moves > 0 or not train.external):
            stations.append(train.destination - train.length + moves)
    return sorted(stations)


def scheduled(case: Case, tie: Tie) -> Iterator[Fact]:
    """The theorem's F_i are our code's, and its factor is ours. They are read off its schedule."""
    if not is_short(case.instance) or not case.classes:
        return
    run, c = algorithm2(case.instance), tie.random.choice(case.classes)
    i, member = c.number, member_of(case.instance, c)
    symbols = algorithm1_symbols(case) | {"member": member}
    yield is_built(tie, [run.schedule], symbols)
    least = ceil((run.F[i] - Fraction(3 * run.F[i - 1], 2)) / LEMMA4_FACTOR)
    at_once = symbols | {"finish": lambda _: 0}
    yield from tie.least("class_makespan", least, (member,), **at_once)
    symbols["class_makespan"] = case.class_optimum(i)
    yield from upper_bound(tie, member, run.F[i], symbols)
    if (best := best_schedule(case, i)) is not None:
        yield from tie.assumes(best, **symbols)


quick = [
    Cases.every(3),
    Cases.of("short random lines", range(8), short_line),
    Cases.of("crowded lines", product((12, 18), (1, 2), (0, 5)), crowd),
    Cases.of("full lines that clear", product((20, 70), (1,), (1, 2, 4)), clearing),
    Cases.of("long random lines", product((220,), (1,), range(200)), airy),
    Cases.of("long random lines of several classes", product((600,), (3, 7), range(2)), airy),
    Cases.hunt(effort=2),
]
WORDS = "Algorithm 2 ends each train of class c by F_c <= 3/2 F_(c-1) + 51 F*_c"
lemma4 = Statement(
    "lemma4",
    Proved(conclusion, Part(WORDS, "lemma4.theorem", scheduled)),
    quick=[past(), *quick],
    full=[
        past(),
        Cases.every(4),
        Cases.of("short random lines", range(100), short_line),
        Cases.of("crowded lines", product(range(4, 25, 2), (1, 2, 3, 4), (0, 3, 5, 9)), crowd),
        Cases.of("full lines that clear", product((17, 30, 70, 150), (1,), range(1, 7)), clearing),
        Cases.of("long random lines", product((300,), (1,), range(500)), airy),
        Cases.of("long random lines of several classes", product((2_000,), (3, 7), range(8)), airy),
        Cases.hunt(effort=40),
    ],
)
too_strong = replace(
    lemma4,
    name="lemma4-too-strong",
    conclusion=attempted(lambda case: conclusion(case, factor=5), "lemma4.too_strong"),
    full=quick,
    expected="fails",
)
