"""`check` beside DISPLIB's verifier, on DISPLIB's library."""

import json
import re
from pathlib import Path

from tests.benchmarks.measure import measure, ours
from tests.benchmarks.tables import heads, row

LARGE = 3 * 10**6


def pairs(options):
    """Each problem with its published solution, whose name adds its team's."""
    library = Path(options.displib_library)
    for solution in sorted(library.glob("solutions/*.json")):
        problem = library / "problems" / f"{solution.stem.rpartition('_')[0]}.json"
        if problem.exists():
            yield problem, solution


def library(_folder, options):
    if not (options.displib_verifier and options.displib_library):
        print("\nSkipped: give --displib-verifier and --displib-library.")
        return
    heads("problem", "`check`", "the verifier", "times as fast")
    peers = {}
    for problem, solution in pairs(options):
        large = problem.stat().st_size > LARGE
        peer = measure(options.displib_verifier, problem, solution, memory=large, repeat=1 + large)
        peers[str(solution)] = peer
        if large:
            run = ours("check", solution, "--instance", problem, memory=True, repeat=2)
            compare(problem.stem, run, peer.seconds, peer.megabytes)
    costs = {
        name: int(re.search(r"objective value (\d+)", p.output)[1]) for name, p in peers.items()
    }
    for jobs in (1, 2):
        instances = "--instance", Path(options.displib_library, "problems"), "--jobs", jobs
        run = ours("check", *peers, *instances, memory=True, repeat=2)
        assert {r["file"]: r["cost"] for r in map(json.loads, run.output.splitlines())} == costs
        seconds, megabytes, _ = zip(*peers.values(), strict=True)
        compare(f"all {len(peers)}, `--jobs {jobs}`", run, sum(seconds), max(megabytes))


def compare(name, run, seconds, megabytes):
    costs = f"{run.seconds:.2f} s, {run.megabytes:.0f} MB", f"{seconds:.2f} s, {megabytes:.0f} MB"
    row(name, *costs, f"{seconds / run.seconds:.1f}")
