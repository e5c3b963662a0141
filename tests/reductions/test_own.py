"""Reductions that a user writes, right and wrong. Each is a change to the manual's example."""

import shutil

import pytest

import certcheck
from certcheck import MalformedError
from tests.support import ROOT, run, run_json, saved

PREAMBLE = """from dataclasses import replace
from certcheck import Instance, Reduction, Train, paper_reduction
from halves import accepts, backward, construct, forward, halves, solve
"""
YES, NO = (1, 2, 3), (1, 1, 4)


@pytest.fixture
def mine(tmp_path):
    """Writes a file whose own text starts at line 4."""
    shutil.copy(ROOT / "docs/examples/halves.py", tmp_path)
    return lambda text: saved(tmp_path / "mine.py", PREAMBLE + text)


def changed(fields):
    return f"mine = replace(halves, {fields})"


@pytest.mark.slow
def test_a_sweep_writes_certificates_that_need_no_solver(mine, tmp_path):
    code, results = run_json("reduction", "--construction", mine(""), "-o", tmp_path / "out")
    assert (code, {(r["agree"], r["by"]) for r in results}) == (0, {(True, "kernel")})
    assert [r["source"] for r in results if not r["schedule_exists"]] == [
        "(1, 3)",
        "(1, 1, 4)",
        "(2, 2, 2)",
    ]
    checked = certcheck.check_all([tmp_path / "out"], solver=None)
    assert [(c.verdict, len(c.claims)) for c in checked] == [("verified", 1)] * 6


def test_a_sweep_ends_with_the_smallest_source_that_fails(mine):
    file = mine(
        """
def unblocked(numbers):
    line, delay = construct(numbers)
    return Instance(line.last_station, [t for t in line.trains if "blocker" not in t.name]), delay

mine = Reduction(unblocked, solve, iter([(2, 2, 2), (1, 1), (1, 3), (1, 1, 2)]), "max-delay")
"""
    )
    done = run("reduction", "--construction", file)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (
        1,
        "4 sources (2 with a solution, 2 without): 2 agree, 2 DISAGREE; "
        "the smallest that fails is (1, 3)",
    )


@pytest.mark.parametrize(
    ("fields", "agree", "rule", "said"),
    [
        ("forward=lambda u, _: forward(u, [0])", True, "forward", "last1 is late"),
        ("forward=lambda u, h: forward(u, h)[1:]", True, "forward", "blocker24 is in no chain"),
        ("forward=lambda u, h: forward(u, h) * 2", True, "forward", "in the chains twice"),
        ("forward=lambda u, h: [(1, ['ghost'])]", True, "forward", "no such train"),
        ("forward=lambda u, h: [(10**30, ['last0'])]", True, "forward", "must start in a step"),
        ("backward=lambda u, _: [0]", True, "backward", "[0], which is not accepted"),
        ("backward=lambda u, _: None, accepts=None", True, "backward", "give no solution"),
        ("solve=lambda u: [0]", None, "solve", "accepts refuses its solution, [0]"),
        ("solve=lambda u: None", None, "solve", "but backward finds"),
        ("accepts=lambda u, h: None", None, "solve", "accepts refuses"),
    ],
)
def test_a_wrong_function_is_not_taken_for_a_wrong_construction(mine, fields, agree, rule, said):
    result = certcheck.reduction(YES, construction=mine(changed(fields)))
    [problem] = result.problems
    assert (result.agree, result.verdict, problem.rule) == (agree, "refuted", rule)
    assert said in problem.message
    assert not result


def test_a_wrong_construction_is_not_taken_for_a_wrong_forward(mine):
    file = mine(changed("construct=lambda u: (construct(u)[0], construct(u)[1] - 1)"))
    result = certcheck.reduction(YES, construction=file)
    assert (result.agree, result.schedule_exists, result.problems) == (False, False, ())


@pytest.mark.parametrize(
    "fields",
    ["backward=lambda u, _: [0]", "construct=lambda u: (construct(u)[0], 1000)"],
)
def test_no_way_of_asserting_passes_on_a_broken_reduction(mine, fields):
    file = mine(changed(f"{fields}, sources=[{YES}, {NO}]"))
    results = certcheck.check_reduction(file, jobs=1)
    assert (bool(results), all(results), any(results)) == (False, False, True)


def test_no_cases_are_no_pass(mine):
    with pytest.warns(RuntimeWarning, match="no cases"):
        results = certcheck.check_reduction(mine(""), iter(()))
    assert (results, bool(results)) == ((), False)


def test_a_backward_that_nothing_judges_gets_a_note(mine):
    done = run("reduction", "--construction", mine(changed(f"accepts=None, sources=[{YES}]")))
    assert "note: there is no accepts" in done.stdout
    assert "note: every source has a solution" in done.stdout


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (changed("solve=lambda u: 1 // 0"), "ZeroDivisionError"),
        (changed("solve=lambda u: exit(0)"), "SystemExit"),
        (changed("solve=lambda u: False"), "but returned False"),
        (changed("solve=lambda u: iter(())"), "not an empty iterator"),
        (changed("solve=lambda: None"), "takes 0 positional arguments"),
        (changed("accepts=lambda u, h: (False for _ in u)"), "must return True or False"),
        (changed("forward=lambda u, h: [['last0']]"), "each as (step, [train names])"),
        (changed("backward=lambda u, chains: chains[99]"), "IndexError"),
        (changed("construct=lambda u: (construct(u)[0], 1.5)"), "returned: Instance, float"),
        (changed("construct=lambda u: (construct(u)[0], 10**5000)"), "over 100 digits"),
        (changed("construct=lambda u: Instance(1, [Train('a', 1, 2)])"), "uses station 2"),
        (changed("metric='delay'"), "expected one of max-stretch"),
        (changed("sources=iter(int, 1)"), "over 1,000,000 sources"),
    ],
)
def test_an_error_in_a_function_gets_its_line(mine, text, said):
    with pytest.raises(MalformedError) as caught:
        certcheck.reduction(YES, construction=mine(text))
    problem = caught.value.problem
    assert (problem.file.endswith("mine.py"), problem.line) == (True, 4)
    assert said in problem.message


