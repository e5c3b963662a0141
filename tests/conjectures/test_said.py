"""A report says what was really tried, and no more."""

import re
from pathlib import Path

import pytest

import certcheck
from certcheck import Bound, Cases, Fact, Instance, Statement, Train
from certcheck.conjectures.sweeping import checkpoint
from tests.support import parse, run, run_json, saved


def logged(cases, tmp_path, **options):
    """A true statement's result, and the instances that its conclusion saw."""
    log = tmp_path / "log"

    def conclusion(case):
        with open(log, "a") as file:
            print(case.instance.last_station, sorted(case.instance.trains), file=file)
        return Fact(True, "")

    [result] = certcheck.prove(Statement("s", conclusion, quick=cases, **options), jobs=1)
    return result, set(log.read_text().splitlines())


@pytest.mark.parametrize("size", [1, 7, 30, 48])
def test_the_shortest_hunt_tries_every_size(size):
    def conclusion(case):
        return Fact(case.instance.last_station != size, "another size")

    hunt = [Cases.hunt(effort=1)]
    [result] = certcheck.prove(Statement("s", conclusion, quick=hunt, shrink=False), jobs=1)
    assert result.status == "fails"


@pytest.mark.slow
@pytest.mark.parametrize(
    "cases",
    [
        [Cases.hunt(4, 1)],
        [Cases.drawn(200, 2), Cases.every(2), Cases.hunt(2, 1)],
        [Cases.every(3, through=True), Cases.every(3, one_class=True), Cases.every(3)],
        [Cases.of("the same", range(9), lambda _: Instance(3, ()))],
    ],
)
def test_each_instance_counts_once(cases, tmp_path):
    result, seen = logged(cases, tmp_path)
    assert result.cases == len(seen) == sum(way.cases for way in result.ways)


def test_a_parameter_that_is_read_tells_cases_apart():
    family = [Cases.of("the same", [1, 2, 2], lambda _: Instance(3, ()))]
    [result] = certcheck.prove(Statement("s", lambda c: Bound(c.parameter, ">", 0), quick=family))
    assert (result.cases, result.ways[0].repeated) == (2, 1)


def test_the_title_has_the_sizes_that_were_checked(tmp_path):
    def hypothesis(line):
        return None if 5 <= line.last_station <= 9 else "another size"

    result, _ = logged([Cases.hunt(20, 1)], tmp_path, hypothesis=hypothesis)
    assert (result.ways[0].way, result.ways[0].stations) == ("a hunt, 5 <= N <= 9", (5, 9))


@pytest.mark.slow
def test_a_sweep_that_runs_out_of_time_claims_only_the_sizes_that_it_reached():
    statement = Statement("s", lambda _: Fact(True, ""), quick=[Cases.every(9)])
    [result] = certcheck.prove(statement, timeout=2, jobs=1)
    assert re.fullmatch(r"every instance(, N <= [345])? \(in part\)", result.ways[0].way)


RESUMED = """from certcheck import *
def conclusion(case):
    if case.parameter == 1:
        raise UndecidedError("later")
    return Bound(__import__("far").VALUE, "=", 1)
s = Statement("s", conclusion, full=[Cases.of("two", range(2), lambda n: Instance(n, ()))])
"""


@pytest.mark.slow
def test_a_checkpoint_ends_with_a_change_to_a_module_from_anywhere(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "elsewhere"))
    saved(tmp_path / "elsewhere/far.py", "VALUE = 1")
    file = saved(tmp_path / "mine/s.py", RESUMED)
    arguments = "proofs", file, "--depth", "full", "--jobs", 1, "-o", tmp_path / "out"
    assert ["resumed" in run(*arguments).stdout for _ in "ab"] == [False, True]
    saved(tmp_path / "elsewhere/far.py", "VALUE = 22")
    assert run(*arguments).returncode == 1


@pytest.mark.parametrize("changed", ["kernel/rules.py", "paper/classes.py", "theorems/lemma1.py"])
def test_a_checkpoint_ends_with_a_change_to_any_of_our_files(changed, monkeypatch):
    before, read = checkpoint._installed.__wrapped__(), Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: read(path) + b"#" * path.match(changed))
    assert checkpoint._installed.__wrapped__() != before


@pytest.mark.slow
def test_a_worst_ratio_names_its_bound_and_keeps_its_witness(tmp_path):
    text = """from certcheck import *
def conclusion(case):
    yield Bound(3, ">=", 2, about="a constant")
    yield Bound(case.optimum(), ">=", 1, about="the best max-stretch")
s = Statement("s", conclusion, quick=[Cases.every(1)])
"""
    arguments = "proofs", saved(tmp_path / "s.py", text), "--jobs", 1, "-o", tmp_path / "out"
    _, [result] = run_json(*arguments)
    [way] = result["ways"]
    said = (
        f"worst ratio 2, where the best max-stretch is 2, against the bound >= 1: {way['witness']}"
    )
    assert said in run(*arguments).stdout
    checked = certcheck.check(way["witness"], solver=None)
    assert (checked.verdict, checked.max_stretch) == ("verified", way["worst_ratio"])
    instance = parse(Path(way["witness"]).read_bytes()).certificate.instance
    assert instance == Instance(1, [Train("i0", 0, 1), Train("e1", 1, 1, True)])


def test_runs_that_go_backward_are_saved_as_they_were_given():
    def conclusion(case):
        return Bound(case.value([[(2, 1)] for _ in case.instance.trains]), "<=", 9)

    [result] = certcheck.prove(Statement("s", conclusion, quick=[Cases.every(1)]), jobs=1)
    assert "\nmove i0 2..1\n" in result.certificate
