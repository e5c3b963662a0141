"""This checkout beside another, on the same commands and files. The two take turns."""

import os
import shutil
from fractions import Fraction
from statistics import geometric_mean

from tests.benchmarks import certificate_shapes, contest, reduction, solve, table_shapes
from tests.benchmarks.inputs import BENCH, DATA, generated
from tests.benchmarks.measure import measure
from tests.benchmarks.tables import heads, row
from tests.support import ROOT, saved

# Each turn is taken if those before it have taken less than this many seconds together.
TURNS = (60, 60, 60, 4, 4, 4, 4, 4, 4)
GAP_STATIONS, SHAPE_SIZE = 2_000, 1_000_000
SWEEP = """from certcheck import *
s = Statement("s", lambda case: Bound(case.optimum(), ">=", 1), quick=[Cases.every(4)])
"""


def baseline(folder, options):
    """A job of several commands has the mean of their ratios, and the sum of their times."""
    if not options.baseline:
        print("\nSkipped: give --baseline the folder of another checkout.")
        return
    trees = options.baseline, ROOT
    for tree in trees:  # to compile
        _run(tree, "solve", generated(folder, "dense-3000", 1), "--method", "fast")
    heads("job", "baseline", "this checkout", "ratio", "highest ratio")
    for jobs in (_checks, _solves, _reductions, _others):
        for name, commands in jobs(folder, options):
            if name.startswith(tuple(options.only)):
                _row(name, [_quickest(trees, command) for command in commands], sum, "s")
    for metric in options.metrics if "gap".startswith(tuple(options.only)) else ():
        families = (family for family in options.families if family != "widgets")
        lines = [generated(folder, f"{f}-{GAP_STATIONS}", options.seeds[0]) for f in families]
        flags = "--objective", metric, "--timeout", options.survey_seconds
        gaps = [[_gap(_run(tree, "solve", line, *flags)) for tree in trees] for line in lines]
        _row(f"gap, {metric}", gaps, geometric_mean, "")


def _row(name, pairs, total, unit):
    ratios = [ours / theirs for theirs, ours in pairs]
    totals = (f"{total(side):.2f} {unit}" for side in zip(*pairs, strict=True))
    row(name, *totals, f"{geometric_mean(ratios):.2f}", f"{max(ratios):.2f}")


def _run(tree, *arguments):
    env = os.environ | {"PYTHONPATH": os.path.abspath(tree)}
    return measure("-P", "-m", "certcheck", *arguments, "--json", codes=(0, 1, 2, 3), env=env)


def _quickest(trees, command):
    """An output file is removed first, since `solve` would go on from it."""
    times = [[], []]
    for enough in TURNS:
        if sum(times[0]) >= enough:
            break
        for tree, own in zip(trees, times, strict=True):
            if "-o" in command:
                output = command[command.index("-o") + 1]
                shutil.rmtree(output) if output.is_dir() else output.unlink(missing_ok=True)
            own.append(_run(tree, *command).seconds)
    return [min(own) for own in times]


def _gap(run):
    lower, upper = Fraction(run.json["lower"]), Fraction(run.json["upper"])
    return 1.0 if lower == upper else float(upper / max(lower, 1))


def _checks(folder, options):
    small = DATA / "release-1/small.cert"
    plain = saved(folder / "plain.cert", small.read_text().replace("claim optimal", "#"))
    for name, file in (("a schedule", plain), ("a claim of optimality", small)):
        for n in range(1_000):
            saved(folder / f"many/{n}.cert", file.read_text())
        yield f"check {name}", [("check", file)]
        yield f"check {name} 1,000 times", [("check", folder / "many", "--instance", small)]
    for name in ("longhaul-2000", "local-100000"):
        line, out = generated(folder, name, options.seeds[0]), folder / f"{name}.cert"
        _run(options.baseline, "solve", line, "--method", "paper", "-o", out)
        yield f"check Algorithm 2's schedule of {name}", [("check", out)]
    yield "check the shapes that could be slow", _shapes(folder)


def _shapes(folder):
    for shape in (certificate_shapes.SHAPES | table_shapes.SHAPES).values():
        name, data, instance = shape(SHAPE_SIZE)
        (folder / name).write_bytes(data)
        given = () if instance is None else ("--instance", saved(folder / "given.cert", instance))
        yield "check", folder / name, "--no-solver", *given


def _solves(folder, options):
    out = folder / "out.cert"
    lines = [generated(folder, name, seed) for name in solve.SET for seed in options.seeds]
    yield "solve small lines", [("solve", line) for line in lines]
    yield "solve them with evidence", [("solve", line, "--evidence", "-o", out) for line in lines]
    for name in ("local-5000", "mixed-80", "saturated-60"):
        yield f"solve {name}", [("solve", BENCH / f"{name}.cert", "--evidence", "-o", out)]
    long = generated(folder, "local-100000", options.seeds[0])
    for method in ("paper", "fast"):
        yield f"solve local-100000, {method}", [("solve", long, "--method", method, "-o", out)]
    yield "bounds of local-100000", [("bounds", long)]


def _reductions(folder, options):
    renamed = saved(folder / "renamed.py", reduction.RENAMED)
    yes, no = ([answer(b) for b in options.triples] for answer in (reduction.yes, reduction.no))
    yield "reduction, yes", [("reduction", *numbers) for numbers in yes]
    yield "reduction, yes by search", [("reduction", *u, "--construction", renamed) for u in yes]
    yield "reduction, no", [("reduction", *numbers) for numbers in no]
    yield "reduction, no, varied", [("reduction", *reduction.varied(s)) for s in options.seeds]
    files = [folder / f"no-{b}.cert" for b in options.triples]
    for numbers, file in zip(no, files, strict=True):
        _run(options.baseline, "reduction", *numbers, "-o", file)
    yield "reduction, checking a no", [("check", file, "--no-solver") for file in files]


def _others(folder, options):
    contest.lay_out(folder, options.seeds[0])
    paths = folder / "instances", folder / f"{contest.TEAMS}.zip"
    yield "contest", [("contest", *paths, "-o", folder / "marks")]
    yield "draw", [("draw", folder / "longhaul-2000.cert", "-o", folder / "drawn.svg")]
    yield "proofs, a sweep", [("proofs", saved(folder / "sweep.py", SWEEP))]
    yield "proofs, thirty conjectures", [("proofs", DATA / "hunt/held_out.py")]
