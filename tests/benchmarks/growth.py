"""The cost of `check` on a file ten times as large, for each shape of file that could be slow.

Time is the processor's, without start-up. Memory is the peak that Python allocates. A cost too
small to measure counts as a floor, so that noise makes no ratio.
"""

import time
import tracemalloc
from functools import partial

import certcheck
from certcheck.workers.child import tune
from tests.benchmarks import certificate_shapes, table_shapes
from tests.benchmarks.tables import heads, row

SIZE = 100_000
MOST = 15
FLOOR_SECONDS, FLOOR_BYTES = 0.002, 100_000


def least_seconds(work):
    """The processor's time, in the best of three runs."""
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def cost(folder, shape, size):
    name, data, instance = shape(size)
    (file := folder / name).write_bytes(data)
    given = None
    if instance is not None:
        (given := folder / "instance.cert").write_text(instance, encoding="utf-8")
    check = partial(certcheck.check, file, instance=given, solver=None)
    seconds = least_seconds(check)
    tracemalloc.start()
    result = check()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.verdict != "error", result
    return len(data), max(seconds, FLOOR_SECONDS), max(peak, FLOOR_BYTES)


def growth(folder, _):
    tune()  # collect garbage as the command does
    heads("shape", "larger file", "its time", "time ratio", "memory ratio", "outcome")
    for title, shape in (certificate_shapes.SHAPES | table_shapes.SHAPES).items():
        _, small_time, small_memory = cost(folder, shape, SIZE)
        size, large_time, large_memory = cost(folder, shape, 10 * SIZE)
        ratios = large_time / small_time, large_memory / small_memory
        outcome = "met" if max(ratios) <= MOST else "**missed**"
        row(
            title,
            f"{size // 1000:,} KB",
            f"{large_time:.2f} s",
            *(f"{r:.1f}" for r in ratios),
            outcome,
        )
