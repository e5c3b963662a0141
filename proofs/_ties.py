"""What the symbols of the paper's theorems stand for in our code."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from random import Random

from certcheck import Case, Fact, Instance, Train
from certcheck.conjectures.case import best_schedule
from certcheck.conjectures.ties import Tie
from certcheck.kernel.model import Runs
from certcheck.logic.reading import Meaning, Reading, by_train
from certcheck.paper.classes import (
    ClassBounds,
    Segment,
    class_of,
    external_classes,
    grain_size,
    occupied,
    poorest_segment,
)
from certcheck.paper.optima import finish_of
from certcheck.reductions.three_partition import (
    Chains,
    blocker_parameters,
    blocker_stations,
    constants,
)

Symbols = dict[str, Meaning]

SHORT = 14  # the last station of a `short_line`


def is_short(instance: Instance) -> bool:
    """Whether to work out the schedule of section 3's proofs, which is too slow for every case."""
    return instance.last_station in (1, 2, 3, SHORT)


def member_of(instance: Instance, c: ClassBounds) -> int:
    """The number of one of the class's external trains."""
    trains = enumerate(instance.trains)
    return next(k for k, train in trains if train.external and class_of(train) == c.number)


def class_symbols(case: Case, c: ClassBounds) -> Symbols:
    """The class's least path length, and one of its external trains."""
    return {"d": 2 ** (c.number - 1), "some": member_of(case.instance, c)}


def grain_symbols(case: Case, c: ClassBounds) -> Symbols:
    """Also the grain size in each Π_j, a segment that rules out a smaller one, and J."""
    instance, stations = case.instance, external_classes(case.instance)[c.number]

    @cache
    def grain(j: int) -> int:
        return c.w if j == c.J else grain_size(stations, occupied(instance, j), c.number)

    @cache
    def finer(j: int) -> Segment:
        found = grain(j) > 1 and poorest_segment(stations, occupied(instance, j), grain(j) - 1)
        return found or Segment(0, 0, 0)

    return class_symbols(case, c) | {
        "grain": c.grain or 0,
        "first": finer(0).first,
        "last": finer(0).last,
        "J": c.J,
        "top": instance.last_station.bit_length() - 1,
        "grain_in": grain,
        "first_in": lambda j: finer(j).first,
        "last_in": lambda j: finer(j).last,
    }


def lower_bound(
    case: Case, tie: Tie, c: ClassBounds, ours: int | None, symbols: Symbols, at: Sequence[int] = ()
) -> Iterator[Fact]:
    """The theorem is true of the class's best schedule, and the least F that it allows is ours."""
    if (schedule := best_schedule(case, c.number)) is not None:
        yield from tie.holds(schedule, F=finish_of(case.instance, schedule, c.number), **symbols)
    yield from tie.least("F", ours or 0, at, **symbols)


def blocker_symbols(length: int, tau: int) -> Symbols:
    """HoleBlocker(ℓ, τ), from station 1 on."""
    q, r = divmod(tau, length)
    w = blocker_stations(length, tau) - length
    return {"ell": length, "tau": tau, "blocks": q, "remainder": r, "blocker_trains": w, "head": 1}


def solver_symbols(numbers: Sequence[int], before: int) -> Symbols:
    """Solver(U), on the stations after `before`."""
    k = constants(numbers)
    return {
        "B": k.B,
        "C": sum(numbers) // k.B,
        "alpha": k.alpha,
        "L": k.L,
        "T": k.T,
        "u": by_train([0, *numbers]),
        "before": before,
        "D": before + k.B + k.alpha * sum(numbers),
    }


def reduction_symbols(numbers: Sequence[int]) -> Symbols:
    """Theorem 3's two widgets."""
    blocker = blocker_parameters(constants(numbers))
    return blocker_symbols(*blocker) | solver_symbols(numbers, blocker_stations(*blocker))


