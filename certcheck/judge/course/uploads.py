"""The uploads in a folder or a zip: a folder or a zip for a team, and what a platform has named."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from certcheck.files.names import named_exactly, named_in, stem_of
from certcheck.files.nodes import Kind, Node
from certcheck.judge.course.platforms import Platform, UploadName, is_canvas_download, label_of
from certcheck.judge.course.roster import Roster


class Upload(NamedTuple):
    """A file, a folder or a zip that one team has sent, and what a platform says of it."""

    node: Node
    label: UploadName | None

    @property
    def stem(self) -> str:
        """A folder has no suffix: the team in `J. Smith` is not `J`."""
        name = self.node.parts[-1]
        return name if self.node.kind is Kind.FOLDER else stem_of(name)


def is_loose(node: Node) -> bool:
    """Whether it is no folder and no zip. A team whose zip is none is still a team."""
    return node.kind is Kind.FILE and not node.name.lower().endswith(".zip")


class UploadFinder:
    """Finds the uploads. `notes` say what it has looked into, and what it has left out."""

    def __init__(self, instances: Collection[str], roster: Roster | None) -> None:
        self._instances, self._roster = instances, roster
        self.notes: list[str] = []

    def uploads(self, folder: Node) -> Iterator[Upload]:
        """Those in the folder, in a wrapper around them, and in any download among them."""
        found = self._directly_in(folder)
        names = {upload.node.name for upload in found}
        strays = (child for child in folder.children if child.name not in names)
        self.notes += (f"{stray.name}: not counted: it is in no team" for stray in strays)
        if wrapper := self._wrapper(found):
            if wrapper.kind is Kind.FOLDER and not any(
                one.label for one in self._directly_in(wrapper)
            ):
                self.notes.append(
                    f"{wrapper.name}: taken for a folder of teams, and not for a team"
                )
            yield from self.uploads(wrapper)
            return
        for upload in found:
            if not self._is_named(upload) and self._is_download(upload.node):
                self.notes.append(f"{upload.node.name}: taken for a download, and not for a team")
                yield from self.uploads(upload.node)
            else:
                yield upload

    def _directly_in(self, folder: Node) -> list[Upload]:
        """Canvas's form of name fits teams' zips by chance, so for those it needs support."""
        on_canvas = {
            child.name: label
            for child in folder.children
            if child.kind is not Kind.FOLDER
            and (label := label_of(child.parts[-1]))
            and label.platform is Platform.CANVAS
            and not named_exactly(label.name, self._instances)
        }
        certain = is_canvas_download(on_canvas.values())
        loose = {child.name for child in folder.children if is_loose(child)}
        students = {label.team for name, label in on_canvas.items() if certain or name in loose}
        uploads = []
        for child in folder.children:
            label = on_canvas.get(child.name)
            if not label or label.team not in students:
                label = label_of(child.parts[-1], canvas=False)
            if child.name not in loose or self._is_named(Upload(child, label)):
                uploads.append(Upload(child, label))
        return uploads

    def _is_named(self, upload: Upload) -> bool:
        """Whether a platform or the roster says whose it is."""
        return bool(upload.label or (self._roster and self._roster.by_folder(upload.stem)))

    def _wrapper(self, found: list[Upload]) -> Node | None:
        """The one folder or zip here, if it holds the teams and is not itself the only team."""
        if len(found) != 1 or self._is_named(found[0]):
            return None
        only = found[0].node
        inner = self._directly_in(only)
        teams = [upload for upload in inner if not named_exactly(upload.stem, self._instances)]
        loose = [child.parts[-1] for child in only.children if is_loose(child)]
        if len(teams) == 1 and not self._is_named(teams[0]):
            if any(named_in(name, self._instances) for name in loose):
                return None
            if only.kind is Kind.ZIP and not self._holds_several(inner):  # one folder is its own
                return None
        return only if teams else None

    def _holds_several(self, found: list[Upload]) -> bool:
        if wrapper := self._wrapper(found):
            return self._holds_several(self._directly_in(wrapper))
        return len(found) > 1 or any(map(self._is_named, found))

    def _is_download(self, node: Node) -> bool:
        """Whether at least half of what is in it says whose it is, or so for its one folder."""
        found = self._directly_in(node)
        # A team may well number its own folders 1, 2 and 3.
        named = [one for one in found if self._is_named(one) and len(one.stem) > 2]
        if not named:
            return len(found) == len(node.children) == 1 and self._is_download(found[0].node)
        labels = [one.label for one in named if one.label and one.label.platform is Platform.CANVAS]
        if len(labels) == len(named) and not is_canvas_download(labels):
            return False
        return 2 * len(named) >= len(node.children)
