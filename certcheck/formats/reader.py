"""A certificate's statements, held against each other and against the instance given."""

from certcheck.formats import fastpath
from certcheck.formats.document import MAX_RUNS, MAX_TRAINS, Document, OtherInstanceError
from certcheck.formats.statements import Statements, Steps
from certcheck.formats.text import GIVE_INSTANCE, Text, near_miss
from certcheck.formats.writer import quoted, train_line
from certcheck.kernel.claims import Claim
from certcheck.kernel.eager import expand
from certcheck.kernel.model import IllFormedError, Instance, Runs
from certcheck.kernel.verdict import Certificate
from certcheck.outcomes import Excerpt, Problem, Rule


def read_statements(text: Text) -> Statements:
    """What a certificate says. It is well formed, but may not yet make sense."""
    for mark, most, things in (("->", MAX_TRAINS, "trains"), (",", MAX_RUNS, "runs")):
        if text.text.count(mark) > most:  # counted before parsing, so that the refusal is quick
            raise text.error(Rule.LIMIT, f"there are over {most:,} {things}")
    text.limit_lines()
    said = Statements(text)
    if (rest := fastpath.read(said)) is not None:
        from certcheck.formats.grammar import parse

        parse(rest, said)
    return said


def read_certificate(text: Text, given: Instance | None) -> Document:
    """Read a certificate. `given` is the authoritative instance, if there is one."""
    said = read_statements(text)
    instance = _instance(said, given)
    _check_form(said)
    _check_names(said, instance)
    entries = _entries(said, instance)
    schedule = _listed(said, instance) if entries is None else _expanded(said, instance, entries)
    if schedule is None:
        _check_claims_need_none(said)
    placed = said.evidence()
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
    declared = zip(said.trains, said.train_lines, strict=True)
    return next((line for train, line in declared if train.name == name), said.eager_line)


def _instance(said: Statements, given: Instance | None) -> Instance:
    if said.stations_line:
        last_station = said.last_station
    elif given:
        last_station = given.last_station
    else:
        why = "found no 'stations' line, expected one such as 'stations 0..4'"
        if said.trains:
            raise said.text.error(Rule.INSTANCE, why, said.train_lines[0])
        hint = f"for a submission without its instance, {GIVE_INSTANCE}"
        raise said.text.error(Rule.INSTANCE, why, 1, hint=hint)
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

    def differs(why: str, line: int | None, *names: str) -> OtherInstanceError:
        shown = (said.text.excerpt(line),) if line else ()
        why = f"this file embeds a different instance: the instance {why}"
        problem = Problem(Rule.INSTANCE, why, said.text.name, line, trains=names, excerpts=shown)
        return OtherInstanceError(problem)

    if own.last_station != given.last_station:
        why = f"has stations 0..{given.last_station}, not 0..{own.last_station}"
        raise differs(why, said.stations_line)
    if not own.trains:
        return
    unseen = {train.name: train for train in given.trains}
    for train, line in zip(own.trains, said.train_lines, strict=True):
        if (true := unseen.pop(train.name, None)) is None:
            raise differs(f"has no train {quoted(train.name)}", line, train.name)
        if true != train:
            raise differs(f"has '{train_line(true)}'", line, train.name)
    if unseen:
        name = min(unseen)
        raise differs(f"also has '{train_line(unseen[name])}'", said.train_lines[0], name)


def _first_line(steps: dict[str, Steps]) -> int:
    return min(each.line for each in steps.values())


def _check_form(said: Statements) -> None:
    if said.moves and (said.eager_line or said.enters):
        short = said.eager_line or _first_line(said.enters)
        why = "found 'move' beside the short form, expected one form of schedule"
        raise said.text.error(Rule.SCHEDULE, why, _first_line(said.moves), also=[short])
    if said.enters and not said.eager_line:
        why = "found 'enter', expected the line 'schedule eager' with it"
        raise said.text.error(Rule.SCHEDULE, why, _first_line(said.enters))


def _check_names(said: Statements, instance: Instance) -> None:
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


def _listed(said: Statements, instance: Instance) -> Runs | None:
    """The schedule in the long form. Without trains, a file with a claim has the empty one."""
    if not said.moves:
        return () if said.claims and not instance.trains else None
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
        if not (isinstance(claim, Claim) and claim.about == "best"):
            why = "this claim is about the schedule given, but there is none"
            raise said.text.error(Rule.CLAIM, why, line, hint="'claim best' needs no schedule")
