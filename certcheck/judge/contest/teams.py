"""Who the teams are, and which files each has sent."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from certcheck.files.nodes import Kind, Node
from certcheck.formats.text import listed
from certcheck.judge.contest.naming import Sent, folded, is_late, named_in, sent_by
from certcheck.outcomes import MalformedError, Problem, Rule


class Submission(NamedTuple):
    """A team's file. `path` is its place in what the team sent, without a platform's additions."""

    team: str
    path: str
    node: Node


class Roster(NamedTuple):
    """The teams, and their files. A team may have none."""

    teams: list[str]
    submissions: list[Submission]
    notes: list[str]


def find_teams(top: Node, instances: Sequence[str]) -> Roster:
    """Each folder or zip is a team, and so are the files that a platform names for one sender."""
    if top.problem:
        raise MalformedError(top.problem)
    strays: list[Node] = []
    while wrapper := _wrapper(top, instances):
        strays += [child for child in top.children if child is not wrapper]
        top = wrapper
    senders = _senders(top)
    strays += [child for child in top.children if child.name not in senders]
    if not senders:
        why = "found no team, expected a folder or a zip for each"
        hint = "'certcheck check' judges single files"
        raise MalformedError(Problem(Rule.EMPTY, why, top.name, hint=hint))
    groups: dict[str, list[Node]] = defaultdict(list)
    for child in top.children:
        if child.name in senders:
            groups[senders[child.name].sender].append(child)
    roster = Roster([], [], [f"{node.name}: not counted: it is in no team" for node in strays])
    roster.notes.extend(_remarks(groups))
    for team, members in zip(_names(groups), groups.values(), strict=True):
        roster.teams.append(team)
        for member in members:
            roster.submissions.extend(_submissions(team, member, senders[member.name]))
    return roster


def _senders(folder: Node) -> dict[str, Sent]:
    """Who sent each thing in the folder that belongs to a team.

    Canvas's pattern is loose enough to fit the names of teams' folders and zips by chance, so it
    counts only for the senders of loose files.
    """
    on_canvas = {_canvas_sender(child) for child in folder.children if _is_loose(child)}
    senders = {}
    for child in folder.children:
        canvas = child.kind is not Kind.FOLDER and _canvas_sender(child) in on_canvas
        if sent := sent_by(child.parts[-1], canvas):
            senders[child.name] = sent
        elif not _is_loose(child):
            senders[child.name] = Sent(child.name, "")
    return senders


def _canvas_sender(node: Node) -> str | None:
    sent = sent_by(node.parts[-1], canvas=True)
    return sent.sender if sent else None


def _remarks(groups: dict[str, list[Node]]) -> Iterator[str]:
    """What Canvas's names suggest, and only the judge can decide."""
    teams = defaultdict(list)
    for members in groups.values():
        yield from (f"{one.name}: late, and counted" for one in members if is_late(one.parts[-1]))
        if members[0].kind is Kind.ZIP and (sender := _canvas_sender(members[0])):
            teams[sender].append(members[0].parts[-1])
    for zips in teams.values():
        if len(zips) > 1:
            yield f"{listed(zips)} are a team each; if one student sent them, put them in a folder"


def _is_loose(node: Node) -> bool:
    """Whether it is no folder and no zip. A team whose zip is none is still a team."""
    return node.kind is Kind.FILE and not node.name.lower().endswith(".zip")


def _wrapper(folder: Node, instances: Sequence[str]) -> Node | None:
    """The one folder or zip here, if it holds the teams and is not itself the only team."""
    senders = _senders(folder)
    if len(senders) != 1:
        return None
    [only] = [child for child in folder.children if child.name in senders]
    if sent_by(only.parts[-1], canvas=False):
        return None
    inner = _senders(only)
    names = {folded(instance) for instance in instances}
    teams = [c for c in only.children if c.name in inner and folded(_stem(c)) not in names]
    loose = [child.parts[-1] for child in only.children if child.name not in inner]
    if len(teams) == 1 and any(named_in(name, instances) for name in loose):
        return None
    if not teams or (only.kind is Kind.ZIP and not _is_download(only, instances)):
        return None
    return only


def _is_download(archive: Node, instances: Sequence[str]) -> bool:
    """Whether a zip holds several teams, or a platform's names. One plain folder is its own."""
    top = archive
    while wrapper := _wrapper(top, instances):
        top = wrapper
    senders = _senders(top)
    return len(senders) > 1 or any(name != sent.sender for name, sent in senders.items())


def _stem(node: Node) -> str:
    """A folder has no suffix: the team in `J. Smith` is not `J`."""
    name = node.parts[-1]
    return os.path.splitext(name)[0] if node.kind is not Kind.FOLDER else name


def _names(groups: dict[str, list[Node]]) -> list[str]:
    """A name of its own for each team. Beside the folder `ada`, the team in `ada.zip` is that."""
    stems, in_full = [], []
    for sender, members in groups.items():
        whole = len(members) == 1 and not _is_loose(members[0])
        stems.append(_stem(members[0]) if whole else sender)
        in_full.append(members[0].parts[-1] if whole else sender)
    uses = Counter(stems)
    names: dict[str, None] = {}
    for stem, full in zip(stems, in_full, strict=True):
        name = stem if uses[stem] == 1 else full
        while name in names:
            name += "+"
        names[name] = None
    return list(names)


def _submissions(team: str, member: Node, sent: Sent) -> Iterator[Submission]:
    if _is_loose(member) and not sent.rest:  # Blackboard's receipt
        return
    for node in _confined(member, member.name):
        below = node.parts[len(member.parts) :]
        path = "/".join(part for part in (sent.rest, *below) if part)
        yield Submission(team, path or member.parts[-1], node)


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
