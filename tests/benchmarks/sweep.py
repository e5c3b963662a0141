"""A sweep of `proofs` on one process and on two."""

from tests.benchmarks.measure import ours
from tests.benchmarks.tables import target, targets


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
