"""The instances that conjectures and reductions work on, and what follows from their model."""

from hashlib import blake2b
from typing import Any, TypeAlias

from certcheck.formats.writer import declaration, quoted
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.messages import shorten
from certcheck.models.model import CaseModel, Values
from certcheck.models.registry import model_of

CaseInstance: TypeAlias = Instance | Network

LONGEST_TEXT = 200  # of a parameter or an instance, in a message


def case_model(instance: CaseInstance) -> CaseModel[Any, Any, Any]:
    """`model_of`, with the type that it has for such an instance."""
    model = model_of(instance)
    assert isinstance(model, CaseModel)
    return model


def size_of(instance: CaseInstance) -> int:
    """N: an in-comb's last station, or the number of a network's stations."""
    return case_model(instance).size(instance)


def fingerprint(instance: CaseInstance, parameter: object = None) -> int:
    """Equal for two cases that differ only in the names and the order of their trains."""
    places = case_model(instance).places(instance)
    text = ascii((places, sorted(train[1:] for train in instance.trains), parameter))
    return int.from_bytes(blake2b(text.encode(), digest_size=8).digest())


def described(instance: CaseInstance) -> str:
    """The instance on one line, for a message."""
    trains = ", ".join(map(declaration, instance.trains)) or "no trains"
    return shorten(f"{case_model(instance).places_in_words(instance)} with {trains}", LONGEST_TEXT)


def values_or_fault(instance: CaseInstance, schedule: Any) -> Values | str:
    """The kernel's verdict: the values of a legal schedule, or else its first fault in words."""
    model = case_model(instance)
    if not isinstance(found := model.examine(instance, schedule), list):
        return found
    time, place, rule, trains = found[0]
    names = " and ".join(quoted(instance.trains[i].name) for i in trains)
    return f"{rule}: {names}, at {model.place_name(instance, place)} at time {time}"
