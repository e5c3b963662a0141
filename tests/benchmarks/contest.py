"""A contest with its pages, against `check` on the same files."""

import os
import shutil
import time

import certcheck
from certcheck.formats.load import load_file
from certcheck.formats.writer import write_certificate
from certcheck.kernel.verdict import Certificate
from certcheck.report.diagram import fault_svg
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import target, targets
from tests.support import saved

INSTANCES, STATIONS, TEAMS, FEW = 20, 100, 200, 20
FAULTY = 20  # one file in so many breaks a rule


def contest(folder, _):
    """Each file embeds its instance, so that one call of `check` can judge them all."""
    faulty = lay_out(folder)
    checked = ours("check", folder / "all", "--no-solver", codes=(1,), memory=True)
    small, large = (
        ours(
            "contest",
            folder / "instances",
            folder / teams,
            "-o",
            folder / f"{teams}-out",
            memory=True,
        )
        for teams in ("few", "all")
    )
    drawing = seconds_to_draw(faulty)
    targets()
    target(
        f"{TEAMS} teams on {INSTANCES} instances, with pages and {len(faulty)} diagrams",
        f"twice `check` ({checked.seconds:.1f} s), and the diagrams ({drawing:.1f} s)",
        f"{large.seconds:.1f} s",
        large.seconds <= 2 * checked.seconds + drawing,
    )
    target(
        f"memory, {FEW} and {TEAMS} teams",
        "flat",
        f"{small.megabytes:.0f} and {large.megabytes:.0f} MB",
        large.megabytes <= 1.1 * small.megabytes,
    )


def lay_out(folder):
    """Returns the files in which a train never moves."""
    faulty = []
    for seed in range(INSTANCES):
        instance = certcheck.generate("mixed", STATIONS, seed)
        saved(folder / f"instances/line{seed}.cert", write_certificate(Certificate(instance)))
        for team in range(TEAMS):
            file = folder / f"all/team{team}/line{seed}.cert"
            schedule = convoys(instance, STATIONS + team)
            if (team + seed) % FAULTY == 0:
                schedule[team % len(schedule)] = ()
                faulty.append(file)
            saved(file, write_certificate(Certificate(instance, tuple(schedule))))
    for team in range(FEW):
        shutil.copytree(folder / f"all/team{team}", folder / f"few/team{team}")
    return faulty


def convoys(instance, wait):
    """The internal trains leave at once, and the external ones together after a wait."""
    waits = [wait if train.external else 0 for train in instance.trains]
    return [((w + 1, w + train.length),) for w, train in zip(waits, instance.trains, strict=True)]


def seconds_to_draw(files):
    """The time for the diagrams alone, if all cores shared them evenly."""
    documents = [load_file(file, None, None) for file in files]
    start = time.process_time()
    for document in documents:
        fault_svg(document)
    return (time.process_time() - start) / os.cpu_count()
