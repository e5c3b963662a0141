"""`solve` on DISPLIB's library, from the published solutions, the smallest problems first."""

from pathlib import Path

from tests.benchmarks.measure import ours
from tests.benchmarks.tables import heads, row


def displib_optima(folder, options):
    if not options.displib_library:
        print("\nSkipped: give --displib-library the folder with problems/ and solutions/.")
        return
    library, (first, last) = Path(options.displib_library), options.displib_ranks
    problems = sorted(library.glob("problems/*.json"), key=lambda path: (path.stat().st_size, path))
    heads("problem", "published", "bounds", "time", "memory")
    for problem in problems[first - 1 : last]:
        [published] = library.glob(f"solutions/{problem.stem}_*.json")
        cost = ours("check", published, "--instance", problem).json["cost"]
        arguments = "--start", published, "--timeout", options.network_seconds, "--jobs", 1
        run = ours("solve", problem, *arguments, memory=True, codes=(0, 3))
        lower, upper = run.json["lower"], run.json["upper"]
        bounds = f"optimal {upper}" if lower == upper else f"{lower} to {upper}"
        row(problem.stem, cost, bounds, f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB")
