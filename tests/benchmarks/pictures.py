"""The cost of `draw` at ten times the size, in the processor's time and without start-up."""

import time

import certcheck
from tests.benchmarks.growth import MOST
from tests.benchmarks.tables import heads, row


def many_trains(n):
    trains = (f"internal i{s} {s} -> {s + n}\nmove i{s} 1..{n}\n" for s in range(n))
    return f"stations 0..{2 * n}\n{''.join(trains)}"


def many_waits(n):
    steps = ", ".join(str(2 * step) for step in range(1, 10 * n + 1))
    return f"stations 0..{10 * n}\ninternal A 0 -> {10 * n}\nmove A {steps}\n"


def one_long_chain(n):
    trains = (f"external e{s} {s} -> {s}\nmove e{s} {s}\n" for s in range(1, n + 1))
    return f"stations 0..{n}\n{''.join(trains)}"


def large_numbers(n):
    last = n * 10**4
    return f"stations 0..{last}\nexternal B {last} -> {last}\nmove B {last * 1000}\n"


def seconds(folder, shape, n):
    text = shape(n)
    (file := folder / "drawn.cert").write_text(f"certcheck 1\n{text}end\n", encoding="utf-8")
    last = int(text.split()[1].removeprefix("0.."))
    start = time.process_time()
    certcheck.draw(file, folder / "drawn.png", chains=True, stations=(0, last))
    return time.process_time() - start


def pictures(folder, _):
    heads("the whole line, with chains", "the larger's time", "time ratio", "outcome")
    seconds(folder, many_trains, 1)  # loads Matplotlib
    for shape in (many_trains, many_waits, one_long_chain, large_numbers):
        small, large = seconds(folder, shape, 2_000), seconds(folder, shape, 20_000)
        outcome = "met" if large / small <= MOST else "**missed**"
        row(shape.__name__.replace("_", " "), f"{large:.2f} s", f"{large / small:.1f}", outcome)
