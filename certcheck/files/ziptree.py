"""The members of a zip as nodes, zips in it included."""

import posixpath
from collections import Counter
from dataclasses import dataclass, field, replace
from zipfile import ZipInfo

from certcheck.files import archives, skipping
from certcheck.files.archives import Allowance, Archives, OverdrawnError
from certcheck.files.inputs import File, gunzipped, is_zip
from certcheck.files.nodes import Kind, Member, Node
from certcheck.files.zipnames import names_of
from certcheck.outcomes import MalformedError, Problem, Rule

_MOST_FOLDERS = archives.MAX_MEMBERS


@dataclass
class _Folder:
    """A folder that names in a zip imply: its subfolders, and its files' positions by name."""

    folders: dict[str, "_Folder"] = field(default_factory=dict)
    files: dict[str, int] = field(default_factory=dict)


@dataclass
class _Zip:
    """A zip that is being listed."""

    node: Node
    members: list[ZipInfo]
    refusals: dict[int, Problem]
    allowance: Allowance | None


class ZipTree:
    """Lists zips, and reads their members."""

    def __init__(self, encoding: str | None, skipped: skipping.Skipped) -> None:
        self.encoding, self.skipped = encoding, skipped
        self.archives = Archives()

    def read(self, member: Member, name: str) -> File:
        """The member's content, with gzip undone."""
        return gunzipped(File(name, self.archives.unpack(member, name)), member.packed)

    def listed(self, file: Node, allowance: Allowance | None = None) -> Node:
        """The node of a file that starts as a zip does. A workbook stays as it is."""
        node = file._replace(kind=Kind.ZIP)
        if archives.nesting(node.source) > archives.MAX_NESTING:
            return node.refused(Rule.LIMIT, f"zips are nested over {archives.MAX_NESTING} deep")
        try:
            members = self.archives.members(node.source, node.name)
            if archives.is_office_document(members):
                return file
            return self._filled(_Zip(node, members, archives.refusals(members), allowance))
        except MalformedError as error:
            return node._replace(problem=error.problem)
        except MemoryError:
            return node.refused(Rule.UNDECIDED, "memory ran out")
        except OverdrawnError as error:
            if error.allowance is not allowance:
                raise
            return node.refused(Rule.LIMIT, str(error))

    def _filled(self, archive: _Zip) -> Node:
        if archive.allowance:
            sizes = (
                m.file_size for n, m in enumerate(archive.members) if n not in archive.refusals
            )
            archive.allowance.spend(sum(sizes), len(archive.members))
        paths, guessed = names_of(archive.members, self.encoding)
        if guessed:
            why = f"its names are not Unicode: read as {guessed}; --encoding chooses another"
            self.skipped.guesses.append(f"{archive.node.name}: {why}")
        node = self._folder(archive, archive.node, _arranged(paths, archive))
        return node if node.children else node.refused(Rule.EMPTY, "the zip has no files to check")

    def _folder(self, archive: _Zip, node: Node, folder: _Folder) -> Node:
        children = []
        for part in sorted({*folder.folders, *folder.files}):
            child = Node(f"{node.name}/{part}", (*node.parts, part))
            if why := skipping.why_skipped(part, folder.files):
                self.skipped.add(why, child.name)
                continue
            if part in folder.files and (file := self._file(archive, child, folder.files[part])):
                children.append(file)
            if part in folder.folders:
                child = child._replace(kind=Kind.FOLDER)
                children.append(self._folder(archive, child, folder.folders[part]))
        if not children and node.kind is Kind.FOLDER:
            self.skipped.add(skipping.EMPTY, node.name)
        return node._replace(children=tuple(children))

    def _file(self, archive: _Zip, node: Node, position: int) -> Node | None:
        member = Member(archive.node.source, position, archive.members[position].compress_size)
        node = node._replace(source=member)
        if position in archive.refusals:
            return node._replace(problem=replace(archive.refusals[position], file=node.name))
        try:
            head = self.archives.unpack(member, node.name, skipping.HEAD)
        except MalformedError as error:
            return node._replace(problem=error.problem)
        if skipping.is_report(head):
            self.skipped.add(skipping.REPORT, node.name)
            return None
        if is_zip(node.name, head):
            return self.listed(node, Allowance(member.packed, archive.allowance))
        return node


def _arranged(paths: list[list[str]], archive: _Zip) -> _Folder:
    """The folders. Of members with one name, the later ones are numbered, so that none is lost."""
    top, made = _Folder(), 0
    copies: Counter[tuple[str, ...]] = Counter()
    for position, (*parts, name) in enumerate(paths):
        folder = top
        for part in parts:
            if part not in folder.folders:
                folder.folders[part] = _Folder()
                made += 1
            folder = folder.folders[part]
        if made > _MOST_FOLDERS:
            why = f"the zip has over {_MOST_FOLDERS:,} folders"
            raise MalformedError(Problem(Rule.LIMIT, why, archive.node.name))
        if not name and not archive.members[position].file_size:
            continue
        free = name = name or "(no name)"
        stem, suffix = posixpath.splitext(name)
        while free in folder.files:
            copies[*parts, name] += 1
            free = f"{stem} ({copies[*parts, name] + 1}){suffix}"
        folder.files[free] = position
    if archive.allowance:
        archive.allowance.spend(0, made)
    return top
