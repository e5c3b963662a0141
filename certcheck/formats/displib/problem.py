"""A DISPLIB problem's file to the problem, which may turn out to be an in-comb."""

from contextlib import suppress
from typing import Any

import msgspec

from certcheck.formats.displib.incomb_problem import as_incomb
from certcheck.formats.displib.records import Delay, Operation, ProblemFile, decode, located
from certcheck.formats.displib.syntax import integer, parse
from certcheck.formats.document import NoInstanceError
from certcheck.formats.text import Text
from certcheck.kernel.displib import DisplibProblem, StructureError
from certcheck.kernel.model import Instance
from certcheck.outcomes import MalformedError, Rule


def read_problem(text: Text) -> DisplibProblem | Instance:
    """Read a problem. An in-comb's may be written less strictly, since less of it is used."""
    try:
        problem = _by_the_specification(text)
    except MalformedError:
        top = parse(text)
        if "events" in top:
            why = "a DISPLIB solution does not hold its instance"
            raise NoInstanceError(text.error(Rule.INSTANCE, why).problem) from None
        if top.keys().isdisjoint({"trains", "objective"}):
            why = "found other JSON, expected a DISPLIB problem or solution"
            raise text.error(Rule.DISPLIB, why) from None
        with suppress(ValueError):
            return _loose_incomb(top, text.notes)
        raise
    with suppress(ValueError):
        return as_incomb(problem, text.notes)
    return problem


def _by_the_specification(text: Text) -> DisplibProblem:
    records = decode(text, ProblemFile)
    try:
        return DisplibProblem(records.trains, records.objective)
    except StructureError as error:
        raise located(text, error) from None


def _loose_incomb(top: dict[str, Any], notes: list[str]) -> Instance:
    """Numbers may be written as 1.0 or "1". Without a sound objective, there is only no cost."""
    if top.keys() - {"trains", "objective"}:
        raise ValueError("an unknown key")
    trains = _converted(top.get("trains"), tuple[tuple[Operation, ...], ...])
    with suppress(ValueError):
        objective = _converted(top.get("objective"), tuple[Delay, ...])
        return as_incomb(DisplibProblem(trains, objective), notes)
    line = as_incomb(DisplibProblem(trains, ()), notes)
    notes.append("the objective is not as DISPLIB defines it, so solutions have no cost")
    return Instance(line.last_station, line.trains)


def _converted(value: object, kind: Any) -> Any:
    try:
        return msgspec.convert(_with_integers(value), kind)
    except (msgspec.ValidationError, RecursionError) as error:
        raise ValueError(error) from None


def _with_integers(value: object, key: str = "") -> object:
    if isinstance(value, list):
        return [_with_integers(item) for item in value]
    if isinstance(value, dict):
        if "resource" in value:
            value = {key: value[key] for key in value.keys() & {"resource", "release_time"}}
        return {key: _with_integers(item, key) for key, item in value.items()}
    return str(value) if key in ("resource", "type") and isinstance(value, str) else integer(value)
