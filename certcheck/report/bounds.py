"""The result of `bounds` as lines for a person."""

from collections.abc import Iterator, Sequence

from certcheck.results.bounds import BoundsResult, ClassBounds


def _on(bound: int | None, region: tuple[int, int] | None) -> str | None:
    return region and "{} on {}..{}".format(bound, *region)


def _column(c: ClassBounds) -> dict[str, object]:
    return {
        "": f"class {c.number}",
        "external trains": c.trains,
        "Lemma 1 as printed": _on(c.lemma1_printed, c.region_printed),
        "Lemma 1 repaired": _on(c.lemma1, c.region),
        "grain size": c.grain,
        "Theorem 1": c.theorem1,
        "Algorithm 1: J, w, h": f"{c.J}, {c.w}, {c.h}",
        "poorest segment": c.segment and "{}..{}, holes: {}".format(*c.segment),
        "Lemma 3": c.lemma3,
        "optimum": c.optimum,
    }


def bounds_table(result: BoundsResult, *, with_optima: bool) -> list[Sequence[object]]:
    """A column for each class. There must be one."""
    columns = [_column(c) for c in result.classes]
    labels = [label for label in columns[0] if with_optima or label != "optimum"]
    return [(label, *(column[label] for column in columns)) for label in labels]


def bounds_lines(result: BoundsResult) -> Iterator[str]:
    """What follows the table."""
    best = result.max_stretch_optimum
    yield f"so max-stretch >= {result.max_stretch_lower}" + (
        f"; the optimum is {best}" if best else ""
    )
    if result.verdict == "refuted":
        yield "refuted: a bound exceeds the optimum"
    yield from (f"note: {note}" for note in result.notes)
