"""Markdown tables of figures."""


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heads(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def target(job, wanted, measured, met):
    row(job, wanted, measured, "met" if met else "**missed**")


def targets():
    heads("job", "target", "measured", "outcome")


def cost(run):
    return f"{run.seconds:.2f} s, {run.megabytes:.0f} MB"
