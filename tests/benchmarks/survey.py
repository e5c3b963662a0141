"""The certified gap on every family, size and metric."""

from fractions import Fraction
from itertools import product
from statistics import geometric_mean
from typing import NamedTuple

import certcheck
from certcheck.families import FAMILIES, GENERATORS
from certcheck.formats.writer import write_certificate
from certcheck.kernel.metrics import Metric
from certcheck.kernel.verdict import Certificate
from tests.benchmarks.inputs import generated
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import heads, row

SIZES = (60, 500, 2_000, 20_000)
LONG = 20_000
WIDGETS = {500: (3, 3, 4), 2_000: (4, 4, 4, 4, 4, 6)}  # Theorem 3's lines of about that size


class Cell(NamedTuple):
    family: str
    stations: int
    gap: float
    megabytes: float


def add_options(parser):
    parser.add_argument("--families", nargs="+", default=[*GENERATORS, "widgets"])
    parser.add_argument("--sizes", nargs="+", type=int, default=SIZES)
    parser.add_argument("--metrics", nargs="+", default=list(Metric))
    parser.add_argument("--survey-seed", type=int, default=1000)
    parser.add_argument("--survey-seconds", type=float, default=30)


def survey(folder, options):
    heads("line", *options.metrics)
    cells = []
    for stations, family in product(options.sizes, options.families):
        if path := _line(folder, family, stations, options.survey_seed):
            texts = []
            for metric in options.metrics:
                limit = "--timeout", options.survey_seconds
                run = ours("solve", path, "--objective", metric, *limit, memory=True, codes=(0, 3))
                lower, upper = Fraction(run.json["lower"]), Fraction(run.json["upper"])
                gap = 1.0 if lower == upper else float(upper / max(lower, 1))
                cells.append(Cell(family, stations, gap, run.megabytes))
                bounds = f"{float(lower):.5g} to {float(upper):.5g}: {gap:.2f}"
                texts.append(f"{upper if lower == upper else bounds} in {run.seconds:.1f} s")
            row(f"{family}-{stations}", *texts)
    _summary(cells)


def _line(folder, family, stations, seed):
    if family != "widgets":
        return generated(folder, f"{family}-{stations}", seed)
    if stations not in WIDGETS:
        return None
    instance, _ = certcheck.paper_reduction(WIDGETS[stations])
    path = folder / "widgets.cert"
    path.write_text(write_certificate(Certificate(instance)), encoding="utf-8")
    return path


def _summary(cells):
    heads("lines", "mean gap", "worst gap", "closed", "most memory")
    up_to_2000 = [cell for cell in cells if cell.stations < LONG]
    for name, chosen in {
        "the five uniform families": [c for c in up_to_2000 if c.family in FAMILIES],
        "the other families": [c for c in up_to_2000 if c.family not in FAMILIES],
        f"{LONG:,} stations": [c for c in cells if c.stations >= LONG],
    }.items():
        if gaps := [cell.gap for cell in chosen]:
            closed, most = f"{gaps.count(1)} of {len(gaps)}", max(c.megabytes for c in chosen)
            row(name, f"{geometric_mean(gaps):.3f}", f"{max(gaps):.2f}", closed, f"{most:.0f} MB")
