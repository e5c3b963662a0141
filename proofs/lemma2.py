"""Lemma 2. If all internal trains go to the last station, each class-i segment of size w has h
holes, and h >= min(w, 2^i), then Appendix A's schedule ends class i by 2h + w 2^i / h + 2^i.

Each w is tried, with the largest h and the smallest. The trivial schedule makes one entry a step.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product

from _ties import lemma2_symbols, one_class, short_line

from certcheck import Bound, Case, Cases, Fact, Instance, Statement
from certcheck.conjectures.proved import Part, Proved, attempted
from certcheck.conjectures.spaces import past
from certcheck.conjectures.ties import Tie
from certcheck.kernel.model import Runs
from certcheck.paper import classes
from certcheck.paper.optima import finish_of
from certcheck.paper.schedules import single_class
from certcheck.paper.testbeds import airy, crowd, extended

SMALL = 16  # trains, up to which the schedule is also held against the optimum
LARGEST_W = 40


def sizes(instance: Instance, i: int) -> Iterator[tuple[int, int]]:
    """Each w for which the lemma applies to the class, with the smallest h and the largest."""
    stations = classes.external_classes(instance)[i]
    for w in range(1, min(len(stations), LARGEST_W) + 1):
        poorest = classes.poorest_segment(stations, classes.occupied(instance, 0), w)
        least, most = min(w, 2**i), poorest.holes if poorest else w
        if most >= least:
            yield from ((w, h) for h in sorted({least, most}))


def bound_for(i: int, w: int, h: int, phase1: int = 2) -> Fraction:
    longest: int = 2**i
    return phase1 * h + Fraction(w * longest, h) + longest


def conclusion(case: Case, phase1: int = 2) -> Iterator[Bound | Fact]:
    instance = case.instance
    for i, stations in classes.external_classes(instance).items():
        optimum = case.class_optimum(i) if len(instance.trains) <= SMALL else 0
        trivial = len(stations) + 2**i - 2
        for w, h in sizes(instance, i):
            case.value(schedule := case.run(single_class, i, w, h))
            finish, bound = finish_of(instance, schedule, i), bound_for(i, w, h, phase1)
            about = f"class {i}'s finish with w = {w} and h = {h}"
            yield Bound(finish, "<=", bound, trivial=trivial, about=about, ratio=finish / bound)
            yield Fact(optimum <= finish, "the optimum is no worse", bites=False)
            yield delay_sequence(instance, schedule, i, w, min(h, w))


def scheduled(case: Case, tie: Tie) -> Iterator[Fact]:
    """For each class, the w and h that give the longest chains, since these meet most often."""
    for c in case.classes:
        if every := list(sizes(case.instance, c.number)):
            w, h = max(every, key=lambda size: Fraction(*size))
            schedule, symbols = single_class(case.instance, c.number, w, h), lemma2_symbols(c, w, h)
            yield from tie.holds(schedule, **symbols)
            yield from one_class(tie, c, schedule, int(bound_for(c.number, w, h)), symbols)


def delay_sequence(instance: Instance, schedule: Runs, i: int, w: int, h: int) -> Fact:
    """Appendix A's argument: movement <k, m> waits at most once for each higher chain."""
    pairs = zip(instance.trains, schedule, strict=True)
    members = sorted(
        (t.origin, runs) for t, runs in pairs if t.external and classes.class_of(t) == i
    )
    for p, (station, runs) in enumerate(members):
        j, k = divmod(p % w, h)
        entry, _ = runs[0]
        due = h - k if j == 0 else h + j * (2**i - 1) + (h - 1 - k)
        if entry > due:
            late = f"train ({k}, {j}), at station {station}, enters by step {due}"
            return Fact(False, f"with w = {w} and h = {h}, {late}")
    return Fact(True, "each train enters in time", bites=False)


def through(shape: tuple[int, int, int]) -> Instance:
    return extended(airy(shape))


def short(seed: int) -> Instance:
    return extended(short_line(seed))


quick = [
    Cases.every(4, through=True, one_class=True),
    Cases.of("short random lines", range(20), short),
    Cases.of("lines with even holes", product((40,), (1, 3, 5), (1, 2, 5)), crowd),
    Cases.of("long random lines", product((150,), (3, 7), range(2)), through),
    Cases.hunt(effort=1),
]
WORDS = "Appendix A's schedule ends the class by 2h + 2dw/h + 2d"
lemma2 = Statement(
    "lemma2",
    Proved(conclusion, Part(WORDS, "lemma2.theorem", scheduled)),
    hypothesis=classes.through_trains,
    quick=[past(), *quick],
    full=[
        past(),
        Cases.every(6, through=True, one_class=True),
        Cases.of("short random lines", range(200), short),
        Cases.of("lines with even holes", product((40, 200), range(1, 9), range(1, 7)), crowd),
        Cases.of("long random lines", product((400,), (1, 3, 7, 15), range(6)), through),
        Cases.hunt(effort=20),
    ],
)
too_strong = replace(  # as if phase 1, and the delays among chains, were free
    lemma2,
    name="lemma2-too-strong",
    conclusion=attempted(lambda case: conclusion(case, phase1=0), "lemma2.too_strong"),
    full=quick,
    expected="fails",
)
