from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certcheck.api.check import check
from certcheck.formats.writer import write_certificate
from certcheck.kernel.claims import Optimal
from certcheck.kernel.evidence import Arrivals, Count, Flow, Proof
from certcheck.kernel.metrics import Metric
from certcheck.kernel.model import IllFormedError, Instance
from certcheck.kernel.verdict import Certificate, lower_bounds
from certcheck.models.load import load_instance
from certcheck.search.answers import Budget
from certcheck.search.incomb.certify import prove_lower_bound
from certcheck.search.incomb.optimum import minimise, objective_of
from certcheck.search.incomb.state import SearchState
from certcheck.search.incomb.windows import Refutation
from certcheck.workers.pool import OUT_OF_TIME, Inline
from tests.strategies import altered
from tests.support import DATA, saved, searched, table


@cache
def proved():
    """A certificate of optimality for each of the 90 known optima."""
    certificates = []
    for name, *_ in table("optima"):
        instance = load_instance(DATA / "optima" / name)
        for metric in Metric:
            best = minimise(instance, metric, Budget(), evidence=True)
            pieces = (best.evidence,) if best.evidence else ()
            certificates.append(Certificate(instance, best.schedule, (Optimal(metric),), pieces))
    return certificates


def test_all_90_optima_verify_with_no_solver_by_counts_and_by_clauses(tmp_path):
    files = (saved(tmp_path / "a.cert", write_certificate(each)) for each in proved())
    assert [check(file, solver=None).verdict for file in files] == ["verified"] * 90
    assert {type(e.argument) for each in proved() for e in each.evidence} >= {
        Arrivals,
        Count,
        Flow,
        Proof,
    }


@settings(max_examples=1_500)
@given(st.randoms(use_true_random=True))
@pytest.mark.slow
def test_altered_or_transplanted_evidence_never_proves_more_than_is_true(random):
    instance, _, _, (piece,) = random.choice([each for each in proved() if each.evidence])
    if random.random() < 0.5:  # now the claim is false, unless the instance changes too
        piece = piece._replace(target=piece.target._replace(strict=False))
    for _ in range(random.randrange(3)):
        piece = altered(piece, random)
    if random.random() < 0.2:
        instance = random.choice(proved()).instance
    for _ in range(random.randrange(3)):
        try:
            instance = Instance(instance.last_station, altered(instance.trains, random))
        except IllFormedError:
            continue
    metric = piece.target.metric
    lower, _ = lower_bounds(Certificate(instance, evidence=(piece,)))
    assert lower[metric] <= searched(instance, metric).upper  # the value of a verified schedule


class ProvesOnlyUpTo(Inline):
    """A runner that has too little time for the proof of any higher bound."""

    def __init__(self, most):
        super().__init__()
        self.most = most

    def submit(self, tag, function, line, due, refutation):
        if due > line.objective.deadlines(self.most, strict=True):
            function = lambda *_: OUT_OF_TIME  # noqa: E731
        super().submit(tag, function, line, due, refutation)


@pytest.mark.parametrize("most", ["1", "8/7", "3/2", "2", "9/4", "16/7"])
@pytest.mark.slow
def test_a_bound_too_hard_to_prove_gives_way_to_the_best_that_can_be_proved(most):
    instance, metric = load_instance(DATA / "bench" / "mixed-40.cert"), Metric.MAX_STRETCH
    state = SearchState(instance, objective_of(instance, metric), aim=None)
    state.offer_schedule(searched(instance, metric).schedule)
    horizon = max(state.plan.entries.values())
    state.rule_out(Refutation(state.gap().top, "glucose", range(len(instance.trains)), horizon))
    assert state.lower == Fraction(16, 7)

    prove_lower_bound(state, Budget(runner=ProvesOnlyUpTo(Fraction(most))))

    pieces = tuple(filter(None, [state.bounds().evidence]))
    lower, flaws = lower_bounds(Certificate(instance, evidence=pieces))
    assert (lower[metric], flaws) == (Fraction(most), {})