def test_an_error_in_a_sweep_names_its_source(mine):
    file = mine(changed("solve=lambda u: solve(u) if len(u) < 3 else u[9]"))
    done = run("reduction", "--construction", file)
    assert (done.returncode, "mine.py:4" in done.stderr) == (2, True)
    assert "the source was (1, 1, 2)" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("def construction(numbers):\n    while True: pass", (3, 3, 4)),
        ("while True: pass", ()),
        (changed(f"backward=lambda u, _: max(iter(int, 1)), sources=[{YES}]"), ()),
    ],
)
def test_an_endless_loop_is_undecided(mine, text, numbers):
    done = run("reduction", *numbers, "--construction", mine(text), "--timeout", 1)
    assert (done.returncode, "time ran out" in done.stdout + done.stderr) == (3, True)


def test_the_files_own_construction_is_checked_and_not_one_that_it_imports(mine):
    file = mine("def construction(numbers):\n    return paper_reduction(numbers)[0], 9")
    assert certcheck.reduction([4, 4, 4, 4, 4, 6], construction=file).agree is False


@pytest.mark.parametrize("other", ["other = replace(halves)", "construction = paper_reduction"])
def test_a_file_with_two_reductions_is_refused(mine, other):
    with pytest.raises(MalformedError, match="2 reductions"):
        certcheck.reduction(YES, construction=mine(f"{changed('')}\n{other}"))


def test_sources_and_solutions_may_be_the_users_own_objects(mine):
    file = mine(
        """
class Item:
    def __init__(self, size):
        self.size = size

def sizes(items):
    return [item.size for item in items]

def spoiling(items):
    return construct([items.pop(0).size for _ in list(items)])

def chosen(items):
    if half := solve(sizes(items)):
        found = {"items": [items[n] for n in half], "huge": 10**5000}
        found["itself"] = found
        return found

def is_half(items, found):
    return accepts(sizes(items), map(items.index, found["items"]))

sources = ([Item(1), Item(size)] for size in (1, 3))
mine = Reduction(spoiling, chosen, sources, "max-delay", accepts=is_half)
"""
    )
    code, results = run_json("reduction", "--construction", file, "--jobs", 1)
    assert (code, [result["schedule_exists"] for result in results]) == (0, [True, False])


def test_a_live_reduction_to_makespan():
    def queue(n):
        trains = [certcheck.Train(f"e{s}", s, n, external=True) for s in range(1, n + 1)]
        return certcheck.Instance(n, trains), 3

    small = certcheck.Reduction(queue, lambda n: n <= 3 or None, range(1, 6), "makespan")
    results = certcheck.check_reduction(small, jobs=1)
    assert results
    assert [result.schedule_exists for result in results] == [True] * 3 + [False] * 2


def test_the_schedule_of_a_wrong_forward_is_kept_and_each_file_names_its_source(mine, tmp_path):
    file = mine(changed(f"forward=lambda u, _: forward(u, [0]), sources=[{NO}, {YES}]"))
    done = run("reduction", "--construction", file, "-o", tmp_path / "out", "--jobs", 1)
    kept = tmp_path / "out/2.forward.cert"
    assert f"certcheck draw {kept} --metric max-delay" in done.stdout
    assert [p.rule for p in certcheck.check(kept, solver=None).problems] == ["claim"]
    assert "last1 is late" in kept.read_text()
    first_lines = [path.read_text().splitlines()[0] for path in sorted(kept.parent.iterdir())]
    assert first_lines == [
        f"# From the source {NO}, which has no solution.",
        *[f"# From the source {YES}, which has the solution (2,)."] * 2,
    ]
    run("reduction", "--construction", mine(changed(f"sources=[{NO}, {YES}]")), "-o", kept.parent)
    assert not kept.exists()


def test_a_forward_that_no_schedule_could_mend_still_names_its_late_train(mine, tmp_path):
    file = mine(changed("construct=lambda u: (construct(u)[0], construct(u)[1] - 1)"))
    done = run("reduction", *YES, "--construction", file, "-o", tmp_path / "yes.cert")
    assert "so forward misses the target: blocker" in done.stdout
    assert certcheck.check(tmp_path / "yes.forward.cert").max_delay == 23


@pytest.mark.slow
def test_each_source_of_a_sweep_that_times_out_is_in_a_column(mine):
    hangs = "backward=lambda u, _: max(iter(int, 1))"
    slow = "solve=lambda u: solve(u) if len(u) == 3 else max(iter(int, 1))"
    file = mine(changed(f"{hangs}, {slow}, sources=[{YES}, (1, 1)]"))
    done = run("reduction", "--construction", file, "--timeout", 1)
    assert "2 sources (1 with a solution, 0 without, 1 not known): 2 undecided" in done.stdout
