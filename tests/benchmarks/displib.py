"""`check` against DISPLIB's verifier, on schedules with few stops and with many."""

from statistics import geometric_mean

from tests.benchmarks.inputs import generated
from tests.benchmarks.measure import measure, ours
from tests.benchmarks.tables import heads, row, target, targets

LINE = "longhaul-2000"
METHODS = ("paper", "fast")


def displib(folder, options):
    if not options.displib_verifier:
        print("\nSkipped: give --displib-verifier the path of displib_verify.py.")
        return
    heads("seed", "schedule by", "runs", "`check`", "the verifier", "time ratio", "memory ratio")
    faster = {method: [] for method in METHODS}
    for seed in options.seeds[:2]:
        line, file = generated(folder, LINE, seed), folder / "scheduled.cert"
        for method in METHODS:
            ours("solve", line, "--method", method, "--timeout", 10, "-o", file)
            runs = keep_only_the_schedule(file)
            ours("convert", file, "--to", "displib", "-o", folder / "displib")
            files = folder / "displib/problem.json", folder / "displib/solution.json"
            peer = measure(options.displib_verifier, *files, memory=True)
            assert "solution is feasible" in peer.output, peer.output
            run = ours("check", file, memory=True, repeat=3)
            faster[method].append(peer.seconds / run.seconds)
            costs = (f"{each.seconds:.2f} s, {each.megabytes:.0f} MB" for each in (run, peer))
            ratios = f"{faster[method][-1]:.0f}", f"{peer.megabytes / run.megabytes:.0f}"
            row(seed, f"`{method}`", f"{runs:,}", *costs, *ratios)
    targets()
    for method, ratios in faster.items():
        mean = geometric_mean(ratios)
        target(f"time, `{method}`", "100 times less", f"{mean:.0f} times", mean >= 100)


def keep_only_the_schedule(file):
    """Drop the claims and evidence, which DISPLIB cannot state. Returns the number of runs."""
    lines = file.read_text(encoding="utf-8").splitlines(keepends=True)
    kept = [line for line in lines if not line.startswith(("claim", "evidence"))]
    file.write_text("".join(kept), encoding="utf-8")
    return sum(line.count(",") + 1 for line in kept if line.startswith("move"))
