"""The grammar is the one definition: plain Lark reads by it, and the fast path agrees with Lark."""

import re
import tracemalloc
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lark import Lark

from certcheck.files.inputs import File
from certcheck.formats import derive, fastpath, grammar
from certcheck.formats.reader import read_statements
from certcheck.formats.statements import Statements
from certcheck.formats.text import Text
from certcheck.outcomes import MalformedError
from certcheck.shipped import grammar_file
from tests.support import BEST, LINE, cert

EVERY_STATEMENT = """\
# before
certcheck 3
stations 0..4
internal A 1 -> 4   # beside

external "B #1, \\"2\\"" 2->3
station 7
station "a b" holds 2
link a-<->"a b" tracks 2 takes 3
link a -> b
train train a-->b -> "c" pace 2 ready 0
claim infeasible
move A 2, 3 .. 4,9, 11, 13..14, 16
schedule eager
enter from 1
claim max-stretch = 4 / 3
claim best makespan<=-1.50
claim optimal max-delay
evidence 1 best makespan >= 2
evidence 1 stations 2..2 need 1 entries of length >= 1 by time 1 but get 0 holes
evidence 2 station 3 needs 2 arrivals in steps 2..2
evidence 5 flow at stations 0..4 by times 1, 2,2 , 3
evidence 3 weight 4 trains A "B 2" 1..2 C D
evidence 4 until 1 trains trains -
evidence 4 step 7 -3 4 5 -6 from 1 3 4 5 6
evidence 4 step 8 from 7
evidence 5 infeasible
evidence 5 cycle 1 A:1 < "B:2, C:3":0, from:2<A:3 , A:1 < A:2, A:1 < A:2, 7:1 < A:2
evidence 5 split 2 A:1 from:2 "B 2":3 C:4 D:5 from 1 1 1 1 1
end
"""
PIECES = re.findall(r"\w+|\W", EVERY_STATEMENT)
INTRUDERS = [*'\t\xa0\n#",.-/<=>\\€ſ١', "..", "->", "end", "\nend\n", "9" * 101, "1000000000001"]


def by_lark(text):
    said = Statements(text)
    grammar.parse(text.text, said)
    return said


def outcome(reader, content):
    try:
        return vars(reader(Text(File("a.cert", content.encode()), None))) | {"text": 0, "line": 0}
    except MalformedError as error:
        return error.problem


def test_no_two_terminals_overlap_and_the_grammar_has_no_conflict():
    strict = Lark(grammar.source(), parser="lalr", strict=True)
    assert len(strict.parse(cert(LINE, BEST)).children) == 7


def test_lark_with_its_defaults_gives_the_same_tree():
    assert Lark(grammar.source()).parse(EVERY_STATEMENT) == grammar.parser().parse(EVERY_STATEMENT)


def test_each_statement_has_its_method():
    forms = [rule for rule in grammar.parser().rules if rule.origin.name == "_statement"]
    shown = {tree.data for tree in grammar.parser().parse(EVERY_STATEMENT).children}
    assert {rule.expansion[0].name for rule in forms} == shown - {"header", "end"}
    assert [name for name in shown - {"end"} if not hasattr(Statements, name)] == []


def test_the_stored_patterns_are_those_of_the_grammar():
    stale = "run python -m certcheck.formats.derive"
    assert grammar_file(fastpath.STORED) == derive.derive(), stale


def test_the_fast_path_takes_every_statement():
    assert fastpath.read(Statements(Text(File("a.cert", EVERY_STATEMENT.encode()), None))) is None


@pytest.mark.parametrize("missing", ["stations", "move", "weight", "step"])
def test_lark_reads_on_from_a_statement_that_has_no_pattern(missing, monkeypatch):
    others = {name: rule for name, rule in fastpath._rules().items() if name != missing}
    monkeypatch.setattr(fastpath, "_rules", lambda: others)
    assert outcome(read_statements, EVERY_STATEMENT) == outcome(by_lark, EVERY_STATEMENT)


@pytest.mark.slow
@settings(max_examples=700)
@given(st.randoms(use_true_random=True))
def test_the_fast_path_reads_and_refuses_what_lark_does(random):
    pieces = list(PIECES)
    at = random.randrange(len(pieces))
    for _ in range(random.choice((1, 1, 2, 3))):
        new = random.choice((random.choice(PIECES), random.choice(INTRUDERS), pieces[at].upper()))
        pieces[at] = random.choice(("", new, new + pieces[at]))
        at = min(at + random.randint(0, 2), len(pieces) - 1)
    with patch.object(fastpath, "_LONG_LINE", random.choice((0, 1_000))):
        fast, slow = (outcome(reader, "".join(pieces)) for reader in (read_statements, by_lark))
    if fast != slow:  # Lark alone sees a fault of syntax before an earlier one of meaning
        assert (fast.line < slow.line, slow.rule) in [(True, "syntax"), (True, "limit")]


MANY = " ".join(map(str, range(1, 2_000)))


@pytest.mark.parametrize(
    "line",
    [
        f"move A {MANY.replace(' ', ', ')} @ 7",
        f"move A {MANY.replace(' ', ',')},@",
        f"evidence 1 step 9 {MANY} @ {MANY} from 1",
        f"evidence 1 step 9 {MANY} from {MANY} @",
        f"evidence 1 until 1 trains {MANY} @",
    ],
    ids=lambda line: line[:20],
)
def test_lark_is_given_only_the_last_items_before_a_late_fault(line):
    content = cert(LINE, f"{line}\n")
    rest = fastpath.read(Statements(Text(File("a.cert", content.encode()), None)))
    assert len(re.findall("[0-9]+", rest.partition("@")[0])) < 10
    problem = outcome(read_statements, content)
    assert (problem.line, problem.column) == (5, line.index("@") + 1)


def test_a_word_without_a_meaning_is_placed_without_lark(monkeypatch):
    monkeypatch.delattr(grammar, "parse")
    problem = outcome(read_statements, cert(LINE, "move A 2, 3, 5, 3\n"))
    assert (problem.rule, problem.line, problem.column) == ("steps", 5, 17)


@pytest.mark.parametrize(
    "form", ["{}certcheck 1\nend", "{}x", "certcheck 1\n{}", "certcheck 1\nend\n{}x"]
)
def test_comments_take_little_more_memory_than_their_text(form):
    content = form.format("# a\n" * 100_000)
    grammar.parser()
    tracemalloc.start()
    outcome(read_statements, content)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10 * len(content)


def test_numbers_that_could_share_a_hash_are_refused_in_a_proof():
    line = f"evidence 1 step 9 1 -{2 * (2**61 - 1)} from 1\n"
    assert outcome(read_statements, cert(LINE, line)).rule == "limit"


@pytest.mark.parametrize("line", ["move A 1 -> 4", "move A 1->2->3", "move A West, East"])
def test_stations_in_place_of_times_get_a_hint(line):
    assert "not its stations" in outcome(read_statements, cert(LINE, f"{line}\n")).hint
