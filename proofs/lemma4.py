"""Lemma 4. Algorithm 2 ends every train of class i by F_i <= 3/2 F_(i-1) + 51 F*_i.

The paper says O(F*_i). A class with no external trains takes 2^i - 1 steps, for its internal ones.
The trivial round makes one entry a step. The proof's own claims are checked on each run too.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from z3 import If, Reals

from certcheck import Bound, Case, Cases, Fact, Instance, Obligation, Statement
from certcheck.conjectures.spaces import past
from certcheck.kernel.model import Runs
from certcheck.paper.classes import ClassBounds, class_of, external_classes, poorest_segment
from certcheck.paper.schedules import LEMMA4_FACTOR, PaperSchedule, algorithm2
from certcheck.paper.testbeds import airy, clearing, crowd
from certcheck.search.plans import finish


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


# D steps are spent before the class starts; p = 2^i, j = 2^J, root = sqrt(wp); H is ĥ.
F, before, best, D, p, j, w, h, r, H, root = Reals("F before best D p j w h r H root")
known = [before >= 0, j >= 1, before + j == D, p >= 2, w >= 1, root >= 0, root * root == w * p]
known += [root <= h, h < root + 1, r * h - D == H]
spare = If(p < D / 4, D / 4, p)
ceiling = [r * h >= D + spare, (r - 1) * h < D + spare]
sized = [D / 4 <= H, p <= H, D / 4 + p + h > H]
middle = 3 * D / 2 + 3 * p + 2 * h + 5 * w * p / h > F
final = 3 * D / 2 + 3 * p + 7 * root + 2 > F
lemma3 = [2 * best >= j, 2 * best >= p, 32 * best * best >= w * p]

quick = [
    Cases.every(3),
    Cases.of("crowded lines", product((12, 18), (1, 2), (0, 5)), crowd),
    Cases.of("full lines that clear", product((20, 70), (1,), (1, 2, 4)), clearing),
    Cases.of("long random lines", product((220,), (1,), range(200)), airy),
    Cases.of("long random lines of several classes", product((600,), (3, 7), range(2)), airy),
    Cases.hunt(effort=2),
]
lemma4 = Statement(
    "lemma4",
    conclusion,
    quick=[past(), *quick],
    full=[
        past(),
        Cases.every(4),
        Cases.of("crowded lines", product(range(4, 25, 2), (1, 2, 3, 4), (0, 3, 5, 9)), crowd),
        Cases.of("full lines that clear", product((17, 30, 70, 150), (1,), range(1, 7)), clearing),
        Cases.of("long random lines", product((300,), (1,), range(500)), airy),
        Cases.of("long random lines of several classes", product((2_000,), (3, 7), range(8)), airy),
        Cases.hunt(effort=40),
    ],
    obligations=[
        *(Obligation(f"the holes ĥ, part {n}", known + ceiling, s) for n, s in enumerate(sized, 1)),
        Obligation("ŵ/ĥ <= 5w/h", known + sized, r * w * p / H <= 5 * w * p / h),
        Obligation("Lemma 2's bound", [*known, *sized, D + 2 * H + 5 * w * p / h + p >= F], middle),
        Obligation("h is the root, rounded up", [*known, middle], final),
        Obligation("Lemma 3", [*known, *lemma3, final], 3 * before / 2 + LEMMA4_FACTOR * best >= F),
    ],
)
too_strong = replace(
    lemma4,
    name="lemma4-too-strong",
    conclusion=lambda case: conclusion(case, factor=5),
    full=quick,
    obligations=(),
    expected="fails",
)
