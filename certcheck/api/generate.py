"""Make a random instance."""

from certcheck import families
from certcheck.kernel.model import Instance
from certcheck.options import one_of, refuse

MAX_GENERATED = 1_000_000


def generate(family: str, stations: int, seed: int = 0) -> Instance:
    """A random instance on stations 0..`stations`. The same arguments give the same instance."""
    one_of("family", family, families.GENERATORS)
    if not 1 <= stations <= MAX_GENERATED:
        raise refuse(f"found {stations:,} stations, expected 1 to {MAX_GENERATED:,}")
    return families.GENERATORS[family](stations, seed)
