from fractions import Fraction
from itertools import permutations
from math import inf

import pytest

import certcheck
from certcheck.files.inputs import File
from certcheck.judge import batch, optimum
from certcheck.judge.claims import Examined
from certcheck.judge.copies import Copies, Outcome
from certcheck.judge.examine import Received
from certcheck.judge.failures import lost
from certcheck.judge.optimum import Inquiries
from certcheck.judge.questions import Optima
from certcheck.judge.settings import Settings
from certcheck.options import silent
from certcheck.search.answers import Bounds
from certcheck.workers.batch import Where
from certcheck.workers.interrupts import Interrupted
from certcheck.workers.pool import CANCELLED, OUT_OF_TIME, Inline
from tests.support import BEST, LINE, TWO, cert, examined, saved


def at_least(value):
    return cert(LINE, f"claim best max-stretch >= {value}\n")


@pytest.mark.parametrize("values", sorted(set(permutations(["1.1", "1.2", "1.1", "1.3"]))))
def test_an_answer_reaches_every_file_in_any_order(values, monkeypatch):
    """The search runs out of time on 1.1 and 1.3, and proves 1.2, from which 1.1 follows."""
    asked = []

    def each(_function, _shared, tasks, *_):
        for task in tasks:
            asked.extend(task.aims)
            proved = task.aims and task.aims[0].value == Fraction("1.2")
            found = {"max-stretch": Bounds(Fraction("1.2"), by="z3")}
            yield optimum._Answer(found, 0) if proved else OUT_OF_TIME

    monkeypatch.setattr(optimum, "each", each)
    inquiries = Inquiries("z3", 1, None, Inline(), silent)
    files = [examined(Settings(None), File("a", at_least(value).encode())) for value in values]
    made = [inquiries.inquiry(file, file.instance, 1) for file in files]
    list(inquiries.answer(Where()))
    verdicts = [inquiry.result(file).verdict for inquiry, file in zip(made, files, strict=True)]
    assert verdicts == ["undecided" if value == "1.3" else "verified" for value in values]
    assert len(asked) == 3


@pytest.mark.parametrize("most_held", [1, 100])
def test_different_questions_are_answered_in_workers(most_held, tmp_path, monkeypatch):
    monkeypatch.setattr(batch, "_MOST_TRAINS_HELD", most_held)
    texts = [at_least("1.1"), cert(LINE, BEST), at_least("1.5"), at_least("1.1")]
    files = [saved(tmp_path / f"{n}.cert", text) for n, text in enumerate(texts)]
    results = list(certcheck.check_all(files, jobs=2))
    assert [result.verdict for result in results] == ["verified", "verified", "refuted", "verified"]
    better = saved(tmp_path / "better.cert", results[2].problems[0].better)
    assert certcheck.check(better).max_stretch < Fraction("1.5")


def test_a_failed_search_is_our_fault_and_spares_the_next_file(monkeypatch):
    def fail(*_):
        raise certcheck.FaultError("broken")

    file = examined(Settings(TWO), File("a", at_least("1.1").encode()))
    inquiries = Inquiries("z3", inf, TWO, Inline(), silent)
    with monkeypatch.context() as patch:
        patch.setattr(Optima, "survey", fail)
        assert inquiries.inquiry(file, TWO, inf).result(file).verdict == "error"
    assert inquiries.inquiry(file, TWO, inf).result(file).verdict == "verified"


def test_a_copy_of_a_file_that_ran_out_of_time_shares_its_fate():
    copies = Copies(timeout=10, by_path=False)
    files = [File(name, cert(BEST).encode()) for name in "ab"]
    for file in files:
        copies.noted(Received(file))
    copies.agreed(Outcome([Examined(lost(OUT_OF_TIME, "a"))], 10), "a")
    [outcome], _ = copies.agreed(Outcome([examined(Settings(TWO), files[1])], 9), "b")
    assert outcome.result == lost(OUT_OF_TIME, "b")


def test_an_interrupted_iterator_first_gives_what_it_has(tmp_path, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Optima, "ask", interrupt)
    files = [saved(tmp_path / "a", at_least("1.1")), saved(tmp_path / "b", cert(LINE, BEST))]
    results = certcheck.check_all(files, jobs=1)
    assert [next(results).verdict, next(results).verdict] == ["undecided", "verified"]
    with pytest.raises(KeyboardInterrupt):
        next(results)


def test_a_thousand_false_claims_do_not_each_repeat_the_better_schedule(tmp_path):
    claims = [f"claim best max-stretch >= {n + 9}\n" for n in range(1_000)]
    problems = certcheck.check(saved(tmp_path / "a", cert(LINE, *claims))).problems
    assert (len(problems), sum(bool(problem.better) for problem in problems)) == (1_000, 10)


def test_an_interrupt_keeps_what_had_ended_behind_a_slower_file(tmp_path, monkeypatch):
    def each(function, shared, files, *_):
        raise Interrupted([CANCELLED, *(function(shared, file) for file in list(files)[1:])])
        yield

    monkeypatch.setattr(batch, "each", each)
    texts = {"slow": "", "good": cert(LINE, BEST), "open": at_least("1.1")}
    results = certcheck.check_all(saved(tmp_path / name, text) for name, text in texts.items())
    assert next(results).verdict == "verified"
    assert next(results).problems[0].message == "interrupted"
    with pytest.raises(KeyboardInterrupt):
        next(results)


def test_an_interrupt_in_the_shared_search_keeps_the_files_in_flight(tmp_path, monkeypatch):
    def each(function, shared, files, *_):
        first, second = (function(shared, file) for file in files)
        try:
            yield first
        except KeyboardInterrupt:
            raise Interrupted([second]) from None

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(batch, "each", each)
    monkeypatch.setattr(Optima, "survey", interrupt)
    files = [saved(tmp_path / "a", at_least("1.1")), saved(tmp_path / "b", cert(BEST))]
    results = certcheck.check_all(files, instance=TWO)
    assert next(results).problems[0].message == "interrupted"
    assert next(results).verdict == "verified"
    with pytest.raises(KeyboardInterrupt):
        next(results)


def test_an_interrupt_keeps_an_answer_that_waited_for_a_harder_one(tmp_path, monkeypatch):
    def each(_function, _shared, _tasks, *_):
        yield CANCELLED
        yield optimum._Answer({"max-stretch": Bounds(Fraction("1.2"), by="z3")}, 0)
        raise KeyboardInterrupt

    monkeypatch.setattr(optimum, "each", each)
    files = [saved(tmp_path / value, at_least(value)) for value in ("1.1", "1.2")]
    results = certcheck.check_all(files, jobs=1)
    assert [next(results).verdict, next(results).verdict] == ["verified", "verified"]
    with pytest.raises(KeyboardInterrupt):
        next(results)
