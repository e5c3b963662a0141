"""A second opinion on a given schedule, from Z3. It shares no rule code with the kernel.

The schedule becomes integer constraints over its runs, so their size does not depend on its
numbers. Z3 is asked for a station and a time at which a rule is broken.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import z3

from certcheck.kernel.model import Instance, Schedule
from certcheck.smt.errors import z3_memory

MAX_RUNS = 200_000
_BOX = 60  # pieces that Z3 compares at once

Broken = tuple[int, int, str, tuple[int, ...]]  # time, station, rule, trains


class Opinion(NamedTuple):
    """The earliest broken rule, or else max-stretch, makespan and max-delay."""

    broken: Broken | None
    values: tuple[Fraction, ...] = ()


class GaveUpError(Exception):
    """Z3 answered `unknown`."""


class _Piece(NamedTuple):
    """A rectangle in the plane of station s and lag = time - s, with its train.

    A `wanted` piece is the station ahead of a waiting train: in an eager schedule it is taken.
    """

    train: int
    stations: tuple[int, int]
    lags: tuple[int, int]
    wanted: bool = False


def judge(
    instance: Instance, schedule: Schedule, entries: Mapping[int, int] | None
) -> Opinion | str:
    """Z3's opinion, or why it has none. With `entries`, the schedule must be their eager one."""
    if (runs := sum(map(len, schedule))) > MAX_RUNS:
        return f"{runs:,} runs are too many to encode; the limit is {MAX_RUNS:,}"
    pieces = list(_pieces(instance, schedule, eager=entries is not None))
    try:
        with z3_memory():
            found = [*_paths(instance, schedule, entries), *_places(pieces)]
            if found:
                return Opinion(min(found, key=lambda b: (b[0], b[2] == "not-eager", b[1:])))
            return Opinion(None, _values(instance, schedule))
    except GaveUpError as error:
        return f"Z3 gave up: {error}"


def _model(text: str) -> Any:
    solver = z3.SimpleSolver()
    solver.from_string(text)
    if (answer := solver.check()) == z3.unknown:
        raise GaveUpError(solver.reason_unknown())
    return solver.model() if answer == z3.sat else None


def _least(names: tuple[str, ...], constraints: str) -> tuple[int, ...] | None:
    """Values of the integers `names` that satisfy the constraints, the first as low as it goes."""
    text = "".join(f"(declare-const {name} Int)" for name in names) + constraints
    best, low, cap = None, 0, ""
    middle = 0
    while best is None or low < best[0]:
        if (model := _model(text + cap)) is not None:
            best = tuple(model.eval(z3.Int(n), model_completion=True).as_long() for n in names)
        elif best is None:
            break
        else:
            low = middle + 1
        middle = (low + best[0] - 1) // 2
        cap = f"(assert (<= {names[0]} {middle}))"
    return best


def _paths(
    instance: Instance, schedule: Schedule, entries: Mapping[int, int] | None
) -> Iterator[Broken]:
    """The earliest time at which a train stops for good off its destination, or passes it."""
    cases = []
    for i, ((_, origin, end, external), runs) in enumerate(
        zip(instance.trains, schedule, strict=True)
    ):
        at, time = origin - int(external), 0
        for first, time in runs:
            if at + time - first >= end >= at:
                cases.append(
                    f"(and (= i {i}) (= r 0) (= s {end}) (= t (+ {first} (- {end} {at}))))"
                )
            at += time - first + 1
        cases.append(f"(and (= i {i}) (= r 1) (< {at} {end}) (= s {max(at, origin)}) (= t {time}))")
        if entries is not None and external:
            said, done = entries.get(i, 0), runs[0][0] if runs else 0
            cases.append(f"(and (= i {i}) (= r 2) (distinct {said} {done}) (= s {origin}) (= t 0))")
    if found := _least(("t", "s", "r", "i"), f"(assert (or false {' '.join(cases)}))"):
        yield found[0], found[1], ("overshoot", "unfinished", "not-eager")[found[2]], found[3:]


