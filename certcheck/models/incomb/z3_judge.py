"""A second opinion on a given schedule, from Z3. It shares no rule code with the kernel.

The schedule becomes integer constraints over its runs, so their size does not depend on its
numbers. Z3 is asked for a time t and a station s at which trains i and j break a rule.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from certcheck.kernel.model import Instance, Runs, Train
from certcheck.models.incomb.z3_boxes import Interval, Piece, PieceBox, boxes
from certcheck.models.z3_queries import (
    GROUP,
    Broken,
    Trip,
    any_of,
    earliest,
    groups,
    number,
    opinion,
)

MAX_RUNS = 200_000
NOT_EAGER = "not-eager"
_PATH_RULES = ("overshoot", "unfinished", NOT_EAGER)  # the unknown r is a position here


def judge(
    instance: Instance, schedule: Runs, entries: Mapping[int, int] | None
) -> Broken | dict[str, Fraction] | str:
    """Z3's opinion, or why it has none. With `entries`, the schedule must be their eager one."""
    if (runs := sum(map(len, schedule))) > MAX_RUNS:
        return f"{runs:,} runs are too many to encode; the limit is {MAX_RUNS:,}"
    trips = (
        Trip(0, train.destination - _start(train), runs[-1][1])
        for train, runs in zip(instance.trains, schedule, strict=True)
    )
    return opinion(lambda: _first_broken(instance, schedule, entries), trips)


def _first_broken(
    instance: Instance, schedule: Runs, entries: Mapping[int, int] | None
) -> Broken | None:
    first = None
    for cases in groups(list(_path_cases(instance, schedule, entries))):
        first = _earlier(first, _off_path(cases, first))
    for box in boxes(list(_pieces(instance, schedule, eager=entries is not None)), GROUP):
        if first and box.earliest() > first.time:
            break
        first = _earlier(first, _collision(box, first))
        first = _earlier(first, _needless_wait(box, first))
    return first


def _earlier(one: Broken | None, other: Broken | None) -> Broken | None:
    """At one time a real fault goes first, since it may be the cause of a needless wait."""
    found = filter(None, (one, other))
    return min(found, key=lambda b: (b.time, b.rule == NOT_EAGER, b), default=None)


def _start(train: Train) -> int:
    """The station before the train's first arrival. An outer counts as the station before."""
    return train.origin - 1 if train.external else train.origin


def _path_cases(
    instance: Instance, schedule: Runs, entries: Mapping[int, int] | None
) -> Iterator[str]:
    """The ways to pass a destination, to stop short of it, or to enter at a step not given."""

    def case(i: int, rule: str, condition: str, station: int, time: int | str) -> str:
        place = f"(= s {station}) (= t {time})"
        return f"(and (= i {i}) (= r {_PATH_RULES.index(rule)}) {condition} {place})"

    for i, (train, runs) in enumerate(zip(instance.trains, schedule, strict=True)):
        at, end, stop = _start(train), train.destination, 0
        for first, last in runs:
            if at <= end <= at + last - first:
                yield case(i, "overshoot", "true", end, f"(+ {first} (- {end} {at}))")
            at, stop = at + last - first + 1, last
        yield case(i, "unfinished", f"(< {at} {end})", max(at, train.origin), stop)
        if entries is not None and train.external:
            entered = min((first for first, _ in runs), default=0)
            yield case(i, NOT_EAGER, f"(distinct {entries.get(i, 0)} {entered})", train.origin, 0)


def _off_path(cases: Sequence[str], known: Broken | None) -> Broken | None:
    found = earliest(any_of(cases), known)
    return Broken(found["t"], found["s"], _PATH_RULES[found["r"]], (found["i"],)) if found else None


def _pieces(instance: Instance, schedule: Runs, eager: bool) -> Iterator[Piece]:
    for i, (train, runs) in enumerate(zip(instance.trains, schedule, strict=True)):
        at, since = _start(train), 1
        for first, last in runs:
            if at >= train.destination:
                break
            if since < first and at >= train.origin:
                yield _stay(i, at, Interval(since, first - 1), wanted=False)
                if eager:
                    yield _stay(i, at + 1, Interval(since, first - 1), wanted=True)
            lag = first - (at + 1)
            yield Piece(i, Interval(at + 1, min(train.destination, last - lag)), Interval(lag, lag))
            at, since = last - lag, last + 1


def _stay(train: int, station: int, times: Interval, wanted: bool) -> Piece:
    lags = Interval(times.low - station, times.high - station)
    return Piece(train, Interval(station, station), lags, wanted)


def _collision(box: PieceBox, known: Broken | None) -> Broken | None:
    """The earliest station in the box that two trains share."""
    held = [piece for piece in box.pieces if not piece.wanted]
    both = f"(< i j) {_train_in(held, 'i')} {_train_in(held, 'j')}"
    found = earliest(f"(and {_within(box)} {both})", known)
    return Broken(found["t"], found["s"], "collision", (found["i"], found["j"])) if found else None


def _needless_wait(box: PieceBox, known: Broken | None) -> Broken | None:
    """The earliest station in the box that a waiting train wants, and no train takes."""
    wanted = [piece for piece in box.pieces if piece.wanted]
    if not wanted:
        return None
    taken = any_of(_within(piece) for piece in box.pieces if not piece.wanted)
    found = earliest(f"(and {_within(box)} {_train_in(wanted, 'i')} (not {taken}))", known)
    return Broken(found["t"], found["s"], NOT_EAGER, (found["i"],)) if found else None


def _within(rectangle: Piece | PieceBox) -> str:
    def between(term: str, span: Interval) -> str:
        return f"(<= {number(span.low)} {term} {number(span.high)})"

    return f"(and {between('s', rectangle.stations)} {between('(- t s)', rectangle.lags)})"


def _train_in(pieces: list[Piece], unknown: str) -> str:
    return any_of(f"(and (= {unknown} {piece.train}) {_within(piece)})" for piece in pieces)
