"""Proved optima, against CP-SAT."""

from fractions import Fraction
from statistics import geometric_mean

from tests.benchmarks.inputs import generated
from tests.benchmarks.measure import measure, ours
from tests.benchmarks.tables import heads, row

SET = ("mixed-30", "mixed-40", "dense-30", "dense-100", "local-400")


CUT_OFF = 60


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
    heads(
        "times as fast as CP-SAT", "most memory", "`fast` over the optimum", "checking over finding"
    )
    row(f"{speedup:.1f}", f"{max(peaks):.0f} MB", f"{gap:.3f}", f"at most {max(checks):.2f}")
