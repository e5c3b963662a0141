"""Instances at the edge of exact search."""

from tests.benchmarks.inputs import BENCH
from tests.benchmarks.measure import ours
from tests.benchmarks.tables import cost, heads, row


def hard(folder, options):
    heads("instance", "best max-stretch", "`solve --evidence`", "`check --no-solver`", "file")
    for name in ("local-5000", "mixed-80", "saturated-60"):
        out, limit = folder / "out.cert", ("--timeout", options.hard_seconds)
        run = ours(
            "solve",
            BENCH / f"{name}.cert",
            "--evidence",
            "-o",
            out,
            *limit,
            memory=True,
            codes=(0, 3),
        )
        lower, upper = run.json["lower"], run.json["upper"]
        best = f"{upper}, proved" if lower == upper else f"open, from {lower} to {upper}"
        checking = ours("check", out, "--no-solver", memory=True)
        note = "".join(f"; {note}" for note in run.json["notes"] if "without evidence" in note)
        row(name, best + note, cost(run), cost(checking), f"{out.stat().st_size / 2**20:.1f} MB")
