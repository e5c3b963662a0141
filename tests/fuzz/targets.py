"""What the fuzzer runs on each input. The simulator is the oracle for "verified"."""

import gzip
import unicodedata
from contextlib import suppress
from functools import cache, lru_cache
from itertools import islice, product
from typing import NamedTuple

from certcheck.cli import records
from certcheck.conjectures.spaces import Cases, subjects
from certcheck.files.inputs import File
from certcheck.files.tree import Tree
from certcheck.formats.displib.export import ExportObjective
from certcheck.formats.displib.incomb_export import write_problem, write_solution
from certcheck.formats.timetable.writer import write_timetable
from certcheck.formats.writer import write_certificate
from certcheck.judge import ranking
from certcheck.judge.claims import settle_without_solver
from certcheck.judge.results import Judged, check_lines
from certcheck.judge.settings import Settings
from certcheck.kernel.arrivals import arriving
from certcheck.kernel.claims import Optimal
from certcheck.kernel.counting import Region, count
from certcheck.kernel.evidence import Arrivals, Count, Evidence, Flow, Weights, flaw
from certcheck.kernel.metrics import Metric, deadlines
from certcheck.kernel.model import MAX_STEP, IllFormedError, Instance, Train
from certcheck.kernel.verdict import Certificate, lower_bounds
from certcheck.messages import printable
from certcheck.models.load import load
from certcheck.models.recognition import Clues
from certcheck.search.answers import Budget
from certcheck.search.incomb.certify import smallest_proof
from certcheck.search.incomb.optimum import minimise
from certcheck.search.incomb.plans import upstream_first
from tests import simulator
from tests.strategies import altered
from tests.support import DATA, TWO, examined
from tests.workbooks import unzipped, zipped

GIVEN = Instance(4, (Train("A", 1, 4), Train("B", 2, 3, True), Train("é", 3, 3, True)))
LAYOUTS = [
    "train,station,arrival,departure\nA,1,,1\nA,2,2,2\nA,3,3,3\nA,4,4,\nB,2,1,1\nB,3,2,\né,3,1,\n",
    'Plan\nTrain ID;Stop;"time\n(step)";note\nA;2;2;x\nA;3;3\nA;4;4\nB;2;1\nB;3;2\né;3;1\n',
    "train 2 3 4\nA 2 3 4\nB 1 2 -\né - 1 -\n",
    "time,A,B,é\n1,1,2,3\n2,2,3,\n3,3,,\n4,4,,\n",
    "time/station,2,3,4\n1,B,é,\n2,A,B,\n3,,A,\n4,,,A\n",
]
optimum = lru_cache(maxsize=100_000)(simulator.optimum)


def small(instance):
    return len(instance.trains) <= 7 and all(train.length <= 6 for train in instance.trains)


def readers(data):
    """The first byte chooses the file's suffix, and whether the instance is given."""
    mode, content = _first_byte(data)
    file = File(("a.cert", "a.cert", "a.csv", "a.json")[mode % 4], content)
    clues = Clues(file, None)
    assert not (clues.is_bare_instance and clues.fit(GIVEN))
    return judged(file, GIVEN if mode % 4 else None)


def _first_byte(data):
    return (data[0] if data else 0), data[1:]


def workbooks(data):
    """The first byte chooses the part of a workbook that the rest replaces, or else the whole."""
    mode, content = _first_byte(data)
    if mode < len(_parts()):
        members, name = _parts()[mode]
        content = zipped(members | {name: content})
    return judged(File("book", content), TWO)


def archives(data):
    """Every file in a zip or a gzip gets its content or a problem."""
    with Tree() as tree:
        top = tree.top_of(File("a.zip", data))
        found = [tree.read(node) for node in top.files()]
        tree.notes()
    files = [each for each in found if isinstance(each, File)]
    for file in files:
        judged(file, GIVEN)
    return "opened" if files else "refused"


def judged(file, instance):
    """The verdict, once its reports are made and the simulator has agreed with it."""
    result = settle_without_solver(examined(Settings(instance), file))
    records.line(result)
    shown = "".join(map(printable, check_lines(result)))
    assert not {"Cc", "Cs", "Zl", "Zp"} & set(map(unicodedata.category, shown))
    ranking.as_junit([Judged(result)])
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
    """Small instances with a best schedule, and evidence of every kind."""
    certificates = []
    for instance, _ in [*subjects(Cases.every(4), range(14_500, 15_000))][::25]:
        for metric in Metric:
            best = minimise(instance, metric, Budget(), evidence=True)
            if piece := best.evidence:
                trains = upstream_first(instance).trains
                due = deadlines(piece.target, trains)
                proof = smallest_proof(dict(zip(trains, due, strict=True)), 8)
                pieces = {piece, piece._replace(argument=proof), *_by_trial(instance, piece.target)}
                for each in pieces:
                    claims = (Optimal(metric),)
                    certificates.append(Certificate(instance, best.schedule, claims, (each,)))
    return sorted((each for each in certificates if small(each.instance)), key=repr)


