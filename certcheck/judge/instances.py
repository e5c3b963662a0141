"""Instances by name. Each is read where and when it is needed, and only a few are kept."""

import os
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from certcheck.files.inputs import File, read
from certcheck.files.names import folded, stem_of
from certcheck.files.tree import head_of
from certcheck.formats.document import Document, Format
from certcheck.models.load import load
from certcheck.models.recognition import Clues, Fit, InstanceClues
from certcheck.models.registry import AnyInstance, model_of
from certcheck.outcomes import MalformedError, Problem, Rule

_SUFFIXES = (".cert", ".json", ".gz")  # a file named so is meant as an instance
_MOST_KEPT = 2**20  # bytes of the files whose instances stay in memory, unless one is larger


class Instances:
    """`files` has each instance's file, or its path. `notes` say what else its folder held."""

    def __init__(
        self, files: Mapping[str, str | File], encoding: str | None, notes: Sequence[str] = ()
    ) -> None:
        self.files, self.encoding, self.notes = files, encoding, notes
        self.names = list(files)
        self._kept: dict[str, tuple[AnyInstance, int]] = {}  # with sizes, the last used last
        self._unloaded = {name: InstanceClues(partial(_content, files[name])) for name in files}
        self._formats: dict[str, tuple[Format, ...]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        """A worker gets the files alone."""
        return Instances, (self.files, self.encoding)

    def portable(self) -> "Instances":
        """The same with the files' content, for machines that do not have our disk."""
        files = {name: _content(file) for name, file in self.files.items()}
        return Instances(files, self.encoding, self.notes)

    def document(self, name: str) -> Document:
        """All that an instance's file holds."""
        return load(_content(self.files[name]), None, self.encoding)

    def load(self, name: str) -> AnyInstance:
        """The instance. A bad file raises `MalformedError`."""
        if (kept := self._kept.pop(name, None)) is None:
            file = _content(self.files[name])
            self._make_room(len(file.data))
            kept = load(file, None, self.encoding).certificate.instance, len(file.data)
            self._formats[name] = model_of(kept[0]).formats
        self._kept[name] = kept
        return kept[0]

    def taking(
        self, kind: Format | None, names: Sequence[str]
    ) -> Iterator[tuple[str, AnyInstance]]:
        """Those of the instances for which a file can have this format. No broken one is."""
        kind = kind or Format.TIMETABLE
        for name in names:
            try:
                if name not in self._formats:
                    self.load(name)
                if kind in self._formats[name]:
                    yield name, self.load(name)
            except MalformedError:
                self._formats[name] = ()

    def fit(self, clues: Clues, name: str) -> Fit:
        """Which of an instance's trains a file moves. It is loaded only if need be."""
        if (fit := clues.fit_unloaded(self._unloaded[name])) is not None:
            return fit
        fits = (clues.fit(instance) for _, instance in self.taking(clues.format, [name]))
        return next(fits, Fit.NONE)

    def _make_room(self, size: int) -> None:
        while self._kept and size + sum(kept for _, kept in self._kept.values()) > _MOST_KEPT:
            del self._kept[next(iter(self._kept))]


def _content(file: str | File) -> File:
    return file if isinstance(file, File) else read(file)


def instances_at(path: str, encoding: str | None) -> Instances:
    """An instance file, or those directly in a folder, each named by its stem."""
    if not os.path.isdir(path):  # it may be a pipe, which can be read only once
        return Instances({stem_of(os.path.basename(path)): read(path)}, encoding)
    files: dict[str, str] = {}
    spellings: dict[str, str] = {}
    notes = []
    listed = _listed(path)
    for file in listed:
        name = stem_of(os.path.basename(file))
        if why := _why_skipped(file, listed, encoding):
            notes.append(f"{file}: skipped, since {why}")
        elif (other := spellings.setdefault(folded(name), file)) != file:
            why = f"the instance's name, {name}, is also that of {other}"
            raise MalformedError(Problem(Rule.INSTANCE, why, file, hint="rename one of them"))
        else:
            files[name] = file
    if not files:
        why, hint = "the folder holds no instance file", "the instances come directly in it"
        raise MalformedError(Problem(Rule.EMPTY, why, path, hint=hint))
    return Instances(files, encoding, notes)


def _listed(folder: str) -> list[str]:
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        why = f"cannot list the folder: {error.strerror}"
        raise MalformedError(Problem(Rule.UNREADABLE, why, folder)) from None
    paths = (os.path.join(folder, name) for name in names if not name.startswith("."))
    return [path for path in paths if os.path.isfile(path) or not os.path.exists(path)]


def _why_skipped(file: str, beside: list[str], encoding: str | None) -> str | None:
    """A file that is meant as an instance is not read yet, and never skipped for being broken."""
    if file.endswith(".json") and (cert := f"{file.removesuffix('.json')}.cert") in beside:
        return f"{os.path.basename(cert)} is the instance of that name"
    if file.lower().endswith(_SUFFIXES) or b"certcheck" in head_of(file)[:20].lower():
        return None
    try:
        load(read(file), None, encoding)
    except MalformedError as error:
        return f"it is no instance: {error.problem.message}"
    return None
