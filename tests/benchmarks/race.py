"""The longest line of each family that `solve` and CP-SAT close in the same time."""

import os
from fractions import Fraction

from tests.benchmarks.inputs import generated
from tests.benchmarks.measure import measure, ours
from tests.benchmarks.tables import heads, row

SIZES = (30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)


def race(folder, options):
    """Lines grow threefold until one is not closed. Times include starting and modelling."""
    seconds, seed = options.race_seconds, options.seeds[0]

    def by_us(path):
        return ours("solve", path, "--timeout", seconds, codes=(0, 3))

    def by_cpsat(path):
        return measure("-m", "tests.benchmarks.cpsat", path, seconds)

    heads("family", "`solve` closes", "then leaves", "CP-SAT closes", "then leaves")
    for family in options.families:
        if family != "widgets":
            cells = (_reach(folder, family, seed, solver) for solver in (by_us, by_cpsat))
            row(family, *(cell for pair in cells for cell in pair))
    _first_run(folder, seed)


def _reach(folder, family, seed, solver):
    closed = "none"
    for stations in SIZES:
        run = solver(generated(folder, f"{family}-{stations}", seed))
        if run.json["status"] != "optimal":
            gap = Fraction(run.json["upper"]) / Fraction(run.json["lower"])
            return closed, f"{float(gap):.2f} at {stations:,}"
        closed = f"{stations:,} in {run.seconds:.1f} s"
    return closed, ""


def _first_run(folder, seed):
    heads("line", "the schedule that the search starts from", "after 5 s with nothing compiled")
    for name in ("mixed-500", "dense-2000"):
        path = generated(folder, name, seed)
        first = ours("solve", path, "--timeout", 1e-6, codes=(3,)).json
        os.environ["NUMBA_CACHE_DIR"] = str(folder / name)
        found = ours("solve", path, "--timeout", 5, codes=(0, 3)).json
        del os.environ["NUMBA_CACHE_DIR"]
        row(name, first["upper"], f"{found['lower']} to {found['upper']}")
