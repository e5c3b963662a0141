"""Thirty conjectures that played no part in tuning the hunt: how many fall, and how fast."""

import time
from statistics import median

import certcheck
from tests.benchmarks.tables import heads, row
from tests.support import DATA, parse, saved


def certified(certificate, folder):
    """Whether `check` alone shows all that the failure rests on."""
    if "without evidence" in certificate or "about other instances" in certificate:
        return "in part"
    file = saved(folder / "found.cert", certificate)
    if certcheck.check(file, solver=None).verdict == "verified":
        return "by the kernel"
    return "with a solver" if certcheck.check(file, timeout=60).verdict == "verified" else "in part"


def conjectures(folder, _):
    """The default cases. Times include minimising and evidence."""
    fallen, count, start = [], 0, time.perf_counter()
    heads("conjecture", "outcome", "stations", "certified", "seconds")
    for result in certcheck.prove(DATA / "hunt" / "held_out.py"):
        seconds, stations, how = time.perf_counter() - start, "", ""
        count += 1
        if result.certificate:
            fallen.append(seconds)
            stations = parse(result.certificate).certificate.instance.last_station
            how = certified(result.certificate, folder)
        row(result.statement, result.status, stations, how, f"{seconds:.1f}")
        start = time.perf_counter()
    heads("fall", "median seconds", "most seconds")
    row(f"{len(fallen)} of {count}", f"{median(fallen):.1f}", f"{max(fallen):.1f}")
