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
from tests.benchmarks.tables import heads, row, target, targets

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
    targets()
    up_to_2000 = [cell for cell in cells if cell.stations < LONG]
    for name, chosen in {
        "the five uniform families": [c for c in up_to_2000 if c.family in FAMILIES],
        "the other families": [c for c in up_to_2000 if c.family not in FAMILIES],
    }.items():
        if gaps := [cell.gap for cell in chosen]:
            mean, worst = geometric_mean(gaps), max(gaps)
            closed = f"{gaps.count(1)} of {len(gaps)} closed"
            job = f"gap up to 2,000 stations, {name}"
            target(job, "geometric mean 1.10", f"{mean:.3f}; {closed}", mean <= 1.10)
            target("the worst of those", "1.35", f"{worst:.2f}", worst <= 1.35)
    if long := [c for c in cells if c.stations >= LONG and c.family in ("dense", "local")]:
        worst, most = max(cell.gap for cell in long), max(cell.megabytes for cell in long)
        measured, met = f"{worst:.2f}, {most:.0f} MB", worst <= 1.2 and most <= 2048
        target("dense and local lines of 20,000 stations", "gap 1.2, in 2 GB", measured, met)
    most = max(cell.megabytes for cell in cells)
    target("memory, on any line", "2 GB", f"at most {most:.0f} MB", most <= 2048)
