"""Notes to the judge. None of them changes a mark."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations

from certcheck.judge.course.instances import Reference
from certcheck.judge.course.scoring import Entrant
from certcheck.messages import listed

_MOST_GROUPS, _MOST_NAMED = 100, 20


def same_schedules(entrants: Sequence[Entrant]) -> Iterator[str]:
    """The teams whose schedules are the same on several instances, those with most first."""
    digests = {entrant.team.name: _digests(entrant) for entrant in entrants}
    copies = Counter(schedule for own in digests.values() for schedule in own.items())
    alike = defaultdict(list)
    for team, own in digests.items():
        shared = [schedule for schedule in own.items() if copies[schedule] > 1]
        for pair in combinations(shared, 2):
            alike[pair].append(team)
    groups = {}
    for first, *others in dict.fromkeys(map(tuple, alike.values())):
        if others:
            own = digests[first]
            same = [name for name in own if all(digests[t].get(name) == own[name] for t in others)]
            groups[first, *others] = same
    order = sorted(groups, key=lambda teams: (-len(groups[teams]), len(teams)))
    for teams in order[:_MOST_GROUPS]:
        names, instances = listed(teams, _MOST_NAMED), listed(groups[teams], _MOST_NAMED)
        yield f"{names} have the same schedules on {instances}"
    if unshown := len(order[_MOST_GROUPS:]):
        yield f"{unshown:,} more groups of teams have the same schedules on several instances"


def same_as_reference(
    entrants: Sequence[Entrant], references: Mapping[str, Reference]
) -> Iterator[str]:
    """The teams that have sent the judge's own schedule."""
    teams = defaultdict(list)
    for entrant in entrants:
        own = _digests(entrant)
        if same := tuple(name for name, one in references.items() if own.get(name) == one.digest):
            teams[same].append(entrant.team.name)
    for same, names in teams.items():
        instances = listed(same, _MOST_NAMED)
        yield f"{listed(names, len(names))}: the same schedule as the reference on {instances}"


def _digests(entrant: Entrant) -> dict[str, bytes]:
    counted = entrant.counted.items()
    return {name: sent.feedback.digest for name, sent in counted if sent and sent.feedback.digest}


def attempts(entrants: Sequence[Entrant]) -> Iterator[str]:
    """Late files that count, and which attempts do where a team has made several."""
    for entrant in entrants:
        late, by_time = {}, defaultdict(list)
        for name, sent in entrant.counted.items():
            if sent and sent.label:
                by_time[sent.label.time].append(name)
                if sent.label.late:
                    late[sent.result.file] = f"{sent.result.file}: late, and counted"
        yield from late.values()
        if len({label.time for _, label in entrant.team.uploads if label}) > 1:
            for time, names in sorted(by_time.items()):
                yield f"{entrant.team.name}: the attempt of {time} counts for {listed(names)}"


def unreached(best: Mapping[str, Fraction], references: Mapping[str, Reference]) -> Iterator[str]:
    """Where `--against best` gives full marks to a value that the judge's own schedule beats."""
    for name, reference in references.items():
        if best.get(name, reference.value) > reference.value:
            marks = f"{best[name]} gets full marks, though the reference has {reference.value}"
            yield f"{name}: {marks}; --against reference scores against that"