def partition(tie: Tie, schedule: Runs, numbers: Sequence[int], symbols: Symbols) -> Iterator[Fact]:
    """The theorem finds triples of sum C in the schedule, and none of another sum."""
    yield from tie.holds(schedule, **symbols)
    more = symbols | {"C": sum(numbers) // constants(numbers).B + 1}
    yield tie.denies("triples of another sum", schedule, (1, 1), **more)


def algorithm1_symbols(case: Case) -> Symbols:
    """Algorithm 1's work and output, for each class that has external trains."""
    classes = {c.number: c for c in case.classes}
    symbols = {c.number: grain_symbols(case, c) for c in case.classes}

    def of_class(name: str) -> Callable[[int, int], int]:
        def meaning(c: int, j: int) -> int:
            function = symbols[c][name]
            assert callable(function)
            return function(j)

        return meaning

    return {
        "top": case.instance.last_station.bit_length() - 1,
        "J_of": lambda c: classes[c].J,
        "h_of": lambda c: classes[c].h,
        **{f"{name}_of": of_class(f"{name}_in") for name in ("grain", "first", "last")},
    }


def triple_symbols(chains: Chains) -> Symbols:
    """The partition, as the chain of each of the solver's trains Q_j."""
    chain_of = {name: k for k, names in chains for name in names}
    return {"triple": lambda j: chain_of.get(f"Q{j}", 0)}


def is_built(
    tie: Tie, ours: Sequence[Runs], symbols: Symbols, shared: Callable[[Train], bool] | None = None
) -> Fact:
    """The theorem builds one of our code's schedules, at least for the trains that are `shared`."""
    kept = [k for k, train in enumerate(tie.instance.trains) if shared is None or shared(train)]
    built = tie.witness(**symbols)
    same = any(all(built[k] == schedule[k] for k in kept) for schedule in ours)
    return Fact(same, "our code's schedule is the one that the theorem builds", bites=False)


def enters_as_proved(tie: Tie, schedule: Runs, symbols: Symbols) -> Iterator[Fact]:
    """In our code's schedule, each external train enters in a step that the proof gives it."""
    for k, (train, ((step, _), *_)) in enumerate(zip(tie.instance.trains, schedule, strict=True)):
        if train.external:
            first, last = (tie.value(end, i=k, **symbols) for end in ("earliest", "latest"))
            words = f"{train.name} enters in one of the steps {first}..{last}"
            yield Fact(first <= step <= last, words, bites=False)


def upper_bound(tie: Tie, k: int, ours: int, symbols: Symbols) -> Iterator[Fact]:
    """Our bound is the latest time at which the theorem's conclusion lets train k finish."""
    name = tie.instance.trains[k].name
    allowed = Reading(tie.instance, finish=lambda _: ours, **symbols)(tie.conclusion.formula, k)
    yield Fact(bool(allowed), f"the theorem lets {name} finish at time {ours}", bites=False)
    late = symbols | {"finish": lambda _: ours + 1}
    yield tie.denies(f"that {name} finishes at time {ours + 1}", None, (k,), **late)


def within_stretch(tie: Tie, target: Fraction, symbols: Symbols) -> Iterator[Fact]:
    """The theorem's conclusion is this bound on the stretch, as seen on the last train."""
    *others, last = tie.instance.trains
    return upper_bound(tie, len(others), int(target * last.length), symbols)


def short_line(seed: int) -> Instance:
    """A line on which chains meet, yet short enough for the proof's schedule to be worked out."""
    random, last = Random(seed), SHORT
    longest, share = random.choice((1, 1, 3)), random.random()
    trains = [
        Train(f"e{s}", s, min(last, s + random.randrange(longest)), external=True)
        for s in range(1, last + 1)
        if random.random() < 0.9
    ]
    taken = [s for s in range(last) if random.random() < share]
    trains += [Train(f"i{s}", s, random.randint(s + 1, last)) for s in taken]
    return Instance(last, tuple(trains))


def lemma2_symbols(c: ClassBounds, w: int, h: int) -> Symbols:
    """The class's least path length, and the lemma's w and h."""
    return {"d": 2 ** (c.number - 1), "segment_size": w, "segment_holes": h}


def one_class(
    tie: Tie, c: ClassBounds, schedule: Runs, bound: int, symbols: Symbols
) -> Iterator[Fact]:
    """The theorem gives the class this bound, and its schedule is ours but for the external trains
    of other classes, which come when all is over."""

    def shared(train: Train) -> bool:
        return not train.external or class_of(train) == c.number

    yield from upper_bound(tie, member_of(tie.instance, c), bound, symbols)
    if is_short(tie.instance):
        yield is_built(tie, [schedule], symbols, shared)
