import signal

import pytest

import certcheck
from certcheck import Cases
from certcheck.conjectures.spaces import chunk_at, chunks, subjects
from tests.support import parse, run, run_json, saved, start, wait_for

HEAD = "from certcheck import *\n"


def conjecture(tmp_path, body, options="quick=[Cases.every(2)]"):
    text = (
        f"{HEAD}def conclusion(case):\n    {body}\ns = Statement('mine', conclusion, {options})\n"
    )
    return saved(tmp_path / "mine.py", text)


def every(cases):
    return [line for n in chunks(cases) for line, _ in subjects(cases, chunk_at(cases, n))]


def test_every_instance_up_to_a_size_is_tried_once():
    found = every(Cases.every(3))
    assert len(set(found)) == len(found) == 2**2 + 6**2 + 24**2
    classes = {i: {t.length.bit_length() for t in i.trains if t.external} for i in found}
    through = {
        i for i in found if all(t.external or t.destination == i.last_station for t in i.trains)
    }
    some = every(Cases.every(3, through=True, one_class=True))
    assert len(some) == len(set(some))
    assert set(some) == {i for i in through if len(classes[i]) == 1}


@pytest.mark.slow
def test_a_counterexample_is_minimised(tmp_path):
    large = "quick=[Cases.of('large', [1], lambda seed: generate('dense', 20, seed))]"
    [result] = certcheck.prove(
        [conjecture(tmp_path, "yield Bound(case.optimum('max-delay'), '<=', 0)", large)]
    )
    instance, _, claims, _ = parse(result.certificate).certificate
    assert (result.status, instance.last_station, len(instance.trains)) == ("fails", 1, 2)
    assert claims[-1][:] == ("best", "max-delay", "=", 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "options", "said"),
    [
        ("yield Bound(case.optimum(), '>=', 1, trivial=1)", "", "stronger than the trivial one"),
        ("yield from ()", "", "stronger than the trivial one"),
        (
            "yield Fact(True, '')\n    if case.instance.trains: raise UndecidedError('hard')",
            "",
            "hard",
        ),
        ("yield Fact(True, '')", "obligations=[Obligation('s', [], False)]", "step fails: s"),
        ("yield Fact(True, '')", "obligations=[Obligation('s', [False], False)]", "consistent"),
        ("__import__('os')._exit(0)", "", "killed"),
        ("while True: pass", "", "time ran out"),
    ],
)
def test_what_was_not_shown_is_no_pass(body, options, said, tmp_path):
    file = conjecture(tmp_path, body, f"quick=[Cases.every(2)], {options}")
    done = run("proofs", file, "--timeout", 2 if "while" in body else 100)
    assert (done.returncode, said in done.stdout) == (3, True), done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("yield Bound(1, '<=', 2", "mine.py:3: python: SyntaxError"),
        ("yield Bound(case.optimun(), '<=', 2)", "mine.py:3: python: AttributeError"),
        ("yield Bound(case.optimum(), '<=', 2.5)", "mine.py:3: python: TypeError: found 2.5"),
        ("raise SystemExit(0)", "mine.py:3: python: SystemExit"),
        ("return True", "expected a Bound or a Fact"),
    ],
)
def test_a_broken_file_gets_its_own_line_and_the_rest_goes_on(body, said, tmp_path):
    done = run("proofs", conjecture(tmp_path, body), "lemma6-too-strong")
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr
    assert "lemma6-too-strong: fails, as expected" in done.stdout


def test_what_a_conjecture_prints_stays_out_of_the_json(tmp_path):
    code, [result] = run_json("proofs", conjecture(tmp_path, "print('x'); yield Fact(True, '')"))
    assert (code, result["cases"], result["counterexample"]) == (0, 40, None)


def test_an_unknown_name_gets_a_hint():
    done = run("proofs", "lemma_1")
    assert (done.returncode, "did you mean 'lemma1'" in done.stderr) == (2, True)


@pytest.mark.slow
def test_an_interrupted_full_sweep_resumes_where_it_stopped(tmp_path):
    log, gate, out = tmp_path / "log", tmp_path / "gate", tmp_path / "out"
    body = f"""open({str(log)!r}, 'a').write(f'{{case.parameter}} ')
    while case.parameter == 5 and not __import__('os').path.exists({str(gate)!r}): pass
    yield Bound(case.parameter + 1, '>=', 1)"""
    file = conjecture(
        tmp_path, body, "full=[Cases.of('ten', range(10), lambda n: Instance(n, ()))]"
    )
    arguments = "proofs", file, "--depth", "full", "--jobs", 1, "-o", out
    first = start(*arguments)
    wait_for(lambda: any('"done": 5' in f.read_text() for f in out.glob(".sweep*")), "a checkpoint")
    first.send_signal(signal.SIGINT)
    assert (first.communicate()[0], first.returncode) == ("", 3)
    log.write_text("")
    gate.touch()
    code, [result] = run_json(*arguments)
    assert (code, result["cases"], result["tight"], log.read_text()) == (0, 10, 1, "5 6 7 8 9 ")
    assert list(out.glob(".sweep*")) == []
