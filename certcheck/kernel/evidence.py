"""Evidence that no schedule meets a target, and its check against an instance."""

from typing import NamedTuple

from certcheck.kernel.clauses import MAX_SIZE, Clause, Encoding, size
from certcheck.kernel.counting import Region, count
from certcheck.kernel.metrics import Target, deadlines
from certcheck.kernel.model import Instance


class Count(NamedTuple):
    """`region` needs `entries` entries, and only `holes` holes can reach it."""

    region: Region
    entries: int
    holes: int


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


class Evidence(NamedTuple):
    """No schedule meets `target`, by `argument`."""

    target: Target
    argument: Count | Proof


class Flaw(NamedTuple):
    """Why evidence fails. `step` is the position of the proof step at fault, if one is."""

    why: str
    step: int | None = None


def flaw(instance: Instance, evidence: Evidence) -> Flaw | None:
    """The first fault of the evidence, or None if it proves that no schedule meets its target."""
    if isinstance(evidence.argument, Count):
        return _count_flaw(instance, evidence.target, evidence.argument)
    return _proof_flaw(instance, evidence.target, evidence.argument)


def _count_flaw(instance: Instance, target: Target, argument: Count) -> Flaw | None:
    first, last, length, time = argument.region
    if first > last or length < 1 or time < 1:
        return Flaw("a count needs a station, and a length and a time of at least 1")
    entries, holes = count(instance.trains, deadlines(target, instance.trains), argument.region)
    if (entries, holes) != (argument.entries, argument.holes):
        return Flaw(f"these stations need {entries} entries and get {holes} holes")
    if entries <= holes:
        return Flaw(f"{holes} holes are enough for {entries} entries")
    return None


def _proof_flaw(instance: Instance, target: Target, proof: Proof) -> Flaw | None:
    names = set(proof.trains)
    trains = [train for train in instance.trains if train.name in names]
    trains.sort(key=lambda train: (train.origin, train.external))
    if unknown := names - {train.name for train in trains}:
        return Flaw(f"the instance has no train {min(unknown)}")
    if proof.horizon < 1 or size(trains, proof.horizon) > MAX_SIZE:
        return Flaw(f"the horizon must be 1 or more, with at most {MAX_SIZE:,} places to encode")
    encoding = Encoding(trains, deadlines(target, trains), proof.horizon)
    cited = {hint for step in proof.steps for hint in step.hints}
    known = {n: clause for n, clause in enumerate(encoding.clauses(), 1) if n in cited}
    for position, step in enumerate(proof.steps):
        if why := _step_fault(step, known):
            return Flaw(f"step {step.number} {why}", position)
        known[step.number] = step.clause
    if not proof.steps or proof.steps[-1].clause:
        return Flaw("the proof does not end in the empty clause")
    return None


def _step_fault(step: Step, known: dict[int, Clause]) -> str | None:
    """Suppose the clause false. Each hint must force one literal, until one is false itself."""
    if step.number in known:
        return "has the number of an earlier clause"
    false = set(step.clause)
    for hint in step.hints:
        if hint not in known:
            return f"cites {hint}, which is no earlier clause"
        left = set(known[hint]) - false
        if not left:
            return None
        if len(left) > 1:
            return f"cites clause {hint}, which forces nothing there"
        false.add(-left.pop())
    return "reaches no contradiction"
