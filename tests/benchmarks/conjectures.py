"""Conjectures under the default cases: how many fall, and how fast."""

import time
from statistics import median

import certcheck
from tests.benchmarks.tables import heads, row
from tests.support import DATA, parse, saved

PARTS = {"tuning": "used in tuning", "held_out": "held out"}


def conjectures(folder, _):
    """Times include minimising and evidence. `certified` is by the kernel, without a solver."""
    totals = []
    heads("conjecture", "part", "outcome", "stations", "certified", "seconds")
    for file, part in PARTS.items():
        fallen, count, start = [], 0, time.perf_counter()
        for result in certcheck.prove(DATA / "hunt" / f"{file}.py"):
            seconds, stations, certified = time.perf_counter() - start, "", ""
            count += 1
            if result.certificate:
                fallen.append(seconds)
                stations = parse(result.certificate).certificate.instance.last_station
                checked = certcheck.check(saved(folder / "a.cert", result.certificate), solver=None)
                whole = (
                    checked.verdict == "verified" and "without evidence" not in result.certificate
                )
                certified = "yes" if whole else "in part"
            row(result.statement, part, result.status, stations, certified, f"{seconds:.1f}")
            start = time.perf_counter()
        totals.append(
            (part, f"{len(fallen)} of {count}", f"{median(fallen):.1f}", f"{max(fallen):.1f}")
        )
    heads("conjectures", "fall", "median seconds", "most seconds")
    for total in totals:
        row(*total)
