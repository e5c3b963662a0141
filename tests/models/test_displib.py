"""DISPLIB problems through the commands: verdicts, messages, refusals and the second judge."""

import json
from random import Random

import pytest

import certcheck
from certcheck import MalformedError
from certcheck.models.displib import z3_judge
from tests.displib import naive_cost, random_events, random_problem
from tests.support import BEST, LINE, ROOT, cert, run, run_json, saved

FOLDER = ROOT / "docs/examples/displib"
PROBLEM, SOLUTIONS = FOLDER / "problems/junction.json", FOLDER / "solutions"
LEGAL = (SOLUTIONS / "junction_best.json").read_text()


def solution(*events):
    keys = "time", "train", "operation"
    return json.dumps(
        {"events": [dict(zip(keys, event, strict=True)) for event in events]}, indent=0
    )


@pytest.mark.parametrize("engine", ["kernel", "z3"])
def test_a_folder_of_solutions_is_matched_judged_and_ranked(engine, tmp_path):
    options = "--instance", PROBLEM.parent, "--engine", engine, "--csv", tmp_path / "ranks.csv"
    code, results = run_json("check", SOLUTIONS, *options)
    assert [(r["verdict"], r["cost"], r["max_stretch"], r["instance"]) for r in results] == [
        ("verified", 5, None, "junction"),
        ("verified", 12, None, "junction"),
        ("refuted", None, None, "junction"),
    ]
    ranks = [row.split(",")[0] for row in (tmp_path / "ranks.csv").read_text().splitlines()]
    assert (code, ranks) == (1, ["rank", "1", "2", ""])


def test_a_solution_with_any_name_is_matched_by_its_trains_or_fits_none(tmp_path):
    files = saved(tmp_path / "a.json", LEGAL), saved(tmp_path / "b.json", solution((0, 0, 0)))
    first, second = certcheck.check_all(files, instance=PROBLEM.parent)
    assert (first.instance, first.cost, second.verdict) == ("junction", 5, "malformed")


def test_a_collision_names_the_trains_the_resource_the_times_and_both_lines():
    [problem] = certcheck.check(SOLUTIONS / "junction_crash.json", instance=PROBLEM).problems
    assert problem.message == "trains 1 and 0 both hold 'bridge' from time 2 to 5"
    assert ([excerpt.line for excerpt in problem.excerpts], problem.place) == ([4, 5], "bridge")


@pytest.mark.parametrize(
    ("events", "hint"),
    [
        ([(1, 1, 1), (5, 0, 1), (5, 1, 2), (8, 0, 3)], "only the order of the events at time 5"),
        ([(2, 0, 1), (5, 0, 3), (5, 1, 1), (9, 1, 2)], "the release time is 1"),
    ],
)
def test_a_near_miss_gets_its_hint(events, hint, tmp_path):
    file = saved(tmp_path / "s.json", solution((0, 0, 0), (0, 1, 0), *events))
    [problem] = certcheck.check(file, instance=PROBLEM).problems
    assert hint in problem.hint


def test_every_broken_rule_is_reported_up_to_a_limit(tmp_path):
    result = certcheck.check(
        saved(tmp_path / "s.json", solution(*[(1, 0, 0)] * 99)), instance=PROBLEM
    )
    assert (len(result.problems), result.notes) == (
        50,
        ("only the first 50 broken rules are listed",),
    )
    assert {problem.rule for problem in result.problems} == {"window", "route", "duration"}


def test_a_wrong_objective_value_gets_a_note_and_changes_no_verdict(tmp_path):
    result = certcheck.check(
        saved(tmp_path / "s.json", LEGAL.replace(": 5, ", ": 4, ", 1)), instance=PROBLEM
    )
    assert (result.verdict, result.cost, "objective_value is 4" in result.notes[0]) == (
        "verified",
        5,
        True,
    )


@pytest.mark.parametrize(
    ("old", "new", "line", "said"),
    [
        ('"successors": [2]', '"successors": [7]', 7, "found the successor 7"),
        ('"successors": [3], "min_duration": 9', '"successors": []', 4, "second exit"),
        ('"train": 1', '"train": -1', 11, "found -1"),
        ('"min_duration": 4', '"min_duration": true', 7, "found true"),
        ('"min_duration": 4', '"speed": 4', 7, 'the key "speed"'),
        ('"coeff": 1}]}', '"coe', 11, "not JSON"),
    ],
)
def test_a_bad_problem_is_refused_at_its_place(old, new, line, said, tmp_path):
    problem = saved(tmp_path / "p.json", PROBLEM.read_text().replace(old, new))
    with pytest.raises(MalformedError, match=said) as caught:
        certcheck.check(SOLUTIONS / "junction_best.json", instance=problem)
    assert caught.value.problem.line == line


@pytest.mark.parametrize("new", ["10.0", "-1", "true", '"10"', '10, "time": 10', '10, "why": 1'])
def test_a_bad_solution_is_malformed(new, tmp_path):
    file = saved(tmp_path / "s.json", LEGAL.replace('"time": 10', f'"time": {new}'))
    assert certcheck.check(file, instance=PROBLEM).verdict == "malformed"


def test_z3_agrees_with_the_naive_oracle():
    random = Random(2)
    for _ in range(150):
        problem = random_problem(random)
        events = random_events(problem, random)
        opinion = z3_judge.judge(problem, events)
        assert not isinstance(opinion, str)
        assert (opinion if isinstance(opinion, int) else None) == naive_cost(problem, events)


def test_an_in_comb_keeps_its_verdict_and_gains_a_cost_and_a_note_on_the_order(tmp_path):
    certcheck.convert(saved(tmp_path / "a.cert", cert(LINE, BEST)), tmp_path, to="displib")
    top = json.loads((tmp_path / "solution.json").read_text())
    saved(tmp_path / "solution.json", json.dumps(top | {"events": top["events"][::-1]}))
    result = certcheck.check(tmp_path / "solution.json", instance=tmp_path / "problem.json")
    assert (result.verdict, result.max_delay, result.cost) == ("verified", 1, 1)
    assert "DISPLIB, where the order of events counts, rejects it" in result.notes[0]


def test_a_contest_ranks_by_cost_and_draws_the_fault(tmp_path):
    for path in SOLUTIONS.iterdir():
        saved(tmp_path / f"teams/{path.stem[9:]}/ours.json", path.read_bytes())
    result = certcheck.contest(PROBLEM.parent, tmp_path / "teams", output=tmp_path / "out", jobs=1)
    assert (result.metric, [str(team.score) for team in result.teams]) == (
        "cost",
        ["1", "5/12", "0"],
    )
    assert ">bridge<" in (tmp_path / "out/feedback/crash.html").read_text()


@pytest.mark.parametrize(
    "command",
    [
        ("bounds", PROBLEM),
        ("chains", SOLUTIONS / "junction_best.json", "--instance", PROBLEM),
        ("solve", PROBLEM, "--method", "paper"),
    ],
    ids=lambda command: command[0],
)
def test_what_needs_an_in_comb_says_so(command):
    done = run(*command)
    assert (done.returncode, "needs an in-comb" in done.stderr) == (2, True)
