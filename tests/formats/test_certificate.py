import unicodedata
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certcheck.files import inputs
from certcheck.formats import assertions, reader, text
from certcheck.formats.document import OtherInstanceError
from certcheck.formats.writer import write_certificate
from certcheck.kernel.claims import Claim, Optimal
from certcheck.kernel.counting import Region
from certcheck.kernel.evidence import Arrivals, Count, Evidence, Flow, Proof, Step, Weights
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import Instance
from certcheck.kernel.verdict import Certificate
from certcheck.outcomes import MalformedError
from tests.strategies import scheduled
from tests.support import BEST, LINE, TWO, cert, parse, saved

names = st.one_of(
    st.sampled_from(["end", "from", "trains", "1", "a->b", "1..2", "#", '"', "=1", "हिन्दी", "a b"]),
    st.text(min_size=1, max_size=6).map(lambda name: unicodedata.normalize("NFC", name)),
)
metrics, numbers, values = st.sampled_from(Metric), st.integers(0, 10**6), st.fractions()
relations = st.sampled_from(["<", "<=", "=", ">=", ">"])
claims = st.builds(Optimal, metrics) | st.builds(
    Claim, st.sampled_from(["best", "schedule"]), metrics, relations, values
)


def tuples(of, **sizes):
    return st.lists(of, max_size=3, **sizes).map(tuple)


proof_steps = st.builds(Step, numbers, tuples(st.integers(-99, 99)), tuples(numbers, min_size=1))
evidence = st.builds(
    Evidence,
    st.builds(Target, metrics, values, st.booleans()),
    st.builds(Count, st.builds(Region, *[numbers] * 4), numbers, numbers)
    | st.builds(Proof, tuples(names, min_size=1), numbers, tuples(proof_steps))
    | st.builds(Arrivals, *[numbers] * 4)
    | st.builds(Flow, numbers, numbers, tuples(numbers, min_size=1))
    | st.builds(Weights, tuples(st.tuples(numbers, tuples(names, min_size=1)), min_size=1)),
)


@given(
    scheduled(most=4), st.lists(names, min_size=4, unique=True), tuples(claims), tuples(evidence)
)
def test_what_is_written_reads_back_as_the_same_value(case, new_names, said, pieces):
    instance, schedule = case
    trains = [t._replace(name=name) for t, name in zip(instance.trains, new_names, strict=False)]
    value = Certificate(Instance(instance.last_station, trains), schedule, said, pieces)
    assert parse(write_certificate(value, ["a\nb"])).certificate == value


def test_statements_come_in_any_order_and_any_spacing():
    loose = "# c\n\nCERTCHECK 1\n\tMove B 1 ,2 # x\nclaim Max-Stretch<=1.50\nmove A 2 .. 4\n"
    loose += 'internal "A" 1->4\nexternal\xa0B 2 ->3\nstations 0 .. 4\nEND\n# after\n'
    claim = Claim("schedule", Metric.MAX_STRETCH, "<=", Fraction(3, 2))
    assert parse(loose).certificate == Certificate(TWO, (((2, 4),), ((1, 2),)), (claim,))


