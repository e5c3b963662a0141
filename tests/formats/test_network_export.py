"""A network as a DISPLIB problem: DISPLIB's rules accept a schedule exactly if the network's do."""

from random import Random

import pytest
from msgspec.json import decode

from certcheck.formats.displib.export import ExportObjective
from certcheck.formats.displib.network_export import export
from certcheck.formats.displib.records import ProblemFile, SolutionFile
from certcheck.kernel import displib
from tests import network_simulator as oracle
from tests.networks import small, some_timings


@pytest.mark.parametrize("objective", ExportObjective)
def test_the_verdict_and_the_value_are_kept(objective):
    legal = 0
    for seed in range(400):
        network = small(seed)
        timings = some_timings(network, Random(seed))
        if any(time < 0 for own in timings for time in own):
            continue  # no file can say so
        problem_text, solution_text = export(network, timings, objective)
        file, solution = (
            decode(problem_text, type=ProblemFile),
            decode(solution_text, type=SolutionFile),
        )
        problem = displib.DisplibProblem(file.trains, file.objective)
        accepted = not any(displib.violations(problem, solution.events))
        assert accepted == (oracle.first_fault(network, timings) is None), seed
        if accepted:
            legal += 1
            pairs = zip(network.trains, timings, strict=True)
            total = sum(oracle.cost(network, train, own[-1], "max-delay") for train, own in pairs)
            value = oracle.values(network, timings).get(objective, total)
            assert displib.cost(problem, solution.events) == value == int(solution.objective_value)
    assert 50 < legal < 350
