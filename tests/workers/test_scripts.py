"""Users' Python in a worker: files with modules beside them, and live objects."""

import functools
import shutil
import subprocess
import sys
import threading
import time
from math import inf

import pytest

from certcheck import FaultError, MalformedError
from certcheck.workers.pool import OUT_OF_TIME, Workers, call
from certcheck.workers.scripts import Code
from tests.support import saved
from tests.workers.tasks import apply


@pytest.fixture(scope="module")
def workers():
    with Workers(1) as pool:
        yield pool


def script(folder, text):
    return Code.of_file(saved(folder / "mine.py", text))


def test_the_modules_beside_a_file_travel_with_it(workers, tmp_path):
    for value in (1, 2):  # the same names in two folders
        folder = tmp_path / str(value)
        saved(folder / "helper.py", "from parts.deep import VALUE")
        saved(folder / "parts/__init__.py", "")
        saved(folder / "parts/deep.py", "from .deeper import VALUE")
        saved(folder / "parts/deeper.py", f"VALUE = {value}")
        code = script(folder, "def f():\n    import helper\n    return helper.VALUE")
        shutil.rmtree(folder)
        assert call(workers, inf, apply, code) == value


def test_a_script_named_like_a_library_does_not_hide_it(workers, tmp_path):
    text = "import colorsys\ndef f(): return colorsys.ONE_THIRD"
    assert call(workers, inf, apply, Code.of_file(saved(tmp_path / "colorsys.py", text))) == 1 / 3


def test_the_digest_follows_a_module_beside_the_file(tmp_path):
    saved(tmp_path / "helper.py", "A = 1")
    before = script(tmp_path, "import helper").digest
    assert script(tmp_path, "import helper").digest == before
    saved(tmp_path / "helper.py", "A = 2")
    assert script(tmp_path, "import helper").digest != before


@pytest.mark.parametrize(
    ("body", "file", "line", "words"),
    [
        ("return 1 / 0", "mine.py", 4, "ZeroDivisionError"),
        ("return (", "mine.py", 4, "SyntaxError"),
        ("raise SystemExit(0)", "mine.py", 4, "SystemExit"),
        ("return helper.g()", "helper.py", 2, "KeyError"),
        ("return Instance(2, (Train('A', 1, 9),))", "mine.py", 4, "station 9"),
        ("return Instance(2, 5)", "mine.py", 4, "Error"),
        ("import json; json.loads('')", "mine.py", 4, "JSONDecodeError"),
    ],
)
def test_the_users_error_names_their_line(body, file, line, words, workers, tmp_path):
    saved(tmp_path / "helper.py", "def g():\n    return {}[0]")
    code = script(tmp_path, f"import helper\nfrom certcheck import *\ndef f():\n    {body}")
    with pytest.raises(MalformedError, match=words) as caught:
        call(workers, inf, apply, code)
    problem = caught.value.problem
    assert (problem.file, problem.line) == (str(tmp_path / file), line)


def test_our_error_beneath_the_users_line_is_our_fault(workers, tmp_path):
    text = """
ours = {"__name__": "certcheck.broken"}
exec(compile("def g(): return 1 // 0", "broken.py", "exec"), ours)
def f(): return ours["g"]()
"""
    with pytest.raises(FaultError, match="ZeroDivisionError"):
        call(workers, inf, apply, script(tmp_path, text))


@functools.cache
def fibonacci(n):
    return n if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def test_closures_cached_functions_and_solver_terms_travel(workers):
    import z3

    n, term = 50, z3.Int("x") > 3
    code = Code.of_object(lambda: (fibonacci(n), str(term)), "mine")
    assert call(workers, inf, apply, code) == (12_586_269_025, "x > 3")


def test_a_function_with_a_slice_travels(workers):
    """From Python 3.14 on, a slice is a constant of the code."""
    assert call(workers, inf, apply, Code.of_object(lambda: "abc".upper()[1:], "mine")) == "BC"


def test_a_live_objects_error_names_its_line(workers):
    with pytest.raises(MalformedError) as caught:
        call(workers, inf, apply, Code.of_object(lambda: [][0], "mine"))
    problem = caught.value.problem
    assert (problem.file, "[][0]" in problem.excerpts[0].text) == (__file__, True)


def test_an_object_that_cannot_travel_is_a_clear_error():
    lock = threading.Lock()
    with pytest.raises(MalformedError, match="cannot be sent to a worker"):
        Code.of_object(lambda: lock, "mine")


def test_an_endless_function_is_ended(workers):
    code = Code.of_object(lambda: sum(iter(int, 1)), "mine")
    assert call(workers, time.monotonic() + 0.3, apply, code) == OUT_OF_TIME


def test_a_main_script_needs_no_guard():
    text = """
from certcheck.workers.scripts import Code
from certcheck.workers.pool import Workers, call
from tests.workers.tasks import apply
print("once")
k = 7
with Workers(1) as workers:
    print(call(workers, 1e18, apply, Code.of_object(lambda: k * 6, "mine")))
"""
    done = subprocess.run([sys.executable, "-c", text], capture_output=True, text=True)
    assert done.stdout.split() == ["once", "42"], done.stderr
