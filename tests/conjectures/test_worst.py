"""`worst`: the ratio is exact, its witness is kept, and nothing found is lost."""

import signal
from fractions import Fraction
from xml.etree import ElementTree

import pytest

import certcheck
from certcheck import Case, Cases, Instance, Schedule, Train, dispatch, worst_case
from certcheck.conjectures.spaces import subjects
from certcheck.paper.testbeds import crowd
from tests import simulator
from tests.support import TWO, parse, run, run_json, saved, start, wait_for

LINE_FIRST = """from certcheck import dispatch
def algorithm(instance):
    return dispatch(instance, lambda train, time, moves_made: 0)
"""


def longest_first(line):
    return dispatch(line, lambda train, time, moves_made: -train.length)


@pytest.mark.slow
@pytest.mark.parametrize("metric", ["max-stretch", "makespan", "max-delay"])
def test_the_ratios_are_those_of_exhaustive_search(metric):
    every, added = Cases.every(3), int(metric == "max-delay")
    worst = dict.fromkeys((1, 2, 3), Fraction(1))
    for line, _ in subjects(every, range(every.count)):
        if line.trains:
            value, best = longest_first(line).value(metric), simulator.optimum(line, metric)
            for size in range(line.last_station, 4):
                worst[size] = max(worst[size], (value + added) / (best + added))
    found = worst_case(longest_first, metric, every, jobs=1)
    assert (dict(found.sizes), found.ratio, found.cases) == (worst, worst[3], 616)
    assert found.ratio == (found.schedule.value(metric) + added) / (
        found.best.value(metric) + added
    )


def test_the_witness_of_each_size_is_shrunk():
    line = Instance(40, [*crowd((6, 1, 0)).trains, Train("far", 30, 40)])
    found = worst_case(longest_first, cases=Cases.of("one", [line], lambda x: x), jobs=1)
    assert found.ratio >= longest_first(line).value() / Case(line).optimum() > 1
    assert (found.stations < 8, found.sizes[-1]) == (True, (40, found.ratio))


@pytest.mark.slow
def test_the_command_writes_a_witness_that_the_kernel_checks(tmp_path):
    file, out = saved(tmp_path / "rule.py", LINE_FIRST), tmp_path / "out"
    stale = saved(out / "sizes/99.best.cert", "from an earlier search")
    code, [found] = run_json("worst", file, "--stations", 8, "--effort", 2, "-o", out)
    assert (code, found["by"], [n for n, _ in found["sizes"]]) == (0, "kernel", [*range(1, 9)])
    its, best = (certcheck.check(out / f"{n}.cert", solver=None) for n in ("algorithm", "best"))
    assert its.max_stretch / best.max_stretch == Fraction(found["ratio"]) >= 6
    assert [claim.claim for claim in best.claims][-1] == "optimal max-stretch"
    assert (run("check", out / "sizes", "--no-solver").returncode, stale.exists()) == (0, False)
    assert (out / "ratios.csv").read_text().splitlines()[2] == "2,2,2.0000"
    assert (out / "schedules.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("runs", "rule"),
    [("[(1, t.length)]", "collision"), ("[(9, 8 + t.length)] * t.external", "unfinished")],
)
def test_an_illegal_schedule_ends_the_search_and_is_the_one_saved(runs, rule, tmp_path):
    text = f"def algorithm(line): return [{runs} for t in line.trains]"
    stale = saved(tmp_path / "out/best.cert", "from an earlier search")
    done = run("worst", saved(tmp_path / "rule.py", text), "-o", tmp_path / "out", "--jobs", 1)
    assert (done.returncode, rule in done.stdout, stale.exists()) == (1, True, False)
    checked = certcheck.check(tmp_path / "out/algorithm.cert")
    assert (checked.verdict, checked.problems[0].rule) == ("refuted", rule)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("def algorithm(line): return {t.name: [1] for t in line.trains}", "expected Schedule("),
        ("def algorithm(line): pass", "for a schedule, found None"),
        ("def algorithm(line):\n    return line.trians", "rule.py:2: python: AttributeError"),
        ("def algoritm(line): pass", "no function 'algorithm'"),
    ],
)
def test_a_broken_file_gets_a_message(text, said, tmp_path):
    done = run("worst", saved(tmp_path / "rule.py", text), "--jobs", 1)
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize("options", [{"stations": 0}, {"cases": []}, {"cases": [TWO]}, {"jobs": 0}])
def test_a_wrong_argument_is_refused(options):
    with pytest.raises(certcheck.MalformedError, match="option"):
        worst_case("paper", **options)


ENDS_BY_HANGING = f"""import pathlib, time
{LINE_FIRST}
quick = algorithm
def algorithm(instance):
    while instance.last_station > 3 and len(instance.trains) > 4:
        pathlib.Path(__file__).with_name("hangs").touch()
        time.sleep(1)
    return quick(instance)
"""


@pytest.mark.slow
@pytest.mark.parametrize("interrupt", [False, True])
def test_what_was_found_is_kept(interrupt, tmp_path):
    file, limit = (
        saved(tmp_path / "rule.py", ENDS_BY_HANGING),
        [] if interrupt else ["--timeout", 6],
    )
    process = start("worst", file, "--jobs", 1, "-o", tmp_path / "out", *limit)
    if interrupt:
        wait_for((tmp_path / "hangs").exists, "a long line")
        process.send_signal(signal.SIGINT)
    said, _ = process.communicate()
    assert (said[:17], process.returncode) == ("worst ratio found", 3 if interrupt else 0)
    kept = parse((tmp_path / "out/algorithm.cert").read_bytes()).certificate
    assert kept.claims[0].value > 1


def test_a_notebook_gets_pictures():
    found = worst_case("paper", cases=Cases.every(1), jobs=1)
    for shown in (TWO, longest_first(TWO), Schedule(TWO, {}), found):
        assert ElementTree.fromstring(shown._repr_svg_()).tag == "{http://www.w3.org/2000/svg}svg"
