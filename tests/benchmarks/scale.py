"""Ten times the stations."""

from fractions import Fraction

from tests.benchmarks.inputs import generated
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import cost, target, targets


def scale(folder, options):
    runs = {}
    for stations in (10_000, 100_000):
        path = generated(folder, f"local-{stations}", options.seeds[0])
        out = folder / f"paper-{stations}.cert"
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
