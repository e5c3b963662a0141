"""The result of `chains` as lines for a person."""

from collections.abc import Iterator

from certcheck.results.chains import ChainResult


def chain_lines(chain: ChainResult) -> Iterator[str]:
    """Where the chain's hole comes from, its trains, and its jumps."""
    source = "the hole" if chain.internal is None else f"the exit of {chain.internal}"
    yield f"from {source} at station {chain.station}: {', '.join(chain.trains)}"
    yield from (f"  step {t}: the hole jumps from station {a} to {b}" for t, a, b in chain.jumps)
