"""Bugs planted in the kernel, the bounds and the theorems. `proofs` must catch each."""

import os
import shutil

import pytest

from certcheck.conjectures.sweeping.state import Chunk, StatementCode
from certcheck.conjectures.sweeping.tasks import outline, run_chunk
from certcheck.kernel import arrivals, counting, evidence, flow, metrics, rules, weights
from certcheck.kernel.clauses import Encoding
from certcheck.paper import classes, schedules
from certcheck.workers.scripts import Code
from tests.planting import plant
from tests.support import ROOT, run_json

IN_THE_CODE = [
    ("weights", evidence._weights_flaw, "sum(weights) <=", "sum(weights) <"),
    ("weights", evidence._weights_flaw, "name not in external", "False"),
    ("weights", evidence._weights_flaw, " or weight < 0", ""),
    ("weights", weights.potential, "train.length + 1", "train.length"),
    ("weights", weights.collectable, "train.length + 1", "train.length + 2"),
    ("counts", evidence._count_flaw, "entries <= holes", "entries < holes"),
    ("counts", evidence._count_flaw, "first > last or ", ""),
    ("counts", counting.count, "slack < time", "slack <= time"),
    ("counts", counting.count, "train.length + 1", "train.length + 2"),
    ("arrivals", evidence._arrivals_flaw, "trains <= (", "trains < ("),
    ("arrivals", evidence._arrivals_flaw, "if first > last", "if False"),
    ("arrivals", arrivals.arriving, "latest <= last", "latest <= last + 1"),
    ("flow", flow.sweep, "room < needed", "room <= needed"),
    ("flow", flow.sweep, "time + 1 +", "time + 2 +"),
    ("flow", flow.sweep, "finish > due[train]", "finish >= due[train]"),
    ("flow", flow.sweep, "t.length < time", "t.length <= time"),
    ("flow", flow.most_crossings, "earliest[train] < time", "earliest[train] < time - 1"),
    ("flow", flow.most_crossings, "min(time, most[-1]", "min(time - 1, most[-1]"),
    ("flow", flow.most_crossings, ">= stations.stop", "> stations.stop"),
    ("flow", flow.least_crossings, "due[train] - time", "due[train] - time - 1"),
    ("flow", flow.unreached, "room + 1", "max(room, 1)"),
    pytest.param("flow", flow.unreached, "del crossing[", "crossing[", marks=pytest.mark.slow),
    ("flow", flow.refutes, "earliest |= later", "earliest |= {t: time + 1 for t in due}"),
    ("flow", evidence._flow_flaw, " or min(times) < 1", ""),
    ("clauses", evidence._step_fault, "len(left) > 1", "len(left) > 2"),
    ("clauses", evidence._proof_flaw, " or proof.steps[-1].clause", ""),
    ("clauses", Encoding.__init__, "d - t.length", "d - t.length - 1"),
    ("deadlines", metrics.deadline, "margin = 1", "margin = bottom"),
    ("deadlines", metrics.beyond, "length) + 1", "length) + 2"),
    ("ignoring", schedules.others_last, "clear + 1", "clear"),
    ("rules", rules._follow, "first > time + 1 and", "False and"),
    ("theorem1", classes.theorem1, "4**2", "3**2"),
    ("lemma3", classes.algorithm1, "+ 3) // 4", "+ 2) // 3"),
    ("lemma3", classes.algorithm1, "+ 3) // 4", "+ 0) // 4"),
    ("lemma1", classes.lemma1, "// d + 1", "// d + 2"),
]
IN_THE_PROOFS = [
    (
        "proofs/theorems/lemma3.py",
        "And(power(J) <= 2 * F, d <= F, quarter_root(F, w(J))),",
        "F == F,",
        "the theorem's conclusion rules out F = ",
    ),
    (
        "certcheck/logic/rules.py",
        "finish(i) >= 1,",
        "finish(i) >= 1, finish(i) <= length(i),",
        "the proof assumes: rule: a train finishes",
    ),
    (
        "proofs/theorems/lemma3.py",
        "by=[at_least_d, for_one_j,",
        'by=[assume("it is easy", [], F < 0), at_least_d, for_one_j,',
        "the proof assumes: it is easy",
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "function", "right", "wrong"), IN_THE_CODE)
def test_a_bug_in_the_code_fails_the_statement(name, function, right, wrong, monkeypatch):
    plant(monkeypatch, function, right, wrong)

    subject = StatementCode(Code.of_file(ROOT / "proofs" / f"{name}.py"), True, "quick", None)
    reports = (
        run_chunk(subject, Chunk(name, phase.kind, n, first))
        for n, phase in enumerate(outline(subject)[0].phases)
        for first in phase.firsts
    )
    assert any(report.counterexample or report.failed_step for report in reports)


@pytest.mark.slow
@pytest.mark.parametrize(("file", "right", "wrong", "said"), IN_THE_PROOFS)
def test_a_theorem_that_says_nothing_is_not_called_proved(file, right, wrong, said, tmp_path):
    for folder in ("certcheck", "proofs", "grammar"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    source = (tmp_path / file).read_text(encoding="utf-8")
    assert source.count(right) == 1
    (tmp_path / file).write_text(source.replace(right, wrong), encoding="utf-8")

    copy = os.environ | {"PYTHONPATH": str(tmp_path)}
    code, [result] = run_json("proofs", "lemma3", "--jobs", 1, cwd=tmp_path, env=copy)
    assert (code, result["scope"], result["proved"]) == (1, "tested", [])
    assert said in result["failed_steps"][0]
