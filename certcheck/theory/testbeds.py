"""Instances built so that section 3's statements say something."""

from certcheck.families import Family, draw
from certcheck.kernel.model import Instance, Train


def crowd(shape: tuple[int, int, int]) -> Instance:
    """`count` external trains of one `length` in a row, on a line with a hole at each `gap`-th
    station, or with none if `gap` is 0. All internal trains go to the last station."""
    count, length, gap = shape
    last = count + length
    internal = [Train(f"i{s}", s, last) for s in range(1, last) if not gap or s % gap]
    external = [Train(f"e{s}", s, s + length - 1, True) for s in range(1, count + 1)]
    return Instance(last, (*internal, *external))


def airy(shape: tuple[int, int, int]) -> Instance:
    """A long random line with many holes and many trains up to `longest` long."""
    stations, longest, seed = shape
    return draw(Family(40, 90, 1, longest), stations, seed)


def extended(instance: Instance) -> Instance:
    """The instance with every internal train sent on to the last station."""
    last = instance.last_station
    trains = (t if t.external else t._replace(destination=last) for t in instance.trains)
    return Instance(last, tuple(trains))
