"""Time and memory of whole commands."""

import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from typing import NamedTuple

import psutil


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str

    @property
    def json(self):
        return json.loads(self.output.splitlines()[-1])


def measure(*arguments, memory=False, repeat=1, codes=(0,), env=None):
    """Run Python with these arguments, and keep the quickest of `repeat` runs.

    Memory is the peak of the resident sizes of the process and its workers, added up.
    """
    runs = []
    for _ in range(repeat):
        with tempfile.TemporaryFile("w+") as output:
            peak, start = 0, time.perf_counter()
            process = subprocess.Popen(
                [sys.executable, *map(str, arguments)],
                stdout=output,
                stderr=subprocess.DEVNULL,
                env=env,
            )
            while memory and process.poll() is None:
                with suppress(psutil.Error):
                    root = psutil.Process(process.pid)
                    family = [root, *root.children(recursive=True)]
                    peak = max(peak, sum(each.memory_info().rss for each in family))
                time.sleep(0.005 if time.perf_counter() - start < 1 else 0.05)
            code = process.wait()
            seconds = time.perf_counter() - start
            output.seek(0)
            runs.append(Run(seconds, peak / 2**20, output.read()))
            if code not in codes:
                raise RuntimeError(f"{arguments} exited {code}: {runs[-1].output[-500:]}")
    return min(runs)


def ours(*arguments, **options):
    return measure("-m", "certcheck", *arguments, "--json", **options)
