"""A certificate's statements, held against each other and against the instance given."""

from itertools import chain

from certcheck.formats import fastpath
from certcheck.formats.assertions import Placed
from certcheck.formats.document import MAX_RUNS, MAX_TRAINS, Document, NoInstanceError
from certcheck.formats.network_reader import network_of, timings_of
from certcheck.formats.statements import Statements, Steps
from certcheck.formats.text import Text
from certcheck.formats.writer import declaration, quoted
from certcheck.kernel.claims import Claim, Optimal
from certcheck.kernel.eager import expand
from certcheck.kernel.evidence import Evidence
from certcheck.kernel.model import MAX_STEP, IllFormedError, Instance, Runs
from certcheck.kernel.network import Network, Timings
from certcheck.kernel.verdict import Certificate
from certcheck.messages import near_miss
from certcheck.outcomes import Excerpt, Rule


def read_statements(text: Text) -> Statements:
    """What a certificate says. It is well formed, but may not yet make sense."""
    for mark, most, things in (("->", MAX_TRAINS, "trains or arrows"), (",", MAX_RUNS, "runs")):
        if text.text.count(mark) > most:  # counted before parsing, so that the refusal is quick
            raise text.error(Rule.LIMIT, f"there are over {most:,} {things}")
    text.limit_lines()
    said = Statements(text)
    if (rest := fastpath.read(said)) is not None:
        from certcheck.formats.grammar import parse

        parse(rest, said)
    return said


def read_certificate(text: Text, given: Instance | Network | None) -> Document:
    """Read a certificate. `given` is the authoritative instance, if there is one."""
    said = read_statements(text)
    instance = _instance(said, given)
    _check_form(said, instance)
    _check_names(said, instance)
    entries = _entries(said, instance) if isinstance(instance, Instance) else None
    schedule: Runs | Timings | None
    if entries is not None and isinstance(instance, Instance):
        schedule = _expanded(said, instance, entries)
    elif not said.moves:  # without trains, a file with a claim has the empty schedule
        schedule = () if said.claims and not instance.trains else None
    elif isinstance(instance, Instance):
        schedule = _listed(said, instance)
    else:
        schedule = timings_of(said, instance)
    if schedule is None:
        _check_claims_need_none(said)
    placed = said.evidence()
    _check_evidence_fits(said, placed, instance)
    evidence = tuple(piece.evidence for piece in placed)
    certificate = Certificate(instance, schedule, tuple(said.claims.values()), evidence)

    def locate(i: int, _time: int) -> Excerpt | None:
        line = _line_of(said, instance.trains[i].name)
        return text.excerpt(line) if line else None

    evidence_lines = tuple(piece.lines for piece in placed)
    return Document(text, certificate, locate, entries, tuple(said.claims), evidence_lines)


def _line_of(said: Statements, name: str) -> int | None:
    """The line of a train's steps, or else of the train, or else of the eager schedule."""
    if steps := said.moves.get(name) or said.enters.get(name):
        return steps.line
    declared = chain(
        zip(said.train_lines, said.trains, strict=True), said.network["trains"].items()
    )
    return next((line for line, train in declared if train.name == name), said.eager_line)


def _instance(said: Statements, given: Instance | Network | None) -> Instance | Network:
    of_incomb = [line for line in (said.stations_line, *said.train_lines[:1]) if line]
    of_network = [min(records) for records in said.network.values() if records]
    if of_incomb and of_network:
        why = "found lines of an in-comb and of a network, expected one kind of instance"
        hint = "an in-comb has 'stations', 'internal' and 'external'; a network the others"
        first, second = sorted((min(of_incomb), min(of_network)))
        raise said.text.error(Rule.INSTANCE, why, second, hint=hint, also=[first])
    if isinstance(given, Network):
        if of_incomb:
            raise said.other_instance("is a network", min(of_incomb))
        return network_of(said, given)
    if of_network and given:
        raise said.other_instance("is an in-comb", min(of_network))
    return network_of(said, None) if of_network else _incomb(said, given)


def _incomb(said: Statements, given: Instance | None) -> Instance:
    if said.stations_line:
        last_station = said.last_station
    elif given:
        last_station = given.last_station
    else:
        why = "found no 'stations' line, expected one such as 'stations 0..4'"
        if said.trains:
            raise said.text.error(Rule.INSTANCE, why, said.train_lines[0])
        hint = "for a submission without its instance"
        raise NoInstanceError(said.text.error(Rule.INSTANCE, why, 1, hint=hint).problem)
    try:
        own = Instance(last_station, tuple(said.trains))
    except IllFormedError as error:
        lines = [said.train_lines[i] for i in error.trains] or [said.stations_line or 1]
        where = f" (lines {lines[0]} and {lines[1]})" if len(lines) > 1 else ""
        raise said.text.error(Rule.INSTANCE, f"{error}{where}", lines[-1], also=lines) from None
    if given is None:
        return own
    _compare(said, own, given)
    return given


