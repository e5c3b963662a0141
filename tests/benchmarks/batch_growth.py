"""The cost of Z3's judge, and of listing and reading zips, at ten times the size.

Time is the processor's, in the best of three runs. A cost too small to measure counts as a floor.
"""

from functools import partial

from certcheck import Instance, Train
from certcheck.files.inputs import File
from certcheck.files.tree import Tree
from certcheck.models.incomb.z3_judge import judge
from tests.benchmarks.growth import MOST, least_seconds
from tests.benchmarks.tables import heads, row
from tests.files.zips import zipped

SIZE, FLOOR_SECONDS = 300, 0.01


def convoy(count):
    """Legal, and no two trains have the same cost."""
    trains = [Train(str(i), i, 2 * i + 1) for i in range(count)]
    return Instance(2 * count, trains), tuple(((1, i + 1),) for i in range(count))


def pile_up(count):
    """Each train enters just as all the earlier ones pass."""
    trains = [Train(str(i), i + 1, 2 * count + i, True) for i in range(count)]
    return Instance(3 * count, trains), tuple(((i + 1, 2 * count + i),) for i in range(count))


def crossing(count):
    """Half of the trains run through all of the other half, which wait."""
    half, late = range(count // 2), 9 * count
    runners = [Train(f"r{i}", i + 1, 2 * count, True) for i in half]
    waiters = [Train(f"w{i}", count + i, count + i + 1) for i in half]
    runs = [((2 * i + 1, i + 2 * count),) for i in half] + [((late, late),) for _ in half]
    return Instance(2 * count, runners + waiters), tuple(runs)


def judging(shape):
    return lambda size: partial(judge, *shape(size), None)


def unpacking(member):
    def unpack(data):
        with Tree() as tree:
            for node in tree.top_of(File("a.zip", data)).files():
                tree.read(node)

    def prepared(size):
        data = zipped([member(n) for n in range(5 * size)])
        return partial(unpack, data)

    return prepared


SHAPES = {
    "Z3: a legal convoy": judging(convoy),
    "Z3: a pile-up": judging(pile_up),
    "Z3: runs through waits": judging(crossing),
    "a zip of files": unpacking(lambda n: (f"{n}.csv", "a")),
    "a zip of one name": unpacking(lambda _: ("a.csv", "a")),
    "a zip of zips": unpacking(lambda n: (f"{n}.zip", zipped({"a.csv": "a"}))),
}


def seconds(work):
    return max(least_seconds(work), FLOOR_SECONDS)


def batch_growth(*_):
    heads("shape", "time of the larger", "time ratio", "outcome")
    for title, prepared in SHAPES.items():
        small, large = seconds(prepared(SIZE)), seconds(prepared(10 * SIZE))
        outcome = "met" if large <= MOST * small else "**missed**"
        row(title, f"{large:.2f} s", f"{large / small:.1f}", outcome)
