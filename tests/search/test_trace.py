import pysolvers
import pytest

from certcheck import UndecidedError
from certcheck.search.incomb.trace import refute

BOTH_WAYS = [(1, 2), (1, -2), (-1, 2), (-1, -2), (3, 4)]


def test_a_trace_shorter_than_any_buffer_is_whole_and_trimmed():
    given, derived = refute(BOTH_WAYS)
    assert {frozenset(clause) for clause in given.values()} == set(map(frozenset, BOTH_WAYS[:4]))
    assert derived[max(derived)].clause == ()


def test_clauses_that_can_be_satisfied_have_no_trace():
    assert refute(BOTH_WAYS[1:]) is None


@pytest.mark.parametrize("changed", [None, lambda: None], ids=["gone", "other arguments"])
def test_a_change_in_the_private_call_is_undecided_and_names_the_library(changed, monkeypatch):
    if changed:
        monkeypatch.setattr(pysolvers, "cadical195_tracepr", changed)
    else:
        monkeypatch.delattr(pysolvers, "cadical195_tracepr")
    with pytest.raises(UndecidedError, match=r"python-sat \S+ gives no proof"):
        refute(BOTH_WAYS)
