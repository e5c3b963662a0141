"""A second opinion on a given schedule, from Z3. It shares no rule code with the kernel.

The schedule becomes integer constraints over its runs, so their size does not depend on its
numbers. Z3 is asked for a time t and a station s at which trains i and j break a rule. Its work
grows faster than a formula does, so each formula is kept small.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import z3

from certcheck.kernel.model import Instance, Runs, Train
from certcheck.models.incomb.z3_boxes import Box, Piece, Span, boxes
from certcheck.z3_memory import answer_of, z3_memory

MAX_RUNS = 200_000
_BOX = 60  # pieces, cases or costs that Z3 compares at once
_PATH_RULES = ("overshoot", "unfinished", "not-eager")  # the unknown r is a position here

_Item = TypeVar("_Item")


class Broken(NamedTuple):
    """A rule that these trains break."""

    time: int
    station: int
    rule: str
    trains: tuple[int, ...]


class Opinion(NamedTuple):
    """The earliest broken rule, or else max-stretch, makespan and max-delay."""

    broken: Broken | None
    values: tuple[Fraction, ...] = ()


class GaveUpError(Exception):
    """Z3 answered `unknown`."""


def judge(instance: Instance, schedule: Runs, entries: Mapping[int, int] | None) -> Opinion | str:
    """Z3's opinion, or why it has none. With `entries`, the schedule must be their eager one."""
    if (runs := sum(map(len, schedule))) > MAX_RUNS:
        return f"{runs:,} runs are too many to encode; the limit is {MAX_RUNS:,}"
    try:
        with z3_memory():
            if broken := _first_broken(instance, schedule, entries):
                return Opinion(broken)
            return Opinion(None, _values(instance, schedule))
    except GaveUpError as error:
        return f"Z3 gave up: {error}"


def _first_broken(
    instance: Instance, schedule: Runs, entries: Mapping[int, int] | None
) -> Broken | None:
    first = None
    for cases in _groups(list(_path_cases(instance, schedule, entries))):
        first = _earlier(first, _off_path(cases, first))
    for box in boxes(list(_pieces(instance, schedule, eager=entries is not None)), _BOX):
        if first and box.earliest() > first.time:
            break
        first = _earlier(first, _collision(box, first))
        first = _earlier(first, _needless_wait(box, first))
    return first


def _earlier(one: Broken | None, other: Broken | None) -> Broken | None:
    """At one time a real fault goes first, since it may be the cause of a needless wait."""
    found = filter(None, (one, other))
    return min(found, key=lambda b: (b.time, b.rule == "not-eager", b), default=None)


def _groups(items: Sequence[_Item]) -> Iterator[Sequence[_Item]]:
    return (items[start : start + _BOX] for start in range(0, len(items), _BOX))


def _model(text: str) -> Any:
    solver = z3.SimpleSolver()
    solver.from_string(text)
    if (answer := answer_of(solver)) == z3.unknown:
        raise GaveUpError(solver.reason_unknown())
    return solver.model() if answer == z3.sat else None


def _earliest(formula: str, known: Broken | None) -> dict[str, int] | None:
    """Values that satisfy the formula, with the least t, unless that is after the fault `known`."""
    names = ("t", "s", "r", "i", "j")
    text = "".join(f"(declare-const {name} Int)" for name in names) + f"(assert {formula})"

    def until(time: int | None) -> dict[str, int] | None:
        model = _model(text if time is None else f"{text}(assert (<= t {time}))")
        if model is None:
            return None
        return {name: model.eval(z3.Int(name), model_completion=True).as_long() for name in names}

    best, low = until(known.time if known else None), 0
    while best and low < best["t"]:
        middle = (low + best["t"] - 1) // 2
        if found := until(middle):
            best = found
        else:
            low = middle + 1
    return best


def _any(formulas: Iterable[str]) -> str:
    return f"(or false {' '.join(formulas)})"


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
            yield case(i, "not-eager", f"(distinct {entries.get(i, 0)} {entered})", train.origin, 0)


