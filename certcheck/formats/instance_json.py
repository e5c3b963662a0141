"""An in-comb or a network as plain JSON, for students' programs. The keys are Python's fields."""

import json
from typing import Any

from certcheck.formats.text import Text
from certcheck.kernel.model import Instance, Train
from certcheck.kernel.network import Link, Network, RoutedTrain, Station
from certcheck.outcomes import Rule


def write_instance(instance: Instance | Network) -> str:
    """One record to a line."""
    if isinstance(instance, Instance):
        fields = [f'"last_station": {instance.last_station}']
    else:
        fields = [_listed("links", instance.links), _listed("stations", instance.stations)]
    fields.append(_listed("trains", instance.trains))
    return "{" + ",\n".join(fields) + "}\n"


def _listed(key: str, records: tuple[Train | Station | Link | RoutedTrain, ...]) -> str:
    lines = (f"\n  {json.dumps(record._asdict())}" for record in records)
    return f'"{key}": [{",".join(lines)}]'


def read_instance(text: Text) -> Instance | Network:
    """What `write_instance` wrote."""
    try:
        top: Any = json.loads(text.text)
        if "last_station" in top:
            return Instance(top["last_station"], tuple(Train(**train) for train in top["trains"]))
        return Network(
            tuple(Station(**station) for station in top["stations"]),
            tuple(Link(**link) for link in top["links"]),
            tuple(RoutedTrain(**train) for train in top["trains"]),
        )
    except (ValueError, TypeError, KeyError, RecursionError) as error:
        why = f"this is not an instance as 'certcheck handout' writes it: {error}"
        raise text.error(Rule.INSTANCE, why, getattr(error, "lineno", None)) from None
