"""Print the tables of docs/benchmarks.md: python -m tests.benchmarks [SECTION...]"""

import argparse
import shutil
import tempfile
from fractions import Fraction
from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks.measure import measure, ours

DATA = Path(__file__).parents[1] / "data"
BENCH = DATA / "bench"
SET = ("mixed-30", "mixed-40", "dense-30", "dense-100", "local-400")
CUT_OFF = 60


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heads(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def target(job, wanted, measured, met):
    row(job, wanted, measured, "met" if met else "**missed**")


def targets():
    heads("job", "target", "measured", "outcome")


def cost(run):
    return f"{run.seconds:.2f} s, {run.megabytes:.0f} MB"


def generated(folder, name, seed):
    family, stations = name.split("-")
    path = folder / f"{name}-{seed}.cert"
    ours("generate", family, "--stations", stations, "--seed", seed, "-o", path)
    return path


def solve(folder, options):
    heads("instance, seed", "optimum", "`solve`", "CP-SAT", "`fast`", "with evidence", "its check")
    speedups, gaps, checks, peaks = [], [], [], []
    for name, seed in ((name, seed) for name in SET for seed in options.seeds):
        path, out = generated(folder, name, seed), folder / "out.cert"
        exact, fast = ours("solve", path), ours("solve", path, "--method", "fast")
        peer = measure("-m", "tests.benchmarks.cpsat", path, CUT_OFF)
        proved, best = peer.json["status"] == "optimal", Fraction(exact.json["upper"])
        assert (
            Fraction(peer.json["upper"]) == best if proved else Fraction(peer.json["upper"]) >= best
        )
        finding = ours("solve", path, "--evidence", "-o", out)
        checking = ours("check", out, "--no-solver")
        peaks.append(ours("solve", path, memory=True).megabytes)
        speedups.append(min(peer.seconds, CUT_OFF) / exact.seconds)
        gaps.append(Fraction(fast.json["upper"]) / best)
        checks.append(checking.seconds / finding.seconds)
        times = [f"{run.seconds:.2f} s" for run in (exact, peer, finding, checking)]
        row(
            f"{name}, {seed}",
            best,
            times[0],
            times[1] if proved else "cut off",
            fast.json["upper"],
            *times[2:],
        )
    speedup, gap = geometric_mean(speedups), geometric_mean(gaps)
    targets()
    target(
        "proved optimum, against CP-SAT", "10 times faster", f"{speedup:.1f} times", speedup >= 10
    )
    target("its memory", "1 GB", f"at most {max(peaks):.0f} MB", max(peaks) <= 1024)
    target("`fast`, against the optimum", "1.03", f"{gap:.3f}", gap <= 1.03)
    target(
        "checking evidence, against finding it",
        "no slower",
        f"at most {max(checks):.2f} of the time",
        max(checks) <= 1,
    )


def hard(folder, options):
    heads("instance", "best max-stretch", "`solve --evidence`", "`check --no-solver`", "file")
    for name in ("local-5000", "mixed-80", "saturated-60"):
        out, limit = folder / "out.cert", ("--timeout", options.hard_seconds)
        run = ours(
            "solve",
            BENCH / f"{name}.cert",
            "--evidence",
            "-o",
            out,
            *limit,
            memory=True,
            codes=(0, 3),
        )
        lower, upper = run.json["lower"], run.json["upper"]
        best = f"{upper}, proved" if lower == upper else f"open, from {lower} to {upper}"
        checking = ours("check", out, "--no-solver", memory=True)
        note = "".join(f"; {note}" for note in run.json["notes"] if "without evidence" in note)
        row(name, best + note, cost(run), cost(checking), f"{out.stat().st_size / 2**20:.1f} MB")


def scale(folder, _):
    runs = {}
    for stations in (10_000, 100_000):
        path, out = generated(folder, f"local-{stations}", 1), folder / f"paper-{stations}.cert"
        runs[stations] = {
            "`bounds`": ours("bounds", path, memory=True, repeat=2),
            "`solve --method paper`": ours(
                "solve", path, "--method", "paper", "-o", out, memory=True, repeat=2
            ),
            "`check` of that schedule": ours("check", out, memory=True, repeat=2),
        }
    fast = ours("solve", path, "--method", "fast", memory=True)
    targets()
    for (job, large), most in zip(runs[100_000].items(), (15, 15, 12), strict=True):
        ratio = large.seconds / runs[10_000][job].seconds
        met = ratio <= most and large.megabytes <= 2048
        target(job, f"{most} times the time, 2 GB", f"{ratio:.1f} times; {cost(large)}", met)
    gap = Fraction(fast.json["upper"]) / Fraction(fast.json["lower"])
    met = gap <= Fraction(3, 2) and fast.megabytes <= 2048
    target("`solve --method fast`", "certified gap 1.5, 2 GB", f"gap {gap}; {cost(fast)}", met)


def displib(folder, options):
    if not options.displib_verifier:
        print("\nSkipped: give --displib-verifier the path of displib_verify.py.")
        return
    file = BENCH / "longhaul-2000-scheduled.cert"
    ours("convert", file, "--to", "displib", "-o", folder)
    peer = measure(
        options.displib_verifier, folder / "problem.json", folder / "solution.json", memory=True
    )
    run = ours("check", file, memory=True, repeat=3)
    faster, smaller = peer.seconds / run.seconds, peer.megabytes / run.megabytes
    targets()
    target(
        "time",
        "50 times less",
        f"{faster:.0f} times: {run.seconds:.2f} s against {peer.seconds:.1f} s",
        faster >= 50,
    )
    target(
        "memory",
        "10 times less",
        f"{smaller:.0f} times: {run.megabytes:.0f} MB against {peer.megabytes:.0f} MB",
        smaller >= 10,
    )


def batch(folder, _):
    file = DATA / "release-1/small.cert"
    instance, runs = ("--instance", file), {}
    for count in (1_000, 10_000):
        (many := folder / str(count)).mkdir()
        for n in range(count):
            shutil.copy(file, many / f"{n}.cert")
        runs[count] = ours("check", many, *instance, memory=True)
    plain = folder / "plain.cert"
    plain.write_text(file.read_text().replace("claim optimal", "# claim optimal"))
    targets()
    for name, source in (("that claim optimality", file), ("that do not", plain)):
        for n in range(1_000):
            shutil.copy(source, folder / f"1000/{n}.cert")
        one, all_ = (ours("check", path, *instance, repeat=3) for path in (source, folder / "1000"))
        ratio = all_.seconds / one.seconds
        target(
            f"1,000 submissions {name}",
            "20 times one call",
            f"{ratio:.1f} times ({all_.seconds:.2f} s)",
            ratio <= 20,
        )
    small, large = (run.megabytes for run in runs.values())
    target(
        "memory, 1,000 and 10,000 submissions",
        "flat",
        f"{small:.0f} and {large:.0f} MB",
        large <= 1.1 * small,
    )


def sweep(folder, _):
    def run(stations, jobs, **options):
        (file := folder / "sweep.py").write_text(
            "from certcheck import *\n"
            "def conclusion(case): yield Bound(case.optimum(), '>=', 1)\n"
            f"s = Statement('s', conclusion, quick=[Cases.every({stations[0]})] * {stations[1]})\n"
        )
        return ours("proofs", file, "--jobs", jobs, **options)

    one, two = run((4, 1), 1), run((4, 1), 2)
    small, large = run((3, 8), 2, memory=True), run((4, 3), 2, memory=True)
    ratio, sizes = one.seconds / two.seconds, f"{small.json['cases']:,} and {large.json['cases']:,}"
    targets()
    target(
        "two processes, against one",
        "1.7 times as fast",
        f"{ratio:.2f} times ({two.seconds:.1f} s)",
        ratio >= 1.7,
    )
    target(
        f"memory, {sizes} cases",
        "flat",
        f"{small.megabytes:.0f} and {large.megabytes:.0f} MB",
        large.megabytes <= 1.1 * small.megabytes,
    )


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


SECTIONS = {job.__name__: job for job in (solve, hard, scale, displib, batch, sweep, reduction)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 101, 102])
    parser.add_argument("--triples", nargs="+", type=int, default=[2, 3, 4, 6, 8, 12])
    parser.add_argument("--hard-seconds", type=int, default=600)
    parser.add_argument("--displib-verifier", metavar="PATH")
    given = parser.parse_args()
    for section in given.sections or SECTIONS:
        print(f"\n## {section}")
        with tempfile.TemporaryDirectory() as scratch:
            SECTIONS[section](Path(scratch), given)
