"""`solve` on networks beside CP-SAT, and `check` and `solve` on many trains."""

import time
from statistics import geometric_mean

import certcheck
from certcheck.network_families import NETWORKS
from tests.benchmarks.measure import ours
from tests.benchmarks.network_cpsat import optimise
from tests.benchmarks.tables import heads, row

STATIONS, METRIC = 15, "max-stretch"


def networks(folder, options):
    heads(
        "trains", "networks", "closed", "with evidence", "CP-SAT closed", "time", "CP-SAT", "ratio"
    )
    certcheck.solve(certcheck.generate("line", 3), jobs=1)  # which loads the code
    for trains in options.trains:
        drawn = [
            certcheck.generate(f, STATIONS, s, trains) for f in NETWORKS for s in options.seeds
        ]
        seconds = options.network_seconds
        runs = [(solved(network, seconds, folder), peer(network, seconds)) for network in drawn]
        for (_, our, _), (_, their) in runs:
            assert None in (our, their) or our == their
        (times, optima, proofs), (peer_times, peer_optima) = (
            zip(*r, strict=True) for r in zip(*runs, strict=True)
        )
        closed, peer_closed = (sum(v is not None for v in each) for each in (optima, peer_optima))
        mean, peer_mean = geometric_mean(times), geometric_mean(peer_times)
        spent = (
            f"{mean:.3f} s (most {max(times):.1f})",
            f"{peer_mean:.3f} s (most {max(peer_times):.1f})",
        )
        row(trains, len(drawn), closed, sum(proofs), peer_closed, *spent, f"{peer_mean / mean:.1f}")
    many_trains(folder, options.seeds[0], 2 * options.network_seconds)


def solved(network, seconds, folder):
    """The time, the optimum if it is proved, and whether the file proves it without a solver."""
    start = time.perf_counter()
    result = certcheck.solve(network, objective=METRIC, evidence=True, timeout=seconds, jobs=1)
    spent, closed = time.perf_counter() - start, result.status == "optimal"
    (folder / "best.cert").write_text(result.certificate, encoding="utf-8")
    verified = certcheck.check(folder / "best.cert", solver=None).verdict == "verified"
    return spent, result.upper if closed else None, closed and verified


def peer(network, seconds):
    start = time.perf_counter()
    value, closed = optimise(network, METRIC, seconds, workers=1)
    return time.perf_counter() - start, value if closed else None


def many_trains(folder, seed, seconds):
    heads("trains", "`solve`", "its memory", "its bounds", "`check`")
    line, best = folder / "line.cert", folder / "scheduled.cert"
    for trains in (1_000, 10_000):
        ours(
            "generate",
            "line",
            "--stations",
            STATIONS,
            "--trains",
            trains,
            "--seed",
            seed,
            "-o",
            line,
        )
        run = ours(
            "solve", line, "--evidence", "--timeout", seconds, "-o", best, memory=True, codes=(0, 3)
        )
        checked = ours("check", best, "--no-solver", repeat=3)
        assert run.json["upper"] is not None
        bounds = f"{run.json['lower']} to {run.json['upper']}"
        row(
            f"{trains:,}",
            f"{run.seconds:.1f} s",
            f"{run.megabytes:.0f} MB",
            bounds,
            f"{checked.seconds:.2f} s",
        )
