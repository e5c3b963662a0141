"""The statements of a certificate to kernel objects."""

import re

from certcheck.formats.assertions import Assertions
from certcheck.formats.document import MAX_RUNS, MAX_TRAINS, Document, OtherInstanceError
from certcheck.formats.grammar import WORD, name_of, statements
from certcheck.formats.text import Text, near_miss
from certcheck.formats.writer import quoted, train_line
from certcheck.kernel.claims import Claim
from certcheck.kernel.eager import expand
from certcheck.kernel.model import MAX_STEP, IllFormedError, Instance, Run, Schedule, Train
from certcheck.kernel.verdict import Certificate
from certcheck.results.outcomes import Excerpt, MalformedError, Problem

_NUMBERS = re.compile("[0-9]+").findall
_RUNS = re.compile(r"([0-9]+)(?:\s*\.\.\s*([0-9]+))?").findall


def read_certificate(text: Text, given: Instance | None) -> Document:
    """Read a certificate. `given` is the authoritative instance, if there is one."""
    for mark, most, things in (("->", MAX_TRAINS, "trains"), (",", MAX_RUNS, "runs")):
        if text.text.count(mark) > most:  # counted before parsing, so that the refusal is quick
            raise text.error("limit", f"there are over {most:,} {things}")
    return _Reader(text).read(given)


