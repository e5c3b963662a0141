"""Running the real command, and small files to run it on."""

import json
import subprocess
import sys
import time
from pathlib import Path

import psutil

from certcheck.files.inputs import File
from certcheck.judge.examine import Received, examine
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import Instance, Train
from certcheck.models.load import load
from certcheck.search.answers import Budget
from certcheck.search.incomb.optimum import minimise
from certcheck.workers.pool import Inline

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "certcheck"]

TWO = Instance(4, (Train("A", 1, 4), Train("B", 2, 3, True)))
LINE = "stations 0..4\ninternal A 1 -> 4\nexternal B 2 -> 3\n"
BEST = "move A 2..4\nmove B 1..2\n"


def cert(*parts):
    return f"certcheck 1\n{''.join(parts)}end\n"


def parse(content, instance=None, name="test.cert"):
    return load(File(name, content.encode() if isinstance(content, str) else content), instance)


def saved(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def run(*arguments, **options):
    """The finished command. No run may ever show a traceback."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=280, **options
    )
    assert "Traceback" not in done.stdout + done.stderr
    return done


def run_json(*arguments, **options):
    done = run(*arguments, "--json", **options)
    return done.returncode, [json.loads(line) for line in done.stdout.splitlines()]


def start(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return psutil.Popen([*COMMAND, *map(str, arguments)], **pipes | options)


def wait_for(condition, what):
    for _ in range(3_000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError(f"{what} never happened")


def table(folder):
    rows = (DATA / folder / "expected.tsv").read_text().splitlines()[1:]
    return [row.split("\t") for row in rows]


def searched(instance, metric, solver="auto"):
    """The bounds of a finished search, whose schedule the kernel has confirmed."""
    return minimise(instance, Metric(metric), Budget(solver=solver))


def examined(settings, file):
    [only] = examine(settings, Received(file), Inline())
    return only
