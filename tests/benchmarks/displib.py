"""`check` against DISPLIB's verifier."""

from tests.benchmarks.inputs import BENCH
from tests.benchmarks.measure import measure, ours
from tests.benchmarks.tables import target, targets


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