def _by_trial(instance, target):
    """The first weights, counts at a station and of a region, and flow that the kernel accepts."""
    trains, due = instance.trains, deadlines(target, instance.trains)
    names = [train.name for train in trains if train.external]
    weights = (
        Weights(tuple((weight, (name,)) for weight, name in zip(chosen, names, strict=True)))
        for chosen in product((1, 2), repeat=len(names))
    )
    arrivals = (
        Arrivals(*place, arriving(trains, due, *place))
        for place in product(range(instance.last_station + 1), (1, 2), (1, 2, 3))
    )
    regions = (Region(s, s, 1, 1) for s in range(instance.last_station + 1))
    counts = (Count(region, *count(trains, due, region)) for region in regions)
    flows = (Flow(0, instance.last_station, (time, time)) for time in range(1, 6))
    for arguments in (weights, arrivals, counts, flows):
        pieces = (Evidence(target, argument) for argument in arguments)
        yield from islice((piece for piece in pieces if not flaw(instance, piece)), 1)


class _Group(NamedTuple):
    weight: int
    names: tuple[str, ...]


def _altered_piece(piece, choices):
    """`altered` may shorten a plain tuple, but a weight always has its names."""
    if isinstance(piece.argument, Weights):
        groups = tuple(_Group(*group) for group in piece.argument.groups)
        piece = piece._replace(argument=Weights(groups))
    return altered(piece, choices)


def accepted_and_true(data):
    """The bytes choose a certificate, and changes to its evidence and its instance.

    Returns the bound that the kernel accepts, and the true optimum, if it accepts one.
    """
    choices = Choices(data)
    instance, _, _, (piece,) = choices.choice(proved())
    for _ in range(choices.randrange(6)):
        piece = _altered_piece(piece, choices)
    for _ in range(choices.randrange(4)):
        with suppress(IllFormedError):
            instance = Instance(instance.last_station, altered(instance.trains, choices))
    lower, flaws = lower_bounds(Certificate(instance, evidence=(piece,)))
    return None if flaws else (lower[piece.target.metric], optimum(instance, piece.target.metric))


def evidence(data):
    """No evidence that the kernel accepts proves more than exhaustive search finds."""
    if (both := accepted_and_true(data)) is None:
        return "refused"
    assert both[0] <= both[1]
    return "accepted"


@cache
def seeds(target="readers"):
    """Inputs for a target to start from."""
    makers = {"readers": _texts, "workbooks": _books, "archives": _archives}
    return list(makers[target]()) if target in makers else [bytes(64)]


def _texts():
    schedule = (((2, 4),), ((1, 2),), ((1, 1),))
    yield from (b"\0" + path.read_bytes() for path in sorted(DATA.glob("verdicts/*.cert")))
    yield from (b"\0" + write_certificate(each).encode() for each in proved()[::11])
    texts = write_certificate(Certificate(GIVEN, schedule)), write_timetable(GIVEN, schedule)
    for mode, text in enumerate((*texts, write_solution(GIVEN, schedule)), 1):
        yield from (bytes([mode]) + text.encode(code) for code in ("utf-8", "utf-16", "cp1252"))
    yield from (b"\1" + text.encode() for text in LAYOUTS)
    problem = write_problem(GIVEN, ExportObjective.MAX_DELAY).replace("}, {", "},\n{")
    yield from (b"\0" + text.encode() for text in (problem, problem.replace("station", "block")))
    yield b"\3" + write_solution(GIVEN, schedule, ExportObjective.MAKESPAN).encode()


@cache
def _parts():
    """The parts of a workbook that its library reads, each with all the members of its archive."""
    wanted = {
        "plan.xlsx": ("worksheets/sheet2.xml", "workbook.xml", "sharedStrings.xml", "styles.xml"),
        "plan.ods": ("content.xml",),
    }
    parts = []
    for book, endings in wanted.items():
        members = unzipped((DATA / "workbooks" / book).read_bytes())
        parts += [(members, name) for name in members if name.endswith(endings)]
    return parts


def _books():
    yield from (bytes([mode]) + members[name] for mode, (members, name) in enumerate(_parts()))
    yield from (b"\xff" + path.read_bytes() for path in sorted(DATA.glob("workbooks/plan.*")))


def _archives():
    table = LAYOUTS[0].encode()
    inner = zipped({"é/a.csv": table, "b.csv.gz": gzip.compress(table, mtime=0)})
    yield from (inner, zipped({"team.zip": inner, "__MACOSX/._a": b"", "../c.csv": table}))
