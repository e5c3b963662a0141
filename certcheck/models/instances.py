"""What conjectures and reductions need to know of an instance, whether in-comb or network."""

from fractions import Fraction
from hashlib import blake2b
from typing import Any, TypeAlias

from certcheck.formats.writer import declaration, quoted
from certcheck.kernel import metrics, network_rules, verdict
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.messages import shorten

CaseInstance: TypeAlias = Instance | Network

LONGEST_TEXT = 200  # of a parameter or an instance, in a message


def size_of(instance: CaseInstance) -> int:
    """N: an in-comb's last station, or the number of a network's stations."""
    return instance.last_station if isinstance(instance, Instance) else len(instance.stations)


def fingerprint(instance: CaseInstance, parameter: object = None) -> int:
    """Equal for two cases that differ only in the names and the order of their trains."""
    places = instance.last_station if isinstance(instance, Instance) else instance.places
    text = ascii((places, sorted(train[1:] for train in instance.trains), parameter))
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest())


def described(instance: CaseInstance) -> str:
    """The instance on one line, for a message."""
    trains = ", ".join(map(declaration, instance.trains)) or "no trains"
    if isinstance(instance, Instance):
        return shorten(f"stations 0..{instance.last_station} with {trains}", LONGEST_TEXT)
    return shorten(f"a network of {size_of(instance)} stations with {trains}", LONGEST_TEXT)


def unhindered(instance: CaseInstance, metric: Metric) -> Fraction:
    """The value if no train ever waited. No schedule does better."""
    if isinstance(instance, Instance):
        return metrics.unhindered(instance, metric)
    return network_rules.unhindered(instance, metric)


def deadlines(instance: CaseInstance, target: Target) -> list[int]:
    """The last time at which each train may finish within the target."""
    if isinstance(instance, Instance):
        return metrics.deadlines(target, instance.trains)
    return network_rules.deadlines(instance, target)


def finishes(instance: CaseInstance, schedule: Any) -> list[int]:
    """The time at which each train of a legal schedule finishes."""
    return [moves[-1][1] if isinstance(instance, Instance) else moves[-1] for moves in schedule]


def values_or_fault(instance: CaseInstance, schedule: Any) -> dict[Metric, Fraction] | str:
    """The kernel's verdict: the values of a legal schedule, or else its first fault in words."""
    if isinstance(instance, Instance):
        if isinstance(on_line := verdict.examine(instance, schedule), dict):
            return on_line
        time, place, rule, trains = on_line[0]
        where = f"station {place}"
    else:
        if isinstance(found := network_rules.examine(instance, schedule), dict):
            return found
        time, place, rule, trains = found[0]  # type: ignore[assignment]
        where = instance.places[place].name
    names = " and ".join(quoted(instance.trains[i].name) for i in trains)
    return f"{rule}: {names}, at {where} at time {time}"
