"""The files in proofs/, at quick depth."""

import pytest

import certcheck
from tests.support import DATA, ROOT, parse, run, run_json

FILES = sorted((ROOT / "proofs").glob("[!_]*.py"))
SHOWS_AN_ILLEGAL_SCHEDULE = {"ignoring-too-strong"}


@pytest.mark.slow
@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_the_statement_holds_and_its_stronger_variants_fall(file, tmp_path):
    code, (true, *false) = run_json("proofs", file, "-o", tmp_path)
    assert (code, true["statement"], true["status"]) == (0, file.stem, "holds")
    assert true["cases"] >= true["nonvacuous"] > 0
    assert true["scope"] == "all" or not file.stem.startswith(("lemma", "theorem"))
    assert {result["status"] for result in false} == {"fails"}
    for result in false:
        verdict = "refuted" if result["statement"] in SHOWS_AN_ILLEGAL_SCHEDULE else "verified"
        assert certcheck.check(result["counterexample"]).verdict == verdict


@pytest.mark.slow
def test_the_sweep_finds_the_counterexample_to_the_printed_lemma_and_the_step_that_fails():
    [result] = certcheck.prove(["lemma1-printed"], depth="full")
    known = parse((DATA / "lemma1-counterexample.cert").read_bytes()).certificate.instance
    assert set(parse(result.certificate).certificate.instance.trains) == set(known.trains)
    [step] = result.failed_steps
    assert step.startswith("case 2(a), last")
    assert " d = 1" in step


def test_an_instance_outside_the_hypothesis_is_reported_with_its_train():
    done = run("proofs", "lemma1", "--instance", DATA / "optima/small-00.cert")
    assert done.returncode == 3
    assert "outside the hypothesis: internal train i0 ends at station 7" in done.stdout
