"""What the fuzzer runs on each input. The simulator is the oracle for "verified"."""

import unicodedata
from contextlib import suppress
from functools import cache, lru_cache

from certcheck.checking.claims import settle_without_solver
from certcheck.checking.examine import examine
from certcheck.checking.settings import Settings
from certcheck.disk.inputs import File
from certcheck.formats.displib import write_solution
from certcheck.formats.load import load
from certcheck.formats.timetable import write_timetable
from certcheck.formats.writer import write_certificate
from certcheck.kernel.claims import Optimal
from certcheck.kernel.metrics import Metric, Target
from certcheck.kernel.model import MAX_STEP, IllFormedError, Instance, Train
from certcheck.kernel.verdict import Certificate, lower_bounds
from certcheck.prover.spaces import Cases, subjects
from certcheck.report import ranking, records
from certcheck.report.check import check_lines
from certcheck.report.messages import printable
from certcheck.search.certify import _smallest_proof, certify
from tests import simulator
from tests.strategies import altered
from tests.support import DATA, searched

GIVEN = Instance(4, (Train("A", 1, 4), Train("B", 2, 3, True), Train("é", 3, 3, True)))
optimum = lru_cache(maxsize=100_000)(simulator.optimum)


def small(instance):
    return len(instance.trains) <= 7 and all(train.length <= 6 for train in instance.trains)


def readers(data):
    """The first byte chooses the file's suffix, and whether the instance is given."""
    mode, content = (data[0] if data else 0), data[1:]
    file = File(("a.cert", "a.cert", "a.csv", "a.json")[mode % 4], content)
    instance = GIVEN if mode % 4 else None
    result = settle_without_solver(examine(Settings(instance), file))
    records.line(result)
    shown = "".join(map(printable, check_lines(result)))
    assert not {"Cc", "Cs", "Zl", "Zp"} & set(map(unicodedata.category, shown))
    ranking.as_junit([ranking.row_of(result, detailed=True)])
    assert result.verdict == "verified" or result.problems
    if result.verdict == "malformed" or (result.problems and result.problems[0].rule == "instance"):
        return result.verdict
    document = load(file, instance)
    own, schedule, claims, _ = document.certificate
    if all(last <= MAX_STEP for runs in schedule or () for _, last in runs):  # eager may not
        again = load(File("b", write_certificate(document.certificate).encode())).certificate
        assert again == document.certificate
    if small(own) and all(last <= 300 for runs in schedule or () for _, last in runs):
        legal = schedule is None or simulator.first_fault(own, schedule) is None
        if legal and document.entries is not None:
            assert simulator.eager(own, document.entries) == list(map(simulator.steps_of, schedule))
        truths = [_truth(own, schedule, claim) for claim in claims] if legal else [False]
        assert (result.verdict == "verified") <= all(truths)
        assert (result.verdict == "refuted") <= (not all(truths))
    return result.verdict


def _truth(instance, schedule, claim):
    if isinstance(claim, Optimal):
        return simulator.values(instance, schedule)[claim.metric] == optimum(instance, claim.metric)
    if claim.about == "best":
        return simulator.RELATIONS[claim.relation](optimum(instance, claim.metric), claim.value)
    return simulator.RELATIONS[claim.relation](
        simulator.values(instance, schedule)[claim.metric], claim.value
    )


class Choices:
    """The fuzzer's bytes, in the place of a random generator."""

    def __init__(self, data):
        self.data = iter(data)

    def randrange(self, count):
        return next(self.data, 0) % count

    def choice(self, options):
        return options[self.randrange(len(options))]


@cache
def proved():
    """Small instances with a best schedule, and evidence of both kinds."""
    certificates = []
    for instance, _ in [*subjects(Cases.every(4), 14_500)][::25]:
        for metric in Metric:
            search = searched(instance, metric)
            for bound, refutation in search.refutations[-1:]:
                target = Target(metric, bound, strict=True)
                piece = certify(search.line, target, refutation)
                proof = _smallest_proof(search.line.trains, target, refutation.horizon or 8)
                for each in {piece, piece._replace(argument=proof)}:
                    certificates.append(
                        Certificate(instance, search.schedule(), (Optimal(metric),), (each,))
                    )
    return sorted((each for each in certificates if small(each.instance)), key=repr)


def evidence(data):
    """The bytes choose a certificate, and changes to its evidence and its instance."""
    choices = Choices(data)
    instance, _, _, (piece,) = choices.choice(proved())
    for _ in range(choices.randrange(6)):
        piece = altered(piece, choices)
    for _ in range(choices.randrange(4)):
        with suppress(IllFormedError):
            instance = Instance(instance.last_station, altered(instance.trains, choices))
    lower, flaws = lower_bounds(Certificate(instance, evidence=(piece,)))
    assert flaws or lower[piece.target.metric] <= optimum(instance, piece.target.metric)
    return "refused" if flaws else "accepted"


@cache
def seeds():
    """Inputs for `readers` to start from."""
    return list(_seeds())


def _seeds():
    schedule = (((2, 4),), ((1, 2),), ((1, 1),))
    yield from (b"\0" + path.read_bytes() for path in sorted(DATA.glob("verdicts/*.cert")))
    yield from (b"\0" + write_certificate(each).encode() for each in proved()[::6])
    texts = write_certificate(Certificate(GIVEN, schedule)), write_timetable(GIVEN, schedule)
    for mode, text in enumerate((*texts, write_solution(GIVEN, schedule)), 1):
        yield from (bytes([mode]) + text.encode(code) for code in ("utf-8", "utf-16", "cp1252"))
