"""Make a random instance."""

from random import Random
from typing import Literal, overload

from certcheck.families import GENERATORS
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.network_families import NETWORKS
from certcheck.options import one_of, refuse

MAX_GENERATED = 1_000_000
MAX_IN_NETWORK = 100_000


@overload
def generate(  # type: ignore[overload-overlap]
    family: Literal["line", "single-track", "tree", "ring"],
    stations: int,
    seed: int = 0,
    trains: int | None = None,
) -> Network: ...


@overload
def generate(family: str, stations: int, seed: int = 0, trains: int | None = None) -> Instance: ...


def generate(
    family: str, stations: int, seed: int = 0, trains: int | None = None
) -> Instance | Network:
    """A random instance. The same arguments give the same instance.

    An in-comb has the stations 0..`stations`. A network has that many stations and, unless
    `trains` says otherwise, as many trains.

    >>> len(generate("single-track", stations=5, trains=8).trains)
    8
    """
    one_of("family", family, [*GENERATORS, *NETWORKS])
    if family in NETWORKS:
        trains = stations if trains is None else trains
        _within("stations", stations, 2, MAX_IN_NETWORK)
        _within("trains", trains, 1, MAX_IN_NETWORK)
        return NETWORKS[family](stations, trains, Random(seed))
    if trains is not None:
        raise refuse(f"the number of trains can be chosen only for {', '.join(NETWORKS)}")
    _within("stations", stations, 1, MAX_GENERATED)
    return GENERATORS[family](stations, seed)


def _within(things: str, count: int, least: int, most: int) -> None:
    if not least <= count <= most:
        raise refuse(f"found {count:,} {things}, expected {least} to {most:,}")
