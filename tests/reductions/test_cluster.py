"""A sweep on a real Dask scheduler, on loopback."""

import pytest

from tests.support import ROOT, run_json
from tests.workers.test_cluster import cluster  # noqa: F401


@pytest.mark.slow
def test_a_sweep_on_a_cluster_gives_the_local_results(cluster):  # noqa: F811
    address = cluster.scheduler()
    cluster.worker()
    sweep = "reduction", "--construction", "halves.py"  # a path that the worker's folder lacks
    code, results = run_json(*sweep, "--cluster", address, cwd=ROOT / "docs/examples")
    assert (code, len(results)) == (0, 6)
    assert (code, results) == run_json(*sweep, cwd=ROOT / "docs/examples")
