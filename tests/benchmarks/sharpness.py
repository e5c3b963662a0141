"""Counts, not times: the paper's reduction on 145 multisets, and small changes to it on three."""

from collections import Counter

import certcheck
from certcheck.reductions.three_partition import multisets
from tests.benchmarks.tables import heads, row
from tests.reductions.breakages import breakages

MULTISETS = [u for b, c in {1: 20, 2: 20, 3: 16, 4: 15}.items() for u in multisets(b, c)]
SOURCES = [(3, 3, 4), (4, 4, 4, 4, 5, 5), (4, 4, 4, 4, 4, 6)]
OUTCOMES = "broken", "still right", "undecided"


def outcome(results):
    if any(result.agree is False for result in results):
        return "broken"
    return "still right" if results else "undecided"


def sharpness(*_):
    results = certcheck.check_reduction(certcheck.paper_reduction, MULTISETS)
    heads("multisets", "with a partition", "agree", "checked by the kernel")
    solvable = sum(result.partition is not None for result in results)
    row(len(results), solvable, sum(map(bool, results)), [r.by for r in results].count("kernel"))

    heads("change", *SOURCES, "outcome")
    words = {True: "agree", False: "disagree", None: "undecided"}
    changes, pairs = Counter(), Counter()
    for name, construction in breakages(SOURCES).items():
        results = certcheck.check_reduction(construction, SOURCES)
        row(name, *(words[result.agree] for result in results), outcome(results))
        changes[outcome(results)] += 1
        pairs.update(words[result.agree] for result in results)
    heads("changes", *OUTCOMES, "instances", "of them undecided")
    row(changes.total(), *(changes[each] for each in OUTCOMES), pairs.total(), pairs["undecided"])
