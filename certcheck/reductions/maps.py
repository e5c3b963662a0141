"""Between a schedule and what `forward` gives and `backward` takes: most often chains, by name."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from operator import le
from typing import Any, NamedTuple

from certcheck.kernel.metrics import Target
from certcheck.kernel.model import MAX_STEP, Instance, Runs, Train
from certcheck.messages import shorten
from certcheck.models.instances import CaseInstance, case_model, values_or_fault
from certcheck.outcomes import Problem, Rule
from certcheck.paper.chains import split
from certcheck.search.incomb.chains.running import Priority, TimedChain, run_chains

NamedChains = Sequence[tuple[int, Sequence[str]]]


class Missed(NamedTuple):
    """Why what `forward` gave does not meet the target, and its schedule, if it made one."""

    problem: Problem
    schedule: Any = None


def named_chains(value: object) -> NamedChains:
    """What `forward` returned, if it has the right form."""
    expected = "forward must return chains, each as (step, [train names])"
    if not isinstance(value, Iterable):
        raise TypeError(f"{expected}, not {type(value).__name__}")
    chains = []
    for chain in value:
        match chain:
            case (int() as step, Iterable() as given) if not isinstance(given, str):
                names = list(given)
                if all(isinstance(name, str) for name in names):
                    chains.append((step, names))
                    continue
        raise TypeError(f"{expected}, but one is {shorten(repr(chain), 80)}")
    return chains


def schedule_for(instance: Instance, target: Target, named: NamedChains) -> Runs | Missed:
    """The schedule that the chains make, unless they name the wrong trains.

    The chains do not say who wins a conflict between entries. The one listed first does, unless the
    target is met only if the most urgent does. A train waits only for an entry that needs its hole.
    """
    if problem := _misnamed(instance, named):
        return Missed(problem)
    model = case_model(instance)
    due, chains = model.deadlines(instance, target), _by_position(instance, named)
    schedules = []
    for priority in (Priority.LISTED, Priority.URGENT):
        schedules.append(run_chains(instance.trains, due, chains, priority).schedule())
        if all(map(le, model.finishes(schedules[-1]), due)):
            return schedules[-1]
    return schedules[0]


def value_of(instance: CaseInstance, target: Target, schedule: Any) -> Fraction | Missed:
    """The value of a schedule that `forward` gave whole, or why it misses the target."""
    if isinstance(values := values_or_fault(instance, schedule), str):
        return Missed(Problem(Rule.FORWARD, f"its schedule is illegal: {values}"), schedule)
    if values[target.metric] <= target.value:
        return values[target.metric]
    if not instance.trains:
        return Missed(Problem(Rule.FORWARD, "the target is below the value of no trains"))
    return Missed(_first_late(instance, target, schedule), schedule)


def schedule_of(instance: Instance, named: NamedChains) -> Runs:
    """The schedule in which the chain that is listed first wins each conflict, in time or not."""
    due = [train.length for train in instance.trains]
    return run_chains(
        instance.trains, due, _by_position(instance, named), Priority.LISTED
    ).schedule()


def _by_position(instance: Instance, named: NamedChains) -> list[TimedChain]:
    position = {train.name: i for i, train in enumerate(instance.trains)}
    return [TimedChain(step, [position[name] for name in names]) for step, names in named]


def _misnamed(instance: Instance, named: NamedChains) -> Problem | None:
    def wrong(name: str, why: str) -> Problem:
        return Problem(Rule.FORWARD, why.format(shorten(name)), trains=(name,))

    external = {train.name: train.external for train in instance.trains}
    seen = set()
    for step, names in named:
        for place, name in enumerate(names):
            if name not in external:
                return wrong(name, "a chain has {}, but the instance has no such train")
            if name in seen:
                return wrong(name, "{} is in the chains twice")
            if place > 0 and not external[name]:
                return wrong(name, "{} is an internal train, so it can only begin a chain")
            if not 1 <= step <= MAX_STEP:
                return wrong(name, f"the chain of {{}} must start in a step 1..{MAX_STEP:,}")
            seen.add(name)
    missing = [name for name in external if external[name] and name not in seen]
    if missing:
        others = f", nor are {len(missing) - 1:,} more" if len(missing) > 1 else ""
        return wrong(missing[0], f"the external train {{}} is in no chain{others}")
    return None


def _first_late(instance: CaseInstance, target: Target, schedule: Any) -> Problem:
    """The late train that had the least time to spare or, on a network, that is due first."""
    model = case_model(instance)
    due, arrivals = model.deadlines(instance, target), model.finishes(schedule)
    late = [i for i, arrival in enumerate(arrivals) if arrival > due[i]]
    i = min(late, key=lambda i: due[i] - getattr(instance.trains[i], "length", 0))
    train = instance.trains[i]
    why = f"{shorten(train.name)} is late: it "
    if isinstance(train, Train) and train.external:
        (entry, _), *_ = schedule[i]
        why += f"enters in step {entry} and "
    why += f"arrives at time {arrivals[i]}, but is due by {due[i]}"
    if len(late) > 1:
        why += f" ({len(late):,} trains are late in all)"
    where = train.destination if isinstance(train, Train) else train.route[-1]
    return Problem(Rule.FORWARD, why, trains=(train.name,), station=where, time=arrivals[i])


def chains_of(instance: Instance, schedule: Runs) -> list[list[str]]:
    """The names of the external trains of a legal schedule, chain by chain."""
    chains = split(instance, schedule)
    return [[instance.trains[link.train].name for link in chain.links] for chain in chains]
