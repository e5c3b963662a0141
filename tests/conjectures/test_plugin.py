"""The pytest plugin, in real runs of pytest."""

import os
import re
import subprocess
import sys

import pytest

import certcheck
from tests.support import saved

TESTS = """
from certcheck import Bound, Cases, Statement

def at_most(k):
    conclusion = lambda case: Bound(case.optimum(), "<=", k)
    return Statement(f"at-most-{k}", conclusion, quick=[Cases.every(2)])

test_true = at_most(9)
others = [test_true, at_most(1)]
empty = Statement("empty", lambda case: [], quick=[Cases.every(1)])
broken = Statement("broken", lambda case: case.optimun())
for k in (0, 8):
    looped = at_most(k)

class TestGroup:
    member = at_most(7)

def test_ordinary():
    pass
"""


def pytest_in(folder, *arguments):
    command = [sys.executable, "-m", "pytest", "-p", "certcheck.pytest_plugin", "-v", *arguments]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "COLUMNS": "200"}
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def outcomes(done):
    return dict(re.findall(r"(?m)^test_\w+\.py::(\S+) (PASSED|FAILED)", done.stdout))


@pytest.mark.slow
def test_statements_are_tests_and_a_failure_shows_its_counterexample(tmp_path):
    saved(tmp_path / "test_mine.py", TESTS)
    done = pytest_in(tmp_path, "--certcheck-jobs=1", "--doctest-modules")
    assert "collected 8 items" in done.stdout
    assert outcomes(done) == {
        "test_ordinary": "PASSED",
        "TestGroup::member": "PASSED",
        "looped": "PASSED",
        "unnamed[at-most-0]": "FAILED",
        "test_true": "PASSED",
        "others[at-most-1]": "FAILED",
        "empty": "FAILED",
        "broken": "FAILED",
    }
    assert "external e1 1 -> 1" in done.stdout
    assert "test_mine.py:11: python: AttributeError" in done.stdout
    path = re.search(r"(?m)^  counterexample: (.*)", done.stdout)[1]
    assert certcheck.check(path, solver=None).verdict == "verified"


@pytest.mark.slow
def test_the_last_failure_can_be_run_again_beside_a_file_that_is_skipped(tmp_path):
    saved(tmp_path / "test_mine.py", TESTS[: TESTS.index("others =")] + "false = at_most(1)")
    saved(tmp_path / "test_skipped.py", "import pytest\npytest.importorskip('no_such_module')\n")
    pytest_in(tmp_path, "--certcheck-jobs=1", "-k", "false")
    done = pytest_in(tmp_path, "--certcheck-jobs=1", "--lf")
    assert (done.returncode, outcomes(done)) == (1, {"false": "FAILED"})


def test_the_tests_have_one_order_in_every_process(tmp_path, monkeypatch):
    made = "many = {at_most(k) for k in range(8)}\nlisted = [at_most(k) for k in set('abcdefg')]"
    looped = "\nfor k in set('stuvwxyz'): at_most(k)"
    saved(tmp_path / "test_mine.py", TESTS[: TESTS.index("test_true")] + made + looped)
    orders = []
    for seed in "12":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        orders.append(re.findall(r"\w+\[at-most-.\]", pytest_in(tmp_path, "--co").stdout))
    assert (orders[0], len(orders[0])) == (orders[1], 23)


def test_another_projects_tests_load_nothing_more(tmp_path):
    saved(
        tmp_path / "test_other.py",
        """import sys
def test_modules():
    ours = {name for name in sys.modules if name.startswith(("certcheck", "z3"))}
    assert ours == {"certcheck", "certcheck.pytest_plugin"}
""",
    )
    assert outcomes(pytest_in(tmp_path)) == {"test_modules": "PASSED"}


def test_reductions_are_tests(tmp_path):
    saved(
        tmp_path / "test_reductions.py",
        """from certcheck import Instance, Reduction, Train

def reduction(target):
    line = Instance(1, [Train("i", 0, 1), Train("e", 1, 1, True)])
    return Reduction(lambda source: (line, target), lambda source: "solved", ["the source"])

right, wrong = reduction(2), reduction(1)
""",
    )
    done = pytest_in(tmp_path, "--certcheck-jobs=1")
    assert outcomes(done) == {"right": "PASSED", "wrong": "FAILED"}
    assert "the source" in done.stdout
