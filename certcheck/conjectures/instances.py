"""What a search over cases needs to know of an instance, whether in-comb or network."""

from fractions import Fraction
from hashlib import blake2b
from typing import TypeAlias

from certcheck.formats.writer import declaration
from certcheck.kernel import metrics, network_rules
from certcheck.kernel.metrics import Metric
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
