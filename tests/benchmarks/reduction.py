"""Both answers of the paper's reduction, and the check of their certificates."""

from random import Random

from certcheck.reductions.three_partition import solve
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import cost, heads, row, target, targets

RENAMED = """from certcheck import Instance, paper_reduction

def construction(numbers):
    line, target = paper_reduction(numbers)
    trains = [train._replace(name=f"t{n}") for n, train in enumerate(reversed(line.trains))]
    return Instance(line.last_station, trains), target
"""


def yes(b):
    return [4, 4, 5] * b


def no(b):
    """With C = 13, the only triple is 4 + 4 + 5, so a 6 fits nowhere."""
    return [*yes(b - 2), 4, 4, 4, 4, 4, 6]


def varied(seed):
    """A multiset without a partition, with B = 6, C = 60 and ten different numbers."""
    random = Random(seed)
    while True:
        numbers = sorted(random.choices(range(16, 30), k=18))
        if sum(numbers) == 6 * 60 and len(set(numbers)) == 10 and not solve(numbers):
            return numbers


def decided(numbers, *options):
    flags = *options, "--timeout", 300
    return ours("reduction", *numbers, *flags, memory=True, codes=(0, 3))


def by_kernel(run):
    return run.json.get("agree") and run.json["by"] == "kernel"


def shown(run):
    return cost(run) if by_kernel(run) else "undecided"


def checked(file):
    return ours("check", file, "--no-solver", memory=True)


def reduction(scratch, options):
    renamed, yes_file, no_file = (scratch / name for name in ("renamed.py", "y.cert", "n.cert"))
    renamed.write_text(RENAMED)
    heads("B", "trains", '"yes"', '"yes", without names or `forward`', '"no"', 'checking the "no"')
    for b in sorted({*options.triples, 30}):
        found = decided(yes(b), "-o", yes_file)
        shaped = decided(yes(b), "--construction", renamed)
        refuted = decided(no(b), "-o", no_file)
        check = checked(no_file)
        row(b, f"{found.json['trains']:,}", *map(shown, (found, shaped, refuted)), cost(check))
        if b == 30:
            answers, evidence = {"yes": found, "no": refuted}, check
    targets()
    for answer, run in answers.items():
        met = by_kernel(run) and run.seconds <= 30 and run.megabytes <= 1024
        target(f'"{answer}" for B = 30, C = 13', "30 s, 1 GB", shown(run), met)
    finding = answers["no"].seconds
    measured = f"{evidence.seconds:.2f} s against {finding:.2f} s"
    target("checking that evidence", "faster than finding it", measured, evidence.seconds < finding)
    for seed in options.seeds:
        run = decided(varied(seed))
        job = f'"no" for B = 6, C = 60, ten different numbers (seed {seed})'
        target(job, "decided", shown(run), by_kernel(run))
