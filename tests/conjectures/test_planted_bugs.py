"""Bugs planted in the paper's code. The statement's quick cases alone must catch each."""

import pytest

from certcheck.conjectures.sweeping.state import Chunk, PhaseKind, StatementCode
from certcheck.conjectures.sweeping.tasks import outline, run_chunk
from certcheck.paper import classes, schedules, traffic
from certcheck.workers.scripts import Code
from tests.planting import plant
from tests.support import ROOT

BUGS = [
    ("lemma1", classes.lemma1, "d == 1 and not printed", "False", "is 2, which is not >= 3"),
    ("lemma3", classes._sixteen_m_squared, "4 << 2 * j", "16 << 2 * j", "J is the least argmin"),
    (
        "lemma4",
        schedules.algorithm2,
        "r * grain.h - spent",
        "r * grain.h",
        "that the theorem builds",
    ),
    ("lemma2", schedules.lemma2, "chains[::-1]", "chains", "enters by step"),
    ("lemma4", schedules.algorithm2, "2**grain.J", "0", "for class 1"),
    ("lemma2", schedules.lemma2, "- width\n", "- width + 1\n", "StrandedError"),
    ("theorem2", traffic.Traffic._step, "(time + 1, key - 1)", "(time, key)", "is illegal"),
    ("lemma2", traffic.Traffic._jumps, " or self.time >= resume", "", "enters by step"),
    # This leaves the schedule legal and within its bound, but it is not the one that is proved.
    ("theorem2", schedules.algorithm2, "2**i - 1", "2**i", "that the theorem builds"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "function", "right", "wrong", "said"), BUGS)
def test_a_planted_bug_gives_a_counterexample(name, function, right, wrong, said, monkeypatch):
    plant(monkeypatch, function, right, wrong)

    subject = StatementCode(Code.of_file(ROOT / "proofs" / f"{name}.py"), True, "quick", None)
    reports = (
        run_chunk(subject, Chunk(name, way.kind, n, first))
        for n, way in enumerate(outline(subject)[0].phases)
        for first in way.firsts
        if way.kind is PhaseKind.CASES
    )
    found = next(report.counterexample for report in reports if report.counterexample)
    assert said in found.finding
