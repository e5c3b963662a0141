"""That a schedule exists: the notion, and the general theorem at work."""

from dataclasses import FrozenInstanceError, replace
from functools import cache
from types import SimpleNamespace

import pytest
import z3
from z3 import And, BoolVal, If, Implies

from certcheck.logic import rules
from certcheck.logic.checker import UnprovedError, assume, prove
from certcheck.logic.existence import Existence, legal
from certcheck.logic.library import theorems
from certcheck.logic.notation import b, each, number, termwise
from certcheck.logic.rules import external, i, j, length, n, paths, t, train

tokens, general = theorems("tokens"), theorems("legal")


@cache
def small_delay():
    """The k-th external train takes the hole that starts k stations before the line."""
    externals = number("externals", j, external(j))
    rank, everyone = externals(0, i), externals(0, n - 1)
    ranked = termwise(
        "each external train has a rank of its own",
        [b, i],
        And(
            externals(0, b) >= 0,
            Implies(
                And(i >= 0, i <= b), rank + If(And(i < b, external(b)), 1, 0) <= externals(0, b)
            ),
            Implies(And(b >= 0, external(b)), externals(0, b) >= 1),
        ),
    )
    chosen = general.choose(-rank)
    upstream = prove("upstream", [i], general.upstream.formula, [chosen.made, paths, ranked(i, i)])
    in_turn = prove(
        "no two trains share a token",
        [i, j],
        general.in_turn.formula,
        [paths, *each(chosen.made, [i, j]), *each(ranked, [i, j], [i, j])],
    )
    enters = prove(
        "each enters in the step of its rank",
        [i],
        Implies(train(i), tokens.entered(i, everyone)),
        by=[
            chosen.made,
            paths,
            ranked(i, i),
            ranked(n - 1, i),
            tokens.drifts(-rank, rank - 1),
            tokens.serves(i, rank),
            in_turn(tokens.ahead_of(i, rank), i),
            chosen.made(tokens.ahead_of(i, rank)),
            paths(tokens.ahead_of(i, rank)),
            *each(ranked, [i, tokens.ahead_of(i, rank)], [i, tokens.ahead_of(i, rank)]),
            tokens.onward(tokens.token(i), rank, everyone),
            tokens.onward(tokens.token(i), everyone, everyone),
        ],
    )
    in_time = prove(
        "and then all run non-stop",
        [i],
        Implies(train(i), general.finish_at(i) <= length(i) + everyone),
        by=[
            paths,
            ranked(n - 1, i),
            enters,
            enters(general.held_up_by(i, everyone)),
            general.runs_home(i, everyone),
        ],
    )
    return general.schedule(in_time, upstream, in_turn, chosen)


def test_some_schedule_delays_no_train_by_more_than_the_number_of_external_trains():
    found = small_delay()
    assumed = {premise for premise in found.premises if premise.words is not None}
    assert assumed == {*rules.paths.premises, *rules.nodes.premises}
    assert found.formula.arg(1).arg(0).eq(rules.finish(i))


def test_the_two_conditions_stay_assumed_until_they_are_proved():
    claim = prove("nothing", [], BoolVal(True))
    found = general.schedule(claim, general.choose(0))
    assert sum("hole" in (premise.words or "") for premise in found.premises) == 2
    with pytest.raises(UnprovedError, match="in turn"):
        prove("in turn", [i, j], general.in_turn.formula, each(general.choose(-1).made, [i, j]))


def test_each_rule_must_be_proved_for_all_trains_and_times():
    found = small_delay()
    rules_of_it = found.legality.formula.children()
    weaker = [found.legality(i, j, t), found.legality(0, 0, 0), found.claim]
    for left_out in range(len(rules_of_it)):
        rest = And(*rules_of_it[:left_out], *rules_of_it[left_out + 1 :])
        weaker.append(prove("some rules", [i, j, t], rest, [found.legality]))
    for legality in weaker:
        with pytest.raises(ValueError, match="the rules are not what is proved"):
            replace(found, legality=legality)


def test_the_rules_must_be_proved_of_the_schedule_that_is_named():
    other = z3.Function("other", z3.IntSort(), z3.IntSort())
    with pytest.raises(ValueError, match="the rules are not what is proved"):
        replace(small_delay(), witness=(small_delay().witness[0], other))


def test_nothing_is_assumed_of_the_schedule():
    found = small_delay()
    with pytest.raises(ValueError, match="this is assumed: it is legal"):
        replace(found, legality=assume("it is legal", [i, j, t], legal(*found.witness)))
    with pytest.raises(ValueError, match="this is assumed: it is quick"):
        replace(found, claim=assume("it is quick", [i], found.finish == 0))
    itself = prove("the rules", [i, j, t], legal(rules.place, rules.finish), rules.RULES)
    with pytest.raises(ValueError, match="this is assumed: rule"):
        Existence((rules.place, rules.finish), itself, prove("nothing", [], BoolVal(True)))


def test_a_claim_about_a_given_schedule_is_not_one_about_the_witness():
    with pytest.raises(ValueError, match="and no other"):
        replace(small_delay(), claim=assume("quick", [i], rules.finish(i) == 0))


def test_it_cannot_be_forged_or_cited():
    found = small_delay()
    forged = SimpleNamespace(variables=(), formula=BoolVal(False), premises=(), queries=())
    with pytest.raises(TypeError, match="no theorem"):
        replace(found, claim=forged)
    with pytest.raises(TypeError, match="no theorem"):  # its formula is not true of every schedule
        prove("bogus", [i], found.formula, [found])
    with pytest.raises(TypeError, match="only a proof of the rules"):
        type("Unchecked", (Existence,), {"__post_init__": lambda _: None})
    with pytest.raises(FrozenInstanceError):
        found.formula = BoolVal(False)


def test_a_choice_that_no_function_can_meet_stays_unmade():
    """The choice is false, so whatever assumes it proves anything. It must never be dropped."""
    choice = general.choose(tokens.hole(i) + 1)
    false = prove("anything follows", [], BoolVal(False), [choice.made(0)])
    with pytest.raises(UnprovedError, match="the choice of hole"):
        choice(false)


def test_a_choice_that_depends_on_the_schedule_it_makes_stays_unmade():
    choice = general.choose(tokens.resting(0, 1) - 1)
    with pytest.raises(UnprovedError, match="the choice of hole"):
        choice(general.legality)
