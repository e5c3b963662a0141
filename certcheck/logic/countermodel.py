"""Why a step fails: values for which all that it cites is true, and the step itself is false."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import z3

from certcheck.logic import rules
from certcheck.logic.printing import Printer
from certcheck.logic.reading import OF_A_TRAIN
from certcheck.logic.terms import Term, subterms

_MILLISECONDS = 2_000  # for each attempt at a model that is easier to read
_SMALL = (5, 30)
_MOST_CALLS = 12


def described(assertions: Sequence[Term], model: z3.ModelRef) -> Iterator[str]:
    """Lines on the variables, on each train that the step mentions, and on its other functions.

    The step's denial is the last of the assertions.
    """
    parts = [part for part in subterms(z3.And(*assertions)) if _is_symbol(part)]
    about_trains = [part for part in parts if _role(part) in OF_A_TRAIN]
    model = _simpler(assertions, parts, about_trains) or model

    def value(term: Term) -> Any:
        found = model.eval(term.translate(model.ctx), model_completion=True)
        return found.as_long() if z3.is_int_value(found) else z3.is_true(found)

    constants = {part.decl().name(): value(part) for part in parts if not part.children()}
    if constants:
        yield "for " + ", ".join(f"{name} = {constants[name]}" for name in sorted(constants))
    for number in sorted({value(part.arg(0)) for part in about_trains}):
        own = [part for part in about_trains if value(part.arg(0)) == number]
        if "n" in constants and not 0 <= number < constants["n"]:
            yield f"{number} is not the number of a train"
        else:
            yield from _train(number, own, value)
    printer = Printer()
    calls = {
        f"{printer.text(part)} = {value(part)}"
        for part in subterms(assertions[-1])
        if _is_symbol(part) and part.children() and _role(part) not in OF_A_TRAIN
    }
    yield from sorted(calls, key=lambda call: (len(call), call))[:_MOST_CALLS]


def _is_symbol(term: Term) -> bool:
    return bool(term.decl().kind() == z3.Z3_OP_UNINTERPRETED)


def _role(call: Term) -> str:
    """The function's name. A schedule that `exists` defines has the names of any other."""
    name, _, _ = str(call.decl().name()).partition(".")
    return name if (name, call.num_args()) in (("place", 2), ("finish", 1)) else call.decl().name()


def _simpler(
    assertions: Sequence[Term], parts: Sequence[Term], about_trains: Sequence[Term]
) -> z3.ModelRef | None:
    """A model in small numbers and, if the step allows it, with trains that could exist."""
    trains = list({part.arg(0).get_id(): part.arg(0) for part in about_trains}.values())
    real = [*map(rules.train, trains), *(rules.paths(each).formula for each in trains)]
    real += [rules.nodes(*pair).formula for pair in combinations(trains, 2)]
    numbers = [part for part in parts if z3.is_int(part)]
    for wishes in (real, []):
        for most in _SMALL:
            small = [z3.And(number >= 0, number <= most) for number in numbers]
            solver = z3.SimpleSolver(ctx=z3.Context())
            solver.set(timeout=_MILLISECONDS)
            solver.add(z3.And(*assertions, *wishes, *small).translate(solver.ctx))
            if solver.check() == z3.sat:
                return solver.model()
    return None


def _train(number: int, own: Sequence[Term], value: Any) -> Iterator[str]:
    origin, destination = value(rules.origin(number)), value(rules.destination(number))
    external = value(rules.external(number))
    line = f"train {number} goes from {'the outer of ' * external}station {origin} to {destination}"
    for time in sorted({value(part) for part in own if _role(part) == "finish"}):
        line += f", and finishes at time {time}"
    yield line
    places = {(value(part.arg(1)), value(part)) for part in own if _role(part) == "place"}
    for time, place in sorted(places):
        where = f"at station {place}"
        if external and place == origin - 1:
            where = f"at its outer (place {place})"
        elif place > destination:
            where = f"gone (place {place})"
        yield f"  at time {time} it is {where}"
