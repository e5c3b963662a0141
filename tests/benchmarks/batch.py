"""Many submissions in one call."""

import shutil

from tests.benchmarks.inputs import DATA
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import target, targets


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
