"""Instances at the edge of exact search."""

from tests.benchmarks.inputs import BENCH
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import cost, heads, row


def hard(folder, options):
    def solved(name, *flags):
        flags = *flags, "--timeout", options.hard_seconds
        run = ours("solve", BENCH / f"{name}.cert", *flags, memory=True, codes=(0, 3))
        lower, upper, by = (run.json[key] for key in ("lower", "upper", "by"))
        return upper if lower == upper else f"open, from {lower} to {upper}", by, cost(run)

    heads("instance", "best max-stretch", "by", "`solve`", "`check --no-solver` of its evidence")
    for name in ("local-5000", "mixed-80", "saturated-60"):
        found = solved(name, "--evidence", "-o", folder / "out.cert")
        row(name, *found, cost(ours("check", folder / "out.cert", "--no-solver", memory=True)))
    row("saturated-60, without evidence", *solved("saturated-60"), "")