def _pieces(instance: Instance, schedule: Schedule, eager: bool) -> Iterator[_Piece]:
    for i, ((_, origin, end, external), runs) in enumerate(
        zip(instance.trains, schedule, strict=True)
    ):
        at, since = origin - int(external), 1
        for first, last in runs:
            if at >= end:
                break
            if since < first and at >= origin:
                yield _Piece(i, (at, at), (since - at, first - 1 - at))
                if eager:
                    yield _Piece(i, (at + 1, at + 1), (since - at - 1, first - 2 - at), True)
            lag = first - at - 1
            yield _Piece(i, (at + 1, min(end, last - lag)), (lag, lag))
            at, since = last - lag, last + 1


def _places(pieces: list[_Piece]) -> Iterator[Broken]:
    """The earliest shared station, and the earliest needless wait, in each box of the plane."""
    for stations, lags, inside in _boxes(pieces):
        box = f"(assert {_within(_Piece(0, stations, lags))})"
        held = [piece for piece in inside if not piece.wanted]
        both = f"(assert (< i j)) (assert {_any(held, 'i')}) (assert {_any(held, 'j')})"
        if found := _least(("t", "s", "i", "j"), box + both):
            yield found[0], found[1], "collision", found[2:]
        if wanted := [piece for piece in inside if piece.wanted]:
            taken = " ".join(map(_within, held))
            free = f"(assert {_any(wanted, 'i')}) (assert (not (or false {taken})))"
            if found := _least(("t", "s", "i"), box + free):
                yield found[0], found[1], "not-eager", found[2:]


def _number(n: int) -> str:
    return str(n) if n >= 0 else f"(- {-n})"


def _within(piece: _Piece) -> str:
    a, b, c, d = map(_number, (*piece.stations, *piece.lags))
    return f"(and (<= {a} s {b}) (<= {c} (- t s) {d}))"


def _any(pieces: list[_Piece], who: str) -> str:
    return f"(or false {' '.join(f'(and (= {who} {p.train}) {_within(p)})' for p in pieces)})"


def _boxes(pieces: list[_Piece]) -> Iterator[tuple[tuple[int, int], tuple[int, int], list[_Piece]]]:
    """Halve the plane until each box meets few pieces, or no cut separates them."""
    far = 10**13
    todo = [([(-far, far), (-far, far)], pieces)]
    while todo:
        box, inside = todo.pop()
        cuts = []
        for axis in (0, 1) if len(inside) > _BOX else ():
            spans = [(p.stations, p.lags)[axis] for p in inside]
            low, high = box[axis]
            if edges := sorted(e for a, b in spans for e in (a - 1, b) if low <= e < high):
                cut = edges[len(edges) // 2]
                below = [p for p, span in zip(inside, spans, strict=True) if span[0] <= cut]
                above = [p for p, span in zip(inside, spans, strict=True) if span[1] > cut]
                cuts.append((len(below) + len(above), axis, cut, below, above))
        if not cuts:
            yield box[0], box[1], inside
            continue
        _, axis, cut, below, above = min(cuts)
        for span, part in (((box[axis][0], cut), below), ((cut + 1, box[axis][1]), above)):
            todo.append(([span if n == axis else box[n] for n in (0, 1)], part))


def _values(instance: Instance, schedule: Schedule) -> tuple[Fraction, ...]:
    """Each metric is the number that no train's cost exceeds and that one train's cost equals."""
    paths = (t.destination - t.origin + int(t.external) for t in instance.trains)
    pairs = {(path, runs[-1][1]) for path, runs in zip(paths, schedule, strict=True)}
    values = []
    for cost, least in (("(/ {1}.0 {0}.0)", 1), ("{1}.0", 0), ("(- {1}.0 {0}.0)", 0)):
        costs = [f"{least}.0", *(cost.format(*pair) for pair in pairs)]
        above = " ".join(f"(>= x {each})" for each in costs)
        equal = " ".join(f"(<= x {each})" for each in costs)
        model = _model(f"(declare-const x Real) (assert (and {above} (or false {equal})))")
        values.append(model.eval(z3.Real("x")).as_fraction())
    return tuple(values)
