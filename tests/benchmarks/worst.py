"""`worst` at its default effort, beside exhaustive search of the lines that this can reach."""

import runpy
from fractions import Fraction

from certcheck import Case, Cases
from certcheck.conjectures.spaces import subjects
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import heads, row
from tests.support import saved

# Only the first played a part in choosing the search's constants.
RULES = {
    "the train on the line first": "0",
    "the fewest moves left": "train.length - moves_made",
    "the highest stretch so far": "-Fraction(time + train.length - moves_made, train.length)",
    "the longest wait so far": "moves_made - time",
    "the entering train first": "moves_made > 0 or not train.external",
}
FILE = """from fractions import Fraction
from certcheck import dispatch
def algorithm(instance):
    return dispatch(instance, lambda train, time, moves_made: {})
"""
EXHAUSTIVE = 5  # stations: 533,416 lines in all


def exhaustive(algorithms):
    """For each algorithm, the worst ratio of all. No optimum is below 1, so few are needed."""
    every, worst = Cases.every(EXHAUSTIVE), [Fraction(1)] * len(algorithms)
    for line, _ in subjects(every, range(every.count)):
        case = Case(line)
        for n, algorithm in enumerate(algorithms):
            if (value := algorithm(line).value()) > worst[n]:
                worst[n] = max(worst[n], value / case.optimum())
    return worst


def worst(folder, _):
    files = [saved(folder / f"{n}.py", FILE.format(rule)) for n, rule in enumerate(RULES.values())]
    reference = exhaustive([runpy.run_path(file)["algorithm"] for file in files])
    heads("rule", "all lines, N <= 5", "`worst`, N <= 5", "N <= 24", "seconds", "MB")
    for name, file, ratio in zip(RULES, files, reference, strict=True):
        run = ours("worst", file, memory=True)
        found = dict(run.json["sizes"])
        row(name, ratio, found[EXHAUSTIVE], found[24], f"{run.seconds:.0f}", f"{run.megabytes:.0f}")
