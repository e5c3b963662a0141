"""Reductions to networks. Each is a change to the manual's example."""

import runpy
from dataclasses import replace

import pytest

import certcheck
from tests.support import ROOT, saved

FILE = ROOT / "docs/examples/bridge.py"
YES, NO = ((2, 3), 5), ((2, 3), 4)


@pytest.fixture
def bridge():
    return runpy.run_path(FILE)["bridge"]


def test_both_answers_need_no_solver(bridge, tmp_path):
    results = certcheck.check_reduction(replace(bridge, forward=None), jobs=1)
    assert [(r.schedule_exists, r.agree, r.by) for r in results] == [
        (True, True, "kernel"),
        (False, True, "kernel"),
    ]
    for result in results:
        file = saved(tmp_path / "a.cert", result.certificate)
        assert certcheck.check(file, solver=None).verdict == "verified"


@pytest.mark.parametrize(
    ("arrivals", "said", "rule"),
    [
        ({"t0": [2], "t1": [6]}, "t1 is late: it arrives at time 6, but is due by 5", "claim"),
        ({"t0": [2], "t1": [3]}, "illegal: collision: t0 and t1, at West -> East", "collision"),
    ],
)
def test_a_wrong_forward_is_explained_and_kept(bridge, arrivals, said, rule, tmp_path):
    result = certcheck.reduction(YES, construction=replace(bridge, forward=lambda *_: arrivals))
    assert (result.agree, said in result.problems[0].message) == (True, True)
    checked = certcheck.check(saved(tmp_path / "a.cert", result.forward_certificate))
    assert checked.problems[0].rule == rule


def test_backward_gets_the_schedule(bridge):
    def backward(_, schedule):
        return sorted(schedule.arrivals.values())

    result = certcheck.reduction(YES, construction=replace(bridge, backward=backward))
    assert result.read_back == ((2,), (5,))


def test_what_only_an_in_comb_has_is_refused(bridge, tmp_path):
    with pytest.raises(certcheck.MalformedError, match="expected Schedule"):
        certcheck.reduction(YES, construction=replace(bridge, forward=lambda *_: [(1, ["t0"])]))
    with pytest.raises(certcheck.MalformedError, match="needs an in-comb"):
        certcheck.reduction(NO, construction=bridge, smtlib=tmp_path / "a.smt2")
