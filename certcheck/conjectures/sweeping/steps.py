"""The chunks of a sweep that hold for all values: a statement's own steps, and its theorem."""

from dataclasses import replace
from typing import Any

from certcheck.conjectures.proved import replay
from certcheck.conjectures.results import Tally
from certcheck.conjectures.statement import Obligation, Statement
from certcheck.conjectures.sweeping.state import ChunkResult, Note, NoteKind, ProvedParts
from certcheck.z3_memory import answer_of

_MILLISECONDS = 60_000  # for one question to Z3


def discharge(obligation: Obligation) -> ChunkResult:
    """A step holds if its premises can be true, and cannot be true without its conclusion."""
    import z3

    def solver_for(*terms: object) -> Any:
        solver = z3.Solver()
        solver.set("timeout", _MILLISECONDS)
        solver.add(*terms)
        return solver

    denial = solver_for(*obligation.given, z3.Not(obligation.then))
    answer = answer_of(denial)
    if answer == z3.sat:
        model = denial.model()
        values = ", ".join(sorted(f"{v} = {model[v]}" for v in model.decls() if v.arity() == 0))
        where = f"at {values}" if values else "whatever the values"
        if obligation.then is False:
            where = "whose conclusion is a plain Python False"
        failed = Tally("", cases=1, nonvacuous=1, failed=1)
        return ChunkResult(failed, failed_step=f"{obligation.step}, {where}")
    if answer == z3.unsat and answer_of(solver_for(*obligation.given)) == z3.sat:
        return ChunkResult(Tally("", cases=1, nonvacuous=1))
    why = "its premises were not shown to be consistent" if answer == z3.unsat else "Z3 gave up"
    note = Note(NoteKind.UNDECIDED, f"step {obligation.step}: {why}")
    return ChunkResult(Tally("", undecided=1), (note,))


def check_theorem(statement: Statement, shipped: bool) -> ChunkResult:
    """Replay the proof. Its tally counts the steps that Z3 has shown."""
    proof = replay(statement, shipped)
    shown = Tally("", cases=len(proof.scripts))
    if proof.failed is not None:
        return ChunkResult(replace(shown, failed=1), failed_step=proof.failed)
    if proof.undecided is not None:
        note = Note(NoteKind.UNDECIDED, f"step {proof.undecided}")
        return ChunkResult(replace(shown, undecided=1), (note,))
    parts = ProvedParts(proof.whole, proof.proved, proof.assumes, proof.scripts)
    return ChunkResult(shown, theorem=parts)