@pytest.mark.parametrize(
    ("body", "line", "column", "said"),
    [
        ("mvoe A 1", 5, 1, "found 'mvoe', expected 'stations', 'internal',"),
        ("mvoe A 1", 5, 1, "did you mean 'move'?"),
        ("move A", 5, 7, "found the end of the line, expected a step or a run"),
        ("move A 1,", 5, 10, "found the end of the line, expected a step or a run"),
        ("move A 1 2", 5, 10, "found '2', expected ',' or the end of the line"),
        ("move A 1.5", 5, 8, "found '1.5', expected a step"),
        ("move A -1", 5, 8, "found '-1', expected a step"),
        ("move A ١", 5, 8, "expected a step"),
        ("move A 3..2", 5, 8, "found the run 3..2"),
        ("move A 1, 1", 5, 11, "found step 1, expected one after 1"),
        ("move A 1000000000001", 5, 8, "past 1,000,000,000,000"),
        ("move A " + "9" * 5000, 5, 8, "over 100 digits"),
        ("move a 1", 5, 6, "did you mean 'A'?"),
        ("internal C 3 => 4", 5, 14, "found '=>', expected '->'"),
        ("internal C$ 3 -> 4", 5, 10, "expected a train name"),
        ("internal C€ 3 -> 4", 5, 10, "must be quoted"),
        ('internal "\\q" 3 -> 4', 5, 10, "bad escape"),
        ('internal "\\ud800" 3 -> 4', 5, 10, "bad escape"),
        (f"internal {'n' * 1001} 3 -> 4", 5, 10, "over 1,000 characters"),
        ("stations 0..4", 5, 1, "on lines 2 and 5"),
        ("claim max-strech = 1", 5, 7, "did you mean 'max-stretch'?"),
        ("claim best makespan == 1", 5, 21, "found '==', expected <, <=, =, >= or >"),
        ("claim best makespan < inf", 5, 23, "found 'inf', expected an integer, a fraction"),
        ("claim best makespan < 1e999999999", 5, 23, "found '1e999999999'"),
        ("claim best makespan < 1,5", 5, 23, "found '1,5'"),
        (f"claim best makespan < {'1' * 60}.{'1' * 60}", 5, 23, "over 100 digits"),
        ("claim makespan = 4", 5, 1, "there is none"),
        ("enter B 1", 5, 1, "expected the line 'schedule eager'"),
        ("schedule eager\nenter A 1", 6, 1, "A is internal"),
        ("schedule eager\nmove A 1", 6, 1, "one form of schedule"),
        ("end\nmove A 1", 6, 1, "after 'end'"),
        ("mover A 1", 5, 1, "found 'mover', expected 'stations',"),
        ("  mvoe A 1", 5, 3, "found 'mvoe'"),
        ("  move A 0", 5, 10, "found step 0"),
        ("moveA 1", 5, 1, "found 'moveA'"),
        ('move"A" 1', 5, 5, "expected a space"),
        ("move A 1..", 5, 11, "found the end of the line, expected a step number"),
        ("claim", 5, 6, "expected max-stretch, makespan or max-delay, 'best', 'optimal' or"),
        ("claim best makespan < 1/0", 5, 23, "a denominator other than 0"),
        ("evidence 1 step 1 2 form 1", 5, 21, "did you mean 'from'?"),
        ("evidence 1 weight 1 trains B", 5, 1, "start the file with 'certcheck 2'"),
        ("evidence 1 station 2 needs 2 arrivals in steps 1..1", 5, 1, "not in format version 1"),
        ("certcheck 1", 5, 1, "found 'certcheck'"),
        ("evidence 1 best makespan > 1", 5, 1, "lacks its 'stations' or 'until' line"),
        ("evidence 1 step 1 from 1", 5, 1, "lacks its 'best' line"),
        ("evidence 1 until 1 trains A\nevidence 1 until 1 trains B", 6, 1, "two arguments"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_statement_gets_its_place_and_its_cause(body, line, column, said):
    with pytest.raises(MalformedError) as caught:
        parse(cert(LINE, body, "\n"))
    problem = caught.value.problem
    assert (problem.file, problem.line, problem.column) == ("test.cert", line, column)
    assert said in f"{problem.message} {problem.hint}"
    assert len(str(problem)) < 250


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"", "empty"),
        (b"# only this\n", "found only comments"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff", "binary"),
        (b"PK\3\4" + b"x" * 30, "workbook"),
        (b"\xff\xfea\0b", "is not utf-16"),
        (b"certcheck 4\nend\n", "found format version 4"),
        (LINE, "found 'stations', expected the header 'certcheck 1'"),
        (cert(BEST), "found no 'stations' line"),
        (cert("stations 0..1000000001\n"), "up to 1,000,000,000"),
        ("train,station,time\nA,2,1\n", "give --instance"),
    ],
)
def test_a_bad_file_gets_its_cause(content, said):
    with pytest.raises(MalformedError, match=said):
        parse(content)


@pytest.mark.parametrize(
    ("module", "limit", "value"),
    [
        (inputs, "MAX_BYTES", 100),
        (text, "MAX_LINE", 20),
        (text, "MAX_LINES", 6),
        (reader, "MAX_TRAINS", 1),
        (reader, "MAX_RUNS", 1),
        (assertions, "MAX_CLAIMS", 0),
    ],
)
def test_each_limit_refuses(module, limit, value, monkeypatch, tmp_path):
    path = saved(tmp_path / "a.cert", cert(LINE, "move A 2, 3, 4\nclaim optimal max-stretch\n"))
    assert parse(inputs.read(path).data).certificate.claims
    monkeypatch.setattr(module, limit, value)
    with pytest.raises(MalformedError, match="limit: "):
        parse(inputs.read(path).data)


def test_a_submission_may_omit_or_reorder_the_instance():
    reordered = "".join(reversed(LINE.splitlines(keepends=True)))
    for embedded in ("", "stations 0..4\n", LINE, reordered):
        assert parse(cert(embedded, BEST), TWO).certificate[:2] == (TWO, (((2, 4),), ((1, 2),)))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("0..4", "0..5"),
        ("1 -> 4", "1 -> 3"),
        ("external B 2 -> 3\n", ""),
        ("external", "internal"),
        ("B", "C"),
    ],
)
def test_a_submission_may_not_change_the_instance(old, new):
    with pytest.raises(OtherInstanceError):
        parse(cert(LINE.replace(old, new), BEST), TWO)
