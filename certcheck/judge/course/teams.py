"""Who the teams are, and which files each has sent. The judge hears of every doubt."""

import os
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from certcheck.files.names import folded, named_exactly, named_in, originals
from certcheck.files.nodes import Kind, Node
from certcheck.judge.course.platforms import Platform, UploadName, label_of
from certcheck.judge.course.roster import Roster, Student, spellings
from certcheck.judge.course.uploads import Upload, UploadFinder, is_loose
from certcheck.judge.submissions import Submission
from certcheck.messages import listed
from certcheck.outcomes import MalformedError, Problem, Rule

_SAY_WHO = "--roster says who is who"


class Team(NamedTuple):
    """A team, which may have sent nothing, and its row if there is a roster."""

    name: str
    uploads: Sequence[Upload]
    student: Student | None = None

    def files(self) -> Iterator[tuple[Submission, UploadName | None]]:
        """Each file, from the earliest upload on, with the platform's label of that upload."""
        for top, label in sorted(self.uploads, key=_when_sent):
            rest = label.rest if label else ""
            if label and is_loose(top) and not rest:  # the platform's receipt, or a comment
                continue
            for node in _confined(top, top.name):
                path = "/".join(part for part in (rest, *node.parts[len(top.parts) :]) if part)
                yield Submission(node, path or top.parts[-1], self.name), label


def _when_sent(upload: Upload) -> tuple[bool, str]:
    return (upload.label.late, upload.label.time) if upload.label else (False, "")


def _confined(node: Node, home: str) -> Iterator[Node]:
    """The files, but none behind a link out of `home`: a team's page quotes what it leads to."""
    if node.link and not Path(os.path.realpath(node.name)).is_relative_to(os.path.realpath(home)):
        why = "this is a link that leads out of the team's folder, and is not followed"
        yield node.refused(Rule.UNREADABLE, why)
    elif node.kind is Kind.FILE or node.problem:
        yield node
    else:
        for child in node.children:
            yield from _confined(child, home)


def find_teams(
    top: Node, instances: Collection[str], roster: Roster | None = None
) -> tuple[list[Team], list[str]]:
    """The teams, and notes to the judge."""
    if top.problem:
        raise MalformedError(top.problem)
    finder = UploadFinder(instances, roster)
    uploads, notes = list(finder.uploads(top)), finder.notes
    if not uploads:
        why = "found no team, expected a folder or a zip for each"
        hint = "'certcheck check' judges single files"
        raise MalformedError(Problem(Rule.EMPTY, why, top.name, hint=hint))
    if roster:
        return _on_roster(uploads, roster, notes), notes
    teams = _by_sender(uploads)
    return teams, [*notes, *_maybe_split(teams), *_maybe_pooled(teams, instances)]


def _by_sender(uploads: list[Upload]) -> list[Team]:
    """Each has a name of its own. Beside the folder `ada`, the team in `ada.zip` is that."""
    groups: dict[str, list[Upload]] = defaultdict(list)
    for upload in uploads:
        groups[upload.label.team if upload.label else upload.node.name].append(upload)
    names = [_names(group) for group in groups.values()]
    uses = Counter(short for short, _ in names)
    teams: dict[str, Team] = {}
    for (short, full), group in zip(names, groups.values(), strict=True):
        name = short if uses[short] == 1 else full
        while name in teams:
            name += "+"
        teams[name] = Team(name, group)
    return list(teams.values())


def _names(group: list[Upload]) -> tuple[str, str]:
    """A team's name, and a longer one for when another team has that too."""
    node, label = first = group[0]
    if label and not (label.platform is Platform.MOODLE and not label.rest and len(group) == 1):
        return label.team, label.team
    return first.stem, node.parts[-1]