def _off_path(cases: Sequence[str], known: Broken | None) -> Broken | None:
    found = _earliest(_any(cases), known)
    return Broken(found["t"], found["s"], _PATH_RULES[found["r"]], (found["i"],)) if found else None


def _pieces(instance: Instance, schedule: Runs, eager: bool) -> Iterator[Piece]:
    for i, (train, runs) in enumerate(zip(instance.trains, schedule, strict=True)):
        at, since = _start(train), 1
        for first, last in runs:
            if at >= train.destination:
                break
            if since < first and at >= train.origin:
                yield _stay(i, at, Span(since, first - 1), wanted=False)
                if eager:
                    yield _stay(i, at + 1, Span(since, first - 1), wanted=True)
            lag = first - (at + 1)
            yield Piece(i, Span(at + 1, min(train.destination, last - lag)), Span(lag, lag))
            at, since = last - lag, last + 1


def _stay(train: int, station: int, times: Span, wanted: bool) -> Piece:
    lags = Span(times.low - station, times.high - station)
    return Piece(train, Span(station, station), lags, wanted)


def _collision(box: Box, known: Broken | None) -> Broken | None:
    """The earliest station in the box that two trains share."""
    held = [piece for piece in box.pieces if not piece.wanted]
    both = f"(< i j) {_train_in(held, 'i')} {_train_in(held, 'j')}"
    found = _earliest(f"(and {_within(box)} {both})", known)
    return Broken(found["t"], found["s"], "collision", (found["i"], found["j"])) if found else None


def _needless_wait(box: Box, known: Broken | None) -> Broken | None:
    """The earliest station in the box that a waiting train wants, and no train takes."""
    wanted = [piece for piece in box.pieces if piece.wanted]
    if not wanted:
        return None
    taken = _any(_within(piece) for piece in box.pieces if not piece.wanted)
    found = _earliest(f"(and {_within(box)} {_train_in(wanted, 'i')} (not {taken}))", known)
    return Broken(found["t"], found["s"], "not-eager", (found["i"],)) if found else None


def _number(n: int) -> str:
    return str(n) if n >= 0 else f"(- {-n})"


def _within(rectangle: Piece | Box) -> str:
    def between(term: str, span: Span) -> str:
        return f"(<= {_number(span.low)} {term} {_number(span.high)})"

    return f"(and {between('s', rectangle.stations)} {between('(- t s)', rectangle.lags)})"


def _train_in(pieces: list[Piece], unknown: str) -> str:
    return _any(f"(and (= {unknown} {piece.train}) {_within(piece)})" for piece in pieces)


def _values(instance: Instance, schedule: Runs) -> tuple[Fraction, ...]:
    """Each metric is the largest cost of any train."""
    stretches, finishes, delays = {"1.0"}, {"0.0"}, {"0.0"}
    for train, runs in zip(instance.trains, schedule, strict=True):
        length, (_, finish) = train.destination - _start(train), runs[-1]
        stretches.add(f"(/ {finish}.0 {length}.0)")
        finishes.add(f"{finish}.0")
        delays.add(f"(- {finish}.0 {length}.0)")
    return tuple(_largest(sorted(costs)) for costs in (stretches, finishes, delays))


def _largest(costs: Sequence[str]) -> Fraction:
    """The number that no cost exceeds, and that one of them equals."""
    if len(costs) > _BOX:
        winners = map(_largest, _groups(costs))
        return _largest([f"(/ {each.numerator}.0 {each.denominator}.0)" for each in winners])
    above = " ".join(f"(>= x {cost})" for cost in costs)
    equal = _any(f"(<= x {cost})" for cost in costs)
    model = _model(f"(declare-const x Real) (assert (and {above} {equal}))")
    return Fraction(model.eval(z3.Real("x")).as_fraction())
