"""Both answers of the paper's reduction."""

from tests.benchmarks.measure import ours
from tests.benchmarks.tables import cost, heads, row


def reduction(_, options):
    heads("B", "trains", '"yes"', '"no"')
    for b in options.triples:  # with C = 13, the only triple is 4 + 4 + 5, so a 6 fits nowhere
        cases = [4, 4, 5] * b, [4, 4, 5] * (b - 2) + [4, 4, 4, 4, 4, 6]
        runs = [ours("reduction", *u, "--timeout", 300, memory=True, codes=(0, 3)) for u in cases]
        row(
            b,
            f"{runs[0].json['trains']:,}",
            *(cost(r) if r.json["agree"] else "undecided" for r in runs),
        )