class _Reader:
    def __init__(self, text: Text) -> None:
        self.text, self.assertions = text, Assertions(text)
        self.once: dict[str, int] = {}  # the lines of `stations` and `schedule eager`
        self.last_station = 0
        self.trains: list[Train] = []
        self.train_lines: list[int] = []
        self.moves: dict[str, tuple[int, tuple[Run, ...]]] = {}  # with their lines
        self.enters: dict[str, tuple[int, tuple[Run, ...]]] = {}

    def read(self, given: Instance | None) -> Document:
        for token in statements(self.text)[1:-1]:
            kind, statement, line = token.type, token.value, token.line or 0
            if kind in ("INTERNAL", "EXTERNAL"):
                self._train(*self._named(statement, line), kind == "EXTERNAL", line)
            elif kind in ("MOVE", "ENTER"):
                steps = self.moves if kind == "MOVE" else self.enters
                self._steps(*self._named(statement, line), steps, line)
            elif kind in ("STATIONS", "EAGER"):
                self._setting(kind, statement, line)
            else:
                self.assertions.add(kind, statement, line)
        instance = self._instance(given)
        schedule, entries = self._schedule(instance)
        claims = self.assertions.claims
        for line, claim in claims.items():
            if schedule is None and not (isinstance(claim, Claim) and claim.about == "best"):
                why = "this claim is about the schedule given, but there is none"
                raise self.text.error("claim", why, line, hint="'claim best' needs no schedule")
        evidence, evidence_lines = self.assertions.evidence()
        certificate = Certificate(instance, schedule, tuple(claims.values()), evidence)
        declared = dict(zip((train.name for train in self.trains), self.train_lines, strict=True))

        def locate(i: int, _time: int) -> Excerpt | None:
            name = instance.trains[i].name
            said = self.moves.get(name) or self.enters.get(name)
            line = said[0] if said else declared.get(name) or self.once.get("EAGER")
            return self.text.excerpt(line) if line else None

        return Document(self.text, certificate, locate, entries, tuple(claims), evidence_lines)

    def _named(self, statement: str, line: int) -> tuple[str, str]:
        """The name after the keyword, and the rest of the statement."""
        _, word, rest = statement.split(None, 2)
        if word[0] == '"':
            match = next(WORD.finditer(statement, statement.index('"')))
            word, rest = match[0], statement[match.end() :]
        return name_of(word, self.text, line), rest.partition("#")[0]

    def _setting(self, kind: str, statement: str, line: int) -> None:
        if (earlier := self.once.setdefault(kind, line)) != line:
            why = f"'{statement.split()[0]}' is given twice, on lines {earlier} and {line}"
            raise self.text.error("duplicate", why, line, also=[earlier])
        if kind == "STATIONS":
            self.last_station = int(_NUMBERS(statement)[1])

    def _train(self, name: str, rest: str, external: bool, line: int) -> None:
        origin, destination = _NUMBERS(rest)
        self.trains.append(Train(name, int(origin), int(destination), external))
        self.train_lines.append(line)

    def _steps(
        self, name: str, rest: str, steps: dict[str, tuple[int, tuple[Run, ...]]], line: int
    ) -> None:
        if name in steps:
            why = f"{quoted(name)} has its steps twice, on lines {steps[name][0]} and {line}"
            raise self.text.error("duplicate", why, line, also=[steps[name][0]])
        runs: list[Run] = []
        time = 0
        for position, (left, right) in enumerate(_RUNS(rest)):
            first = int(left)
            last = int(right) if right else first
            if not time < first <= last <= MAX_STEP:
                raise self._bad_run(rest, line, position, time, (first, last))
            if first == time + 1 and runs:
                first = runs.pop()[0]
            runs.append((first, last))
            time = last
        steps[name] = (line, tuple(runs))

    def _bad_run(self, rest: str, line: int, position: int, time: int, run: Run) -> MalformedError:
        first, last = run
        tail = rest.split(",", position)[-1].strip()
        column = self.text.lines[line - 1].rfind(tail) + 1
        if last > MAX_STEP:
            return self.text.error("limit", f"found a step past {MAX_STEP:,}", line, column)
        if first <= time:
            why = f"found step {first}, expected one after {time}: steps increase, from 1"
        else:
            why = f"found the run {first}..{last}, expected its first step before its last"
        return self.text.error("steps", why, line, column)

    def _instance(self, given: Instance | None) -> Instance:
        line = self.once.get("STATIONS")
        if given is None and line is None:
            why = "found no 'stations' line, expected one such as 'stations 0..4'"
            hint = None if self.trains else "for a submission without its instance, give --instance"
            raise self.text.error("instance", why, (self.train_lines or [1])[0], hint=hint)
        last = given.last_station if given and line is None else self.last_station
        try:
            own = Instance(last, tuple(self.trains))
        except IllFormedError as error:
            lines = [self.train_lines[i] for i in error.trains] or [line or 1]
            where = f" (lines {lines[0]} and {lines[1]})" if len(lines) > 1 else ""
            raise self.text.error("instance", f"{error}{where}", lines[-1], also=lines) from None
        if given is not None:
            self._compare(own, given, line)
        return given or own

    def _compare(self, own: Instance, given: Instance, line: int | None) -> None:
        wanted = {train.name: train for train in given.trains}
        odd = next((i for i, t in enumerate(own.trains) if wanted.get(t.name) != t), None)
        names: tuple[str, ...] = ()
        if own.last_station != given.last_station:
            why = f"the instance has stations 0..{given.last_station}, not 0..{own.last_station}"
        elif odd is not None:
            line, names = self.train_lines[odd], (own.trains[odd].name,)
            true = wanted.get(names[0])
            has = f"'{train_line(true)}'" if true else f"no train {quoted(names[0])}"
            why = f"the instance has {has}"
        elif 0 < len(own.trains) < len(given.trains):
            line, names = self.train_lines[0], (min(wanted.keys() - {t.name for t in own.trains}),)
            why = f"the instance also has '{train_line(wanted[names[0]])}'"
        else:
            return
        shown = (self.text.excerpt(line),) if line else ()
        why = f"this file embeds a different instance: {why}"
        raise OtherInstanceError(
            Problem("instance", why, self.text.name, line, trains=names, excerpts=shown)
        )

    def _schedule(self, instance: Instance) -> tuple[Schedule | None, dict[int, int] | None]:
        eager = self.once.get("EAGER")
        if self.moves and (eager or self.enters):
            short = eager or min(self.enters.values())[0]
            why = "found 'move' beside the short form, expected one form of schedule"
            raise self.text.error("schedule", why, min(self.moves.values())[0], also=[short])
        if self.enters and not eager:
            why = "found 'enter', expected the line 'schedule eager' with it"
            raise self.text.error("schedule", why, min(self.enters.values())[0])
        index = {train.name: i for i, train in enumerate(instance.trains)}
        for name, (line, _) in (self.moves or self.enters).items():
            if name not in index:
                source = self.text.lines[line - 1]
                column = len(source) - len(source.split(None, 1)[1]) + 1
                why = f"found {quoted(name)}, expected a train of the instance"
                raise self.text.error("train", why, line, column, hint=near_miss(name, index))
        if self.moves:
            return tuple(self.moves.get(name, (0, ()))[1] for name in index), None
        if not eager:
            return (() if not index and self.assertions.claims else None), None
        entries = {index[name]: runs[0][0] for name, (_, runs) in self.enters.items()}
        try:
            return expand(instance, entries), entries
        except IllFormedError as error:
            lines = [self.enters[instance.trains[i].name][0] for i in error.trains]
            rule = "schedule" if lines else "limit"
            raise self.text.error(rule, str(error), (lines or [eager])[0]) from None
