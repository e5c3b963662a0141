"""Z3's check of the steps of a proof."""

from typing import Any

from certcheck.prover.statement import Obligation
from certcheck.prover.tallies import Report
from certcheck.results.proofs import Tally

_MILLISECONDS = 60_000  # for one question


def discharge(obligation: Obligation) -> Report:
    """A step holds if its premises can be true, and cannot be true without its conclusion."""
    import z3

    def solver_for(*terms: object) -> Any:
        solver = z3.Solver()
        solver.set("timeout", _MILLISECONDS)
        solver.add(*terms)
        return solver

    denial = solver_for(*obligation.given, z3.Not(obligation.then))
    answer = denial.check()
    if answer == z3.sat:
        model = denial.model()
        values = ", ".join(sorted(f"{v} = {model[v]}" for v in model.decls() if v.arity() == 0))
        where = f"at {values}" if values else "whatever the values"
        if obligation.then is False:
            where = "whose conclusion is a plain Python False"
        failed = Tally("", cases=1, nonvacuous=1, failed=1)
        return Report(failed, failed_step=f"{obligation.step}, {where}")
    if answer == z3.unsat and solver_for(*obligation.given).check() == z3.sat:
        return Report(Tally("", cases=1, nonvacuous=1))
    why = "its premises were not shown to be consistent" if answer == z3.unsat else "Z3 gave up"
    return Report(Tally("", undecided=1), (f"undecided: step {obligation.step}: {why}",))