def _compare(said: Statements, own: Instance, given: Instance) -> None:
    """A file may leave out all of the trains, or give them all, in any order."""
    if own.last_station != given.last_station:
        why = f"has stations 0..{given.last_station}, not 0..{own.last_station}"
        raise said.other_instance(why, said.stations_line)
    if not own.trains:
        return
    unseen = {train.name: train for train in given.trains}
    for train, line in zip(own.trains, said.train_lines, strict=True):
        if (true := unseen.pop(train.name, None)) is None:
            raise said.other_instance(f"has no train {quoted(train.name)}", line, train.name)
        if true != train:
            raise said.other_instance(f"has '{declaration(true)}'", line, train.name)
    if unseen:
        name = min(unseen)
        raise said.other_instance(
            f"also has '{declaration(unseen[name])}'", said.train_lines[0], name
        )


def _first_line(steps: dict[str, Steps]) -> int:
    return min(each.line for each in steps.values())


def _check_form(said: Statements, instance: Instance | Network) -> None:
    if isinstance(instance, Network) and (said.eager_line or said.enters):
        why = "found the short form, which only an in-comb has; expected 'move' lines"
        raise said.text.error(Rule.SCHEDULE, why, said.eager_line or _first_line(said.enters))
    if said.moves and (said.eager_line or said.enters):
        short = said.eager_line or _first_line(said.enters)
        why = "found 'move' beside the short form, expected one form of schedule"
        raise said.text.error(Rule.SCHEDULE, why, _first_line(said.moves), also=[short])
    if said.enters and not said.eager_line:
        why = "found 'enter', expected the line 'schedule eager' with it"
        raise said.text.error(Rule.SCHEDULE, why, _first_line(said.enters))


def _check_names(said: Statements, instance: Instance | Network) -> None:
    known = dict.fromkeys(train.name for train in instance.trains)
    for name, steps in (said.moves or said.enters).items():
        if name not in known:
            written = said.text.line(steps.line)
            _keyword, from_the_name = written.split(None, 1)
            column = len(written) - len(from_the_name) + 1
            why = f"found {quoted(name)}, expected a train of the instance"
            raise said.text.error(Rule.TRAIN, why, steps.line, column, hint=near_miss(name, known))


def _entries(said: Statements, instance: Instance) -> dict[int, int] | None:
    """The step of each entry, by the train's position, if the schedule is in the short form."""
    if not said.eager_line:
        return None
    position = {train.name: i for i, train in enumerate(instance.trains)}
    return {position[name]: step for name, (_, [(step, _)]) in said.enters.items()}


def _listed(said: Statements, instance: Instance) -> Runs:
    """The schedule in the long form."""
    for line, runs in said.moves.values():
        if runs[-1][1] > MAX_STEP:  # which the format allows, for the sake of networks
            raise said.text.error(Rule.LIMIT, f"found a step past {MAX_STEP:,}", line)
    unmoved = Steps(0, ())
    return tuple(said.moves.get(train.name, unmoved).runs for train in instance.trains)


def _expanded(said: Statements, instance: Instance, entries: dict[int, int]) -> Runs:
    try:
        return expand(instance, entries)
    except IllFormedError as error:
        if not error.trains:
            raise said.text.error(Rule.LIMIT, str(error), said.eager_line) from None
        line = said.enters[instance.trains[error.trains[0]].name].line
        raise said.text.error(Rule.SCHEDULE, str(error), line) from None


def _check_claims_need_none(said: Statements) -> None:
    for line, claim in said.claims.items():
        if isinstance(claim, Optimal) or (isinstance(claim, Claim) and claim.about != "best"):
            why = "this claim is about the schedule given, but there is none"
            raise said.text.error(Rule.CLAIM, why, line, hint="'claim best' needs no schedule")


def _check_evidence_fits(
    said: Statements, placed: list[Placed], instance: Instance | Network
) -> None:
    """An in-comb's arguments fail where a station holds two trains, or a link takes longer."""
    model = "an in-comb" if isinstance(instance, Instance) else "a network"
    for evidence, lines in placed:
        if isinstance(evidence, Evidence) != isinstance(instance, Instance):
            why = f"this kind of evidence proves nothing about {model}"
            hint = "'certcheck solve --evidence' writes the right kind"
            raise said.text.error(Rule.EVIDENCE, why, lines[None], hint=hint)
