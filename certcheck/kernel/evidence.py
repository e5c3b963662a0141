"""Evidence that no schedule meets a target, and its check against an instance."""

from collections.abc import Sequence
from typing import NamedTuple

from certcheck.kernel.arrivals import arriving
from certcheck.kernel.citing import Citing
from certcheck.kernel.clauses import MAX_SIZE, Clause, size
from certcheck.kernel.counting import Region, count
from certcheck.kernel.flow import MAX_STATIONS_PER_TRAIN, MAX_SWEEPS, refutes
from certcheck.kernel.metrics import Target, deadlines
from certcheck.kernel.model import Instance
from certcheck.kernel.weights import collectable, potential


class Count(NamedTuple):
    """`region` needs `entries` entries, and only `holes` holes can reach it."""

    region: Region
    entries: int
    holes: int


class Arrivals(NamedTuple):
    """`trains` trains must arrive at `station` in the steps `first`..`last`, which are fewer."""

    station: int
    first: int
    last: int
    trains: int


class Flow(NamedTuple):
    """Sweeps over the stations `first`..`last`, one for each of `times`, make some train late."""

    first: int
    last: int
    times: tuple[int, ...]


class Weights(NamedTuple):
    """Each weight with the names of its external trains. The holes cannot collect them all."""

    groups: tuple[tuple[int, tuple[str, ...]], ...]


class Step(NamedTuple):
    """`clause` follows by unit propagation through the clauses numbered `hints`, in that order."""

    number: int
    clause: Clause
    hints: tuple[int, ...]


class Proof(NamedTuple):
    """A refutation of the clauses of the named `trains`, up to time `horizon`."""

    trains: tuple[str, ...]
    horizon: int
    steps: tuple[Step, ...]


Argument = Count | Arrivals | Flow | Weights | Proof


class Evidence(NamedTuple):
    """No schedule meets `target`, by `argument`."""

    target: Target
    argument: Argument


class Flaw(NamedTuple):
    """Why evidence fails. `step` is the position of the proof step at fault, if one is."""

    why: str
    step: int | None = None


def flaw(instance: Instance, evidence: Evidence) -> Flaw | None:
    """The first fault of the evidence, or None if it proves that no schedule meets its target."""
    return argument_flaw(instance, deadlines(evidence.target, instance.trains), evidence.argument)


def argument_flaw(instance: Instance, due: Sequence[int], argument: Argument) -> Flaw | None:
    """The first fault of the argument, or None if it proves that some train misses `due`."""
    if isinstance(argument, Count):
        return _count_flaw(instance, due, argument)
    if isinstance(argument, Arrivals):
        return _arrivals_flaw(instance, due, argument)
    if isinstance(argument, Flow):
        return _flow_flaw(instance, due, argument)
    if isinstance(argument, Weights):
        return _weights_flaw(instance, due, argument)
    return _proof_flaw(instance, due, argument)


def _count_flaw(instance: Instance, due: Sequence[int], argument: Count) -> Flaw | None:
    first, last, length, time = argument.region
    if first > last or length < 1 or time < 1:
        return Flaw("a count needs a station, and a length and a time of at least 1")
    entries, holes = count(instance.trains, due, argument.region)
    if (entries, holes) != (argument.entries, argument.holes):
        return Flaw(f"these stations need {entries} entries and get {holes} holes")
    if entries <= holes:
        return Flaw(f"{holes} holes are enough for {entries} entries")
    return None


def _arrivals_flaw(instance: Instance, due: Sequence[int], argument: Arrivals) -> Flaw | None:
    station, first, last, stated = argument
    if first > last:
        return Flaw("the steps must be given from the first to the last")
    trains = arriving(instance.trains, due, station, first, last)
    if trains != stated:
        return Flaw(f"{trains} trains must arrive there in those steps")
    if trains <= (steps := last - first + 1):
        return Flaw(f"{steps} steps are enough for {trains} trains")
    return None


def _flow_flaw(instance: Instance, due: Sequence[int], argument: Flow) -> Flaw | None:
    first, last, times = argument
    if not 0 <= first <= last or not times or min(times) < 1:
        return Flaw("a flow bound needs a station, and times of at least 1")
    if len(times) > MAX_SWEEPS or last - first >= MAX_STATIONS_PER_TRAIN * len(instance.trains):
        limits = f"{MAX_SWEEPS} times, and {MAX_STATIONS_PER_TRAIN} stations for each train"
        return Flaw(f"a flow bound may have at most {limits}")
    if not refutes(instance.trains, due, range(first, last + 1), times):
        return Flaw("these times leave room for every train")
    return None


def _weights_flaw(instance: Instance, due: Sequence[int], argument: Weights) -> Flaw | None:
    trains, given = instance.trains, dict[str, int]()
    external = {train.name for train in trains if train.external}
    for weight, names in argument.groups:
        for name in names:
            if name not in external:
                return Flaw(f"the instance has no external train {name}")
            if name in given or weight < 0:
                return Flaw(f"{name} must have one weight, of 0 or more")
            given[name] = weight
    weights = [given.get(train.name, 0) for train in trains]
    if (phi := potential(trains, due, weights)) is None:
        return Flaw("one hole can collect too many different weights to check; weigh fewer trains")
    if sum(weights) <= (most := collectable(trains, phi)):
        return Flaw(f"the trains weigh {sum(weights)}, and the holes can collect {most}")
    return None


def _proof_flaw(instance: Instance, due: Sequence[int], proof: Proof) -> Flaw | None:
    names = set(proof.trains)
    named = {t: time for t, time in zip(instance.trains, due, strict=True) if t.name in names}
    trains = sorted(named, key=lambda train: (train.origin, train.external))
    if unknown := names - {train.name for train in trains}:
        return Flaw(f"the instance has no train {min(unknown)}")
    if proof.horizon < 1 or size(trains, proof.horizon) > MAX_SIZE:
        return Flaw(f"the horizon must be 1 or more, with at most {MAX_SIZE:,} places to encode")
    encoding = Citing(trains, [named[train] for train in trains], proof.horizon)
    known = encoding.cited(hint for step in proof.steps for hint in step.hints)
    for position, step in enumerate(proof.steps):
        if why := _step_fault(step, known):
            return Flaw(f"step {step.number} {why}", position)
        known[step.number] = tuple(set(step.clause))
    if not proof.steps or proof.steps[-1].clause:
        return Flaw("the proof does not end in the empty clause")
    return None


def _step_fault(step: Step, known: dict[int, Clause]) -> str | None:
    """Suppose the clause false. Each hint must force one literal, until one is false itself."""
    if step.number in known:
        return "has the number of an earlier clause"
    false = set(step.clause)
    for hint in dict.fromkeys(step.hints):  # a repeated hint adds nothing
        if hint not in known:
            return f"cites {hint}, which is no earlier clause"
        left = set(known[hint]) - false
        if not left:
            return None
        if len(left) > 1:
            return f"cites clause {hint}, which forces nothing there"
        false.add(-left.pop())
    return "reaches no contradiction"
