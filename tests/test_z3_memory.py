import pytest
import z3

from certcheck.z3_memory import answer_of


def pigeons(**limits):
    holes = [z3.Int(f"p{n}") for n in range(8)]
    solver = z3.SimpleSolver()
    solver.set(**limits)
    solver.add(z3.Distinct(holes), *(z3.And(hole >= 0, hole < 7) for hole in holes))
    return solver


def test_only_an_unknown_for_lack_of_memory_is_a_memory_error():
    assert answer_of(pigeons(rlimit=100)) == z3.unknown
    with pytest.raises(MemoryError):
        answer_of(pigeons(max_memory=1))
