"""Our verdicts beside those of DISPLIB's verifier, on damaged copies of the published solutions."""

import json
import runpy
from collections import Counter
from random import Random

import msgspec

from certcheck.files.inputs import File
from certcheck.judge.settings import Settings
from certcheck.models.load import load, load_instance
from tests import displib
from tests.benchmarks.library import pairs
from tests.support import examined

DAMAGES = 20  # of each solution


def damaged(_folder, options):
    if not (options.displib_verifier and options.displib_library):
        print("\nSkipped: give --displib-verifier and --displib-library.")
        return
    peer, random, outcomes = (
        runpy.run_path(options.displib_verifier),
        Random(options.seeds[0]),
        Counter(),
    )
    for path, solution in pairs(options):
        problem, theirs = load_instance(path), peer["parse_problem"](json.loads(path.read_bytes()))
        events = load(File("", solution.read_bytes()), problem).certificate.schedule
        for _ in range(DAMAGES):
            data = msgspec.json.encode(
                {"objective_value": 0, "events": displib.damaged(problem, events, random)}
            )
            cost = examined(Settings(problem), File("s.json", data)).result.cost
            try:
                expected = peer["verify_solution"](theirs, peer["parse_solution"](json.loads(data)))
            except peer["SolutionValidationError"]:
                expected = None
            outcomes["differ" if cost != expected else "illegal" if cost is None else "legal"] += 1
    print(dict(outcomes))
