"""The instances that the benchmarks run on."""

from pathlib import Path

from tests.benchmarks.measure import ours

DATA = Path(__file__).parents[1] / "data"


BENCH = DATA / "bench"


def generated(folder, name, seed):
    family, stations = name.split("-")
    path = folder / f"{name}-{seed}.cert"
    ours("generate", family, "--stations", stations, "--seed", seed, "-o", path)
    return path
