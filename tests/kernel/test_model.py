import ast
import sys
from collections import Counter

import pytest

from certcheck.kernel.model import IllFormedError, Instance, Train
from tests.support import ROOT

A = Train("A", 1, 3)
BAD_LAST = "the last station must be a whole number up to 1,000,000,000"
BAD_TYPES = "train B needs a name, two whole numbers, and True or False"
NO_MOVE = "but must make at least one move forward"


@pytest.mark.parametrize(
    ("last", "second", "why", "at_fault"),
    [
        (-1, A, BAD_LAST, ()),
        (10**9 + 1, A, BAD_LAST, ()),
        (4.0, A, BAD_LAST, ()),
        (4, Train("B", 2.0, 3), BAD_TYPES, (1,)),
        (4, Train("B", 2, 3, 1), BAD_TYPES, (1,)),
        (4, Train("", 2, 3), BAD_TYPES.replace("B", ""), (1,)),
        (4, Train("B", -1, 3), "train B uses station -1, but the stations are 0..4", (1,)),
        (4, Train("B", 2, 5), "train B uses station 5, but the stations are 0..4", (1,)),
        (
            4,
            Train("B", 0, 1, True),
            "train B waits at the outer of station 0, which has none",
            (1,),
        ),
        (4, Train("B", 2, 2), f"train B goes from 2 to 2, {NO_MOVE}", (1,)),
        (4, Train("B", 2, 1, True), f"train B goes from 2 to 1, {NO_MOVE}", (1,)),
        (4, Train("A", 2, 3), "two trains are named A", (0, 1)),
        (4, Train("B", 1, 2), "A and B both start at station 1, which holds one train", (0, 1)),
    ],
)
def test_an_invalid_instance_cannot_be_built(last, second, why, at_fault):
    with pytest.raises(IllFormedError) as caught:
        Instance(last, (A, second))
    assert (str(caught.value), caught.value.trains) == (why, at_fault)


def test_an_outer_holds_one_train():
    with pytest.raises(IllFormedError, match="A and B both start at the outer of station 1,"):
        Instance(2, (Train("A", 1, 1, True), Train("B", 1, 2, True)))


def test_the_edges_of_the_model_are_valid():
    assert Instance(0, []).trains == ()
    trains = [Train("A", 0, 10**9), Train("B", 1, 1, True), Train("C", 1, 2)]
    assert [train.length for train in Instance(10**9, trains).trains] == [10**9, 1, 1]


def test_the_kernel_is_short_exact_and_needs_only_the_standard_library():
    paths = list((ROOT / "certcheck/kernel").glob("*.py"))
    lines = Counter()
    for path in paths:
        model = next((m for m in ("network", "displib") if path.name.startswith(m)), "in-comb")
        lines[model] += path.read_text().count("\n")
    assert lines["in-comb"] < 1_150
    assert max(lines["network"], lines["displib"]) < 500
    sources = [path.read_text() for path in paths]
    for node in (node for source in sources for node in ast.walk(ast.parse(source))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for name in [node.module] if hasattr(node, "module") else [n.name for n in node.names]:
                assert (
                    name.startswith("certcheck.kernel")
                    or name.split(".")[0] in sys.stdlib_module_names
                )
        assert not isinstance(node, ast.Div)
        assert not isinstance(getattr(node, "value", None), float)
        assert getattr(node, "id", None) != "float"
