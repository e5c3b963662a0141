"""Results as lines for a person. Whatever comes from a user's file goes through `printable`."""

from collections.abc import Iterable, Iterator, Sequence

from certcheck.results import (
    BoundsResult,
    ChainResult,
    CheckResult,
    Problem,
    ProofResult,
    ReductionResult,
    SolveResult,
    Tally,
)

_SHOWN_MOVES = 40


def printable(text: str) -> str:
    """The text with control characters, and bytes that were no text, spelt out."""
    if text.isprintable():
        return text
    spaced = (" " if c in "\t\xa0" else c for c in text)
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in spaced)


def problem_lines(problem: Problem) -> Iterator[str]:
    """The message, the lines that it is about, and any hint."""
    yield str(problem)
    digits = max((len(str(excerpt.line)) for excerpt in problem.excerpts), default=0)
    width = max((len(excerpt.text) for excerpt in problem.excerpts), default=0)
    for line, text, remark in problem.excerpts:
        yield f"  {line:>{digits}} | {text:<{width}}    {remark}".rstrip()
    if problem.hint:
        yield f"  hint: {problem.hint}"
    if problem.better:
        moves = [line for line in problem.better.split("\n") if line.startswith("move ")]
        yield "  the better schedule:"
        yield from (f"    {move}" for move in moves[:_SHOWN_MOVES])
        if len(moves) > _SHOWN_MOVES:
            yield f"    and {len(moves) - _SHOWN_MOVES:,} more lines, which --json gives"


def trusting(by: str | None) -> str:
    """Who is trusted."""
    return "checked by the kernel" if by == "kernel" else f"trusting {by}"


def check_lines(result: CheckResult) -> Iterator[str]:
    """The problems, the claims, and last the verdict."""
    for problem in result.problems:
        yield from problem_lines(problem)
    yield from (f"{result.file}: note: {note}" for note in result.notes)
    values = ""
    if result.max_stretch is not None:
        values = f"max-stretch {result.max_stretch}, makespan {result.makespan}"
        values = f" (the schedule is legal: {values}, max-delay {result.max_delay})"
    yield f"{result.file}: {result.verdict}{values}"
    for claim in result.claims:
        said = f"{'holds' if claim.holds else 'is false'}, {trusting(claim.by)}"
        yield f"  claim {claim.claim}: {'not settled' if claim.holds is None else said}"


def solve_lines(result: SolveResult) -> Iterator[str]:
    """The bounds, and who is trusted for the lower one."""
    if result.status == "optimal":
        yield f"optimal: {result.objective} {result.upper}"
    else:
        yield f"bounded: the best {result.objective} is from {result.lower} to {result.upper}"
    yield f"  a schedule attains {result.upper}, {trusting('kernel')}"
    yield f"  none is below {result.lower}, {trusting(result.by)}"
    yield from (f"  note: {note}" for note in result.notes)


def bounds_table(result: BoundsResult) -> list[Sequence[object]]:
    """A column for each class."""

    def on(bound: int | None, region: tuple[int, int] | None) -> str | None:
        return region and f"{bound} on {region[0]}..{region[1]}"

    rows: list[Sequence[object]] = [
        (
            f"class {c.number}",
            c.trains,
            on(c.lemma1_printed, c.region_printed),
            on(c.lemma1, c.region),
            c.grain,
            c.theorem1,
            f"{c.J}, {c.w}, {c.h}",
            c.segment and "{}..{}, holes: {}".format(*c.segment),
            c.lemma3,
            c.optimum,
        )
        for c in result.classes
    ]
    labels = ("", "external trains", "Lemma 1 as printed", "Lemma 1 repaired", "grain size")
    more = ("Theorem 1", "Algorithm 1: J, w, h", "poorest segment", "Lemma 3", "optimum")
    return list(zip((*labels, *more), *rows, strict=True))


def bounds_lines(result: BoundsResult) -> Iterator[str]:
    """What follows the table."""
    best = result.max_stretch_optimum
    yield f"so max-stretch >= {result.max_stretch_lower}" + (
        f"; the optimum is {best}" if best else ""
    )
    if result.verdict == "refuted":
        yield "refuted: a bound exceeds the optimum"
    yield from (f"note: {note}" for note in result.notes)


def chain_lines(chain: ChainResult) -> Iterator[str]:
    """Where the chain's hole comes from, its trains, and its jumps."""
    source = "the hole" if chain.internal is None else f"the exit of {chain.internal}"
    yield f"from {source} at station {chain.station}: {', '.join(chain.trains)}"
    yield from (f"  step {t}: the hole jumps from station {a} to {b}" for t, a, b in chain.jumps)


def _sets(parts: Iterable[Iterable[int]]) -> str:
    return " ".join(f"{{{', '.join(map(str, part))}}}" for part in parts)


def reduction_lines(result: ReductionResult) -> Iterator[str]:
    """The two sides, how each was established, and whether they agree."""
    size = f"{result.trains:,} trains on stations 0..{result.stations}"
    yield f"U = {_sets([result.numbers])}: {size}, target max-stretch {result.target}"
    found = f"yes, {_sets(result.partition)}" if result.partition else "no, by exhaustive search"
    yield f"  partition: {found}"
    if result.schedule_exists is None:
        yield f"  schedule:  undecided, {result.how}"
    else:
        said = "yes" if result.schedule_exists else "no"
        yield f"  schedule:  {said}, {result.how} ({trusting(result.by)})"
    if result.read_back:
        yield f"  read back from the schedule's chains: {_sets(result.read_back)}"
    outcomes = {True: "the two sides agree", False: "the two sides DISAGREE", None: "undecided"}
    yield f"  {outcomes[result.agree]}"


def _tally(tally: Tally) -> str:
    counts = [
        (tally.nonvacuous, "bite"),
        (tally.tight, "tight"),
        (tally.failed, "fail"),
        (tally.undecided, "undecided"),
        (tally.outside, "outside the hypothesis"),
    ]
    parts = [f"{tally.cases:,} checked", *(f"{n:,} {word}" for n, word in counts if n)]
    parts += [f"worst ratio {tally.worst_ratio}"] if tally.worst_ratio else []
    return f"  {tally.way}: {', '.join(parts)}"


def proof_lines(result: ProofResult, counterexample: str | None) -> Iterator[str]:
    """The outcome, and what each way of checking showed."""
    surprise = (
        "as expected" if result.status == result.expected else f"but expected: {result.expected}"
    )
    yield f"{result.statement}: {result.status}, {surprise}"
    yield from map(_tally, result.ways)
    yield from (f"  step fails: {step}" for step in result.failed_steps)
    yield from (f"  {note}" for note in result.notes)
    if counterexample:
        yield f"  counterexample: {counterexample}"
    elif result.certificate:
        lines = result.certificate.splitlines()
        if result.status == result.expected or len(lines) > _SHOWN_MOVES:
            yield "  -o DIR saves the counterexample"
        else:
            yield from (f"    {line}" for line in lines)
