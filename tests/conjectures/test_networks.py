"""Conjectures on networks: true answers, a hunt in each family, and small witnesses."""

from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

import certcheck
from certcheck import Bound, Case, Cases, Fact, Link, Network, RoutedTrain, Statement, Station
from certcheck.conjectures.effort import GUESS
from certcheck.conjectures.hunting.networks import MOST_TRAINS, DrawnNetwork
from certcheck.conjectures.network_cuts import network_cuts
from certcheck.conjectures.statement import cases_at
from certcheck.conjectures.trial import Trials
from certcheck.kernel.network_rules import nonstop
from certcheck.network_families import NETWORKS
from certcheck.paper.testbeds import crowd
from tests import network_simulator
from tests.support import ROOT, TWO, parse, run, run_json, saved

HEAD_ON = Network(
    [Station("A"), Station("B")],
    [Link("A", "B", two_way=True)],
    [RoutedTrain("east", ["A", "B"]), RoutedTrain("west", ["B", "A"])],
)


def only(network):
    return [Cases.of("one", [network], lambda each: each)]


def shape(network):
    """What tells the families apart."""
    ends = [link.destination for link in network.links]
    spare = len(network.links) - len(network.stations)
    return spare, {link.two_way for link in network.links}, len(set(ends)) == len(ends)


@pytest.mark.parametrize("metric", ["max-stretch", "makespan", "max-delay"])
def test_an_in_comb_has_the_same_answers_as_a_network(metric):
    for line in (certcheck.generate("dense", 4, seed) for seed in range(3)):
        assert Case(line.network()).optimum(metric) == Case(line).optimum(metric)
        due = {train.name: train.length + n % 3 for n, train in enumerate(line.trains)}
        met = [Case(x).can_meet(lambda t, due=due: due[t.name]) for x in (line, line.network())]
        assert met[0] == met[1]


@pytest.mark.parametrize("family", ["line", "single-track", "ring"])
def test_variations_and_cuts_keep_the_shape(family):
    random = Random(0)
    drawn = DrawnNetwork.draw(random, 6, family)
    before = shape(drawn.instance)
    assert {shape(cut()) == before for cut in network_cuts(drawn.instance)} == {True}
    for _ in range(200):
        drawn = drawn.varied(random, 6)
        assert (shape(drawn.instance), len(drawn.instance.trains) <= MOST_TRAINS) == (before, True)


@pytest.mark.slow
@pytest.mark.parametrize("family", NETWORKS)
def test_a_hunt_finds_a_small_counterexample_in_each_family(family, tmp_path):
    hunt = [Cases.hunt(10, effort=4, family=family)]
    statement = Statement("s", lambda case: Bound(case.optimum(), "<=", 5), quick=hunt)
    [result] = certcheck.prove(statement, jobs=1)
    network = parse(result.certificate).certificate.instance
    fewer = combinations(network.trains, len(network.trains) - 1)
    assert len(network.stations) <= 4
    assert max(Case(replace(network, trains=trains)).optimum() for trains in fewer) <= 5
    checked = certcheck.check(saved(tmp_path / "found.cert", result.certificate), solver=None)
    assert (checked.verdict, checked.max_stretch > 5) == ("verified", True)
    assert network_simulator.optimum(network, "max-stretch") == checked.max_stretch


def test_a_failure_that_rests_on_a_widened_line_has_a_file_for_each(tmp_path):
    _, [result] = run_json("proofs", ROOT / "docs/examples/platforms.py", "-o", tmp_path)
    files = result["counterexample"], *result["other_certificates"]
    line, wide = (certcheck.check(file, solver=None) for file in files)
    assert (line.verdict, wide.verdict) == ("verified", "verified")
    assert 2 * wide.max_delay > line.max_delay
    assert [claim.claim for claim in wide.claims][-1] == f"best max-delay = {wide.max_delay}"


def never_waits(network):
    names = (train.name for train in network.trains)
    return certcheck.Schedule(network, dict(zip(names, nonstop(network), strict=True)))


@pytest.mark.parametrize("asked", [lambda c: c.optimum(), lambda c: c.value(c.run(never_waits))])
def test_a_network_without_a_schedule_refutes_no_bound(asked):
    statement = Statement("s", lambda case: Bound(asked(case), "<", 0), quick=only(HEAD_ON))
    [result] = certcheck.prove(statement, jobs=1)
    assert (result.status, result.ways[0].outside) == ("undecided", 1)
    assert "outside the hypothesis: the network has no legal schedule" in result.notes


def test_a_deadlock_refutes_that_a_schedule_exists(tmp_path):
    exists = Statement("s", lambda c: Fact(c.can_meet(lambda _: 99), ""), quick=only(HEAD_ON))
    [result] = certcheck.prove(exists, jobs=1)
    checked = certcheck.check(saved(tmp_path / "found.cert", result.certificate), solver=None)
    assert (checked.verdict, "without evidence" in result.certificate) == ("verified", False)


def test_an_illegal_schedule_of_another_instance_is_saved(tmp_path):
    def conclusion(case):
        other = Case(case.instance.network())
        return Bound(other.value(other.run(never_waits)), "<=", 9)

    [result] = certcheck.prove(Statement("s", conclusion, quick=only(TWO)), jobs=1)
    checked = certcheck.check(saved(tmp_path / "other.cert", *result.other_certificates))
    assert checked.problems[0].rule == "collision"


def test_a_full_run_of_a_statement_about_networks_tries_no_in_comb():
    for quick in (only(HEAD_ON), [Cases.hunt(10, family="ring")]):
        assert cases_at(Statement("s", print, quick=quick), "full") == quick


def test_the_papers_statements_refuse_a_network(tmp_path):
    certcheck.convert(HEAD_ON, tmp_path / "network.cert", to="cert")
    done = run("proofs", "lemma3", "--instance", tmp_path / "network.cert")
    assert (done.returncode, "needs an in-comb" in done.stderr) == (2, True)


def test_a_guess_for_a_widened_line_is_no_worse_than_that_for_the_line():
    def conclusion(case):
        wide = Case(case.instance.network(holds=2))
        return Bound(wide.optimum("max-delay"), "<=", case.optimum("max-delay"))

    trial = Trials(Statement("s", conclusion)).metered(crowd((30, 9, 0)), GUESS, GUESS)
    assert (trial.guessed, trial.failure, trial.undecided) == (True, None, None)
