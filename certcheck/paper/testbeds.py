"""Instances built so that section 3's statements say something."""

from random import Random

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


def clearing(shape: tuple[int, int, int]) -> Instance:
    """`count` external trains of one `length` in a row, on a full line whose internal trains leave
    after `reach` moves, so that Algorithm 1's J matters."""
    count, length, reach = shape
    internal = [Train(f"i{s}", s, s + reach) for s in range(count + 1)]
    external = [Train(f"e{s}", s, s + length - 1, True) for s in range(1, count + 1)]
    return Instance(count + max(reach, length), (*internal, *external))


def packed(seed: int) -> Instance:
    """A nearly full line with 17 to 20 external trains of class 1, and long internal ones.

    With fewer, no bound that has the factor 1/4 beats the trivial one.
    """
    random = Random(seed)
    count = random.randint(17, 20)
    last = count + random.randint(1, 3)
    holes = random.sample(range(last), random.randint(0, 3))
    stations = sorted(random.sample(range(1, last + 1), count))
    shortest = random.choice((2, 4, last))
    internal = [
        Train(f"i{s}", s, min(last, s + random.randint(shortest, last)))
        for s in range(last)
        if s not in holes
    ]
    return Instance(last, (*internal, *(Train(f"e{s}", s, s, True) for s in stations)))


def airy(shape: tuple[int, int, int]) -> Instance:
    """A long random line with many holes and many trains up to `longest` long."""
    stations, longest, seed = shape
    return draw(Family(internal=40, external=90, shortest=1, longest=longest), stations, seed)


def roomy(shape: tuple[int, int, int]) -> Instance:
    """As `airy`, but every outer has a train, and hardly any station."""
    stations, longest, seed = shape
    return draw(Family(internal=2, external=100, shortest=1, longest=longest), stations, seed)


def extended(instance: Instance) -> Instance:
    """The instance with every internal train sent on to the last station."""
    last = instance.last_station
    trains = (t if t.external else t._replace(destination=last) for t in instance.trains)
    return Instance(last, tuple(trains))
