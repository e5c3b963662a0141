"""A contest with its pages, against `check` on the same files."""

import json
from collections import Counter
from zipfile import ZIP_DEFLATED, ZipFile

import certcheck
from certcheck.files.inputs import File
from certcheck.formats.writer import write_certificate
from certcheck.kernel.verdict import Certificate
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import heads, row
from tests.support import saved

INSTANCES, STATIONS, TEAMS, FEW = 20, 100, 300, 30
FAULTY = 10  # one file in so many has a collision


def contest(folder, given):
    """The teams come in one zip. Each file embeds its instance, so one `check` judges them all."""
    faulty = lay_out(folder, given.seeds[0])
    checked = ours("check", folder / f"{TEAMS}.zip", "--no-solver", codes=(1,), memory=True)
    plain = ours("contest", folder / "instances", folder / f"{TEAMS}.zip", memory=True)
    small, large = (held(folder, teams) for teams in (FEW, TEAMS))
    confirm(checked, large, folder / f"out{TEAMS}", len(faulty))
    heads("run", "time", "memory")
    runs = {"`check`": checked, "`contest`": plain, "`contest -o`": large}
    for name, run in (runs | {f"`contest -o`, {FEW} teams": small}).items():
        row(name, f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB")


def held(folder, teams):
    paths = folder / "instances", folder / f"{teams}.zip", "-o", folder / f"out{teams}"
    return ours("contest", *paths, memory=True)


def confirm(checked, judged, out, faulty):
    """The time counts only if all the work was done."""
    files = Counter(json.loads(line)["verdict"] for line in checked.output.splitlines())
    teams = map(json.loads, judged.output.splitlines())
    entries = Counter(entry["verdict"] for team in teams for entry in team["entries"])
    assert files == entries == {"verified": TEAMS * INSTANCES - faulty, "refuted": faulty}
    diagrams = [page.read_bytes().count(b"<svg") for page in out.glob("feedback/*.html")]
    assert (len(diagrams), sum(diagrams)) == (TEAMS, faulty)


def lay_out(folder, first_seed):
    """Returns the files with a collision."""
    faulty = []
    with (
        ZipFile(folder / f"{FEW}.zip", "w", ZIP_DEFLATED) as few,
        ZipFile(folder / f"{TEAMS}.zip", "w", ZIP_DEFLATED) as everyone,
    ):
        for seed in range(first_seed, first_seed + INSTANCES):
            instance = certcheck.generate("mixed", STATIONS, seed)
            saved(folder / f"instances/line{seed}.cert", write_certificate(Certificate(instance)))
            for team in range(TEAMS):
                name = f"Team_{team}_assignsubmission_file/line{seed}.cert"
                collides = (team + seed) % FAULTY == 0
                schedule = convoys(instance, wait=1 if collides else STATIONS + team)
                content = write_certificate(Certificate(instance, schedule)).encode()
                everyone.writestr(name, content)
                if team < FEW:
                    few.writestr(name, content)
                if collides:
                    faulty.append(File(name, content))
    return faulty


def convoys(instance, wait):
    """The internal trains leave at once, and the external ones together after a wait."""
    waits = [wait if train.external else 0 for train in instance.trains]
    pairs = zip(waits, instance.trains, strict=True)
    return tuple(((w + 1, w + train.length),) for w, train in pairs)