def _maybe_split(teams: list[Team]) -> Iterator[str]:
    """Teams that may be one: their names differ only in spelling, or as a second copy's does."""
    names = {folded(team.name) for team in teams}
    alike: dict[str, list[Team]] = defaultdict(list)
    for team in teams:
        node, label = upload = team.uploads[0]
        if label:
            name = label.name or label.id
        elif node.kind is Kind.ZIP and (as_canvas := label_of(node.parts[-1])):
            name = as_canvas.team
        else:
            name, *earlier = originals(upload.stem)
            name = next((one for one in earlier if one in names), name)
        alike[min(spellings(name), default=name)].append(team)
    for group in alike.values():
        if len(group) > 1 and not all(team.uploads[0].label for team in group):
            yield f"{listed([team.name for team in group])} are a team each; if not, {_SAY_WHO}"


def _maybe_pooled(teams: list[Team], instances: Collection[str]) -> Iterator[str]:
    for team in teams:
        node, label = team.uploads[0]
        if not label and named_exactly(team.name, instances):
            yield f"{node.name} is a team, though it is named as an instance"
        inner = [Upload(child, None).stem for child in node.children if not is_loose(child)]
        inner = [name for name in inner if not named_in(name, instances)]
        if not label and len(inner) > 1 and not any(map(is_loose, node.children)):
            yield f"{listed(inner)} are one team, {team.name}; if not, {_SAY_WHO}"
        on_canvas = [
            node for node, label in team.uploads if label and label.platform is Platform.CANVAS
        ]
        if len(on_canvas) > 1 and not any(map(is_loose, on_canvas)):
            zips = listed([node.parts[-1] for node in on_canvas])
            yield f"{zips} are one team, {team.name}, as Canvas names them; if not, {_SAY_WHO}"


def _on_roster(uploads: list[Upload], roster: Roster, notes: list[str]) -> list[Team]:
    users = [one.label.name for one in uploads if one.label and not one.label.id]
    task = os.path.commonprefix(users)  # noqa: RUF071  (these are no paths)
    task = task[: task.rfind("_") + 1]
    by_number = roster.shares_numbers(one.label._replace(rest="") for one in uploads if one.label)
    sent: dict[str, list[Upload]] = defaultdict(list)
    for upload in uploads:
        students = [] if upload.label else roster.by_folder(upload.stem)
        if not students and (label := upload.label or label_of(upload.node.parts[-1])):
            upload, students = Upload(upload.node, label), roster.by_label(label, task, by_number)
        if len(students) == 1:
            sent[students[0].id].append(upload)
            if upload.label and _is_doubtful(upload.label, students[0], roster, set(users)):
                notes.append(f"{upload.node.name}: counts, but may be a namesake's")
        else:
            rows = (
                f"several rows, {listed([one.id for one in students])}," if students else "no row"
            )
            notes.append(f"{upload.node.name}: counts for nobody: it fits {rows} of the roster")
    return [Team(one.id, _own(one, sent[one.id], notes), one) for one in roster.students]


def _is_doubtful(label: UploadName, student: Student, roster: Roster, users: set[str]) -> bool:
    """Whether the platform's roster has another id, or nothing shows where a username starts."""
    if label.platform is Platform.BLACKBOARD:
        return len(users) == 1 and "_" in label.name[: -len(student.id) - 1]
    is_own = roster.gradebook.numbered and roster.gradebook.platform is label.platform
    return is_own and label.id != student.id


def _own(student: Student, uploads: list[Upload], notes: list[str]) -> list[Upload]:
    """The uploads that fit a row, but for those of a namesake who is not on the roster."""
    accounts = {label.id for _, label in uploads if label and label.id}
    own = []
    for node, label in uploads:
        if label and len(accounts) > 1 and label.id not in ("", student.id):
            why = f"the platform knows several students whose name fits the row {student.id}"
            notes.append(f"{node.name}: counts for nobody: {why}")
            continue
        own.append(Upload(node, label._replace(late=True) if label and student.late else label))
        if label and label.id == student.id and _differ(label.name, student):
            notes.append(f"{node.name}: counts for {student.name} by its id; the names differ")
    return own


def _differ(name: str, student: Student) -> bool:
    return bool(name and student.name) and spellings(name).isdisjoint(spellings(student.name))
