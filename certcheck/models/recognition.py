"""What a file shows of the instance that it was written for, whatever else is wrong with it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from enum import IntEnum
from functools import cached_property

from certcheck.files.inputs import File
from certcheck.formats.document import Format
from certcheck.formats.spelling import WordError, name_of
from certcheck.formats.text import Text
from certcheck.kernel.model import Instance
from certcheck.kernel.network import Network
from certcheck.models.reading import (
    ROW_OF_NUMBERS,
    format_of,
    read_text,
    starts_as_certificate,
    text_of,
)
from certcheck.models.registry import AnyInstance, model_of
from certcheck.outcomes import MalformedError

_LINE = r"(?im)^[^\S\n]*+"
_DECLARATION = re.compile(_LINE + r"(?:certcheck|stations?|internal|external|link|train)\b.*\n")
_MOVE = re.compile(_LINE + r'(?:move|enter)[^\S\n]++("(?:[^"\\\n]|\\.)*+"|\S++)')
_WORK = re.compile(_LINE + r"(?:move|enter|schedule|claim)\b")
_KEY = re.compile(r'"(?:objective|last_station|links)"\s*+:')
_SCHEDULES = re.compile(r"(?i)\.(?:cert|[ct]sv|json|xls[xmb]?|ods|zip|rar|7z|tar|tgz)(?:\.gz)?\Z")
_PLAIN = re.compile(r"(?i)(?:\.txt|\.dat|\.sol|(?:\A|[/\\])[^./\\]*)(?:\.gz)?\Z")
_PROGRAMS = re.compile(
    r"(?i)\.(?:py[cz]?|ipynb|[ch](?:pp|c|s)?|java|kt|[jt]s|r|m|jl|rs|go|sh|mzn|html?|tex|pdf)\Z"
)
_KEY_OF_A_SCHEDULE = re.compile(r'(?i)"(?:events|trains?|arrivals?|moves?|times?)"|":\s*+\[\s*+\d')


class Fit(IntEnum):
    """Which of an instance's trains a file moves. One that also moves another has no fit."""

    NONE = 0
    SOME = 1
    ALL = 2


class InstanceClues:
    """What an instance's file shows without being loaded, which is slow for a DISPLIB problem."""

    def __init__(self, read: Callable[[], File]) -> None:
        self._read = read

    @cached_property
    def exits(self) -> Sequence[int] | None:
        """For a DISPLIB problem, the last operation of each train."""
        from certcheck.formats.displib.records import exits

        with suppress(MalformedError):
            return exits(self._read().data)
        return ()


class Clues:
    """Those of one file. Each is worked out once, and only if it is asked for."""

    def __init__(self, file: File, encoding: str | None) -> None:
        self.file, self._encoding = file, encoding

    @cached_property
    def _text(self) -> Text | None:
        with suppress(MalformedError):
            return Text(self.file, self._encoding)
        return None

    @cached_property
    def format(self) -> Format | None:
        """The format that the content or the suffix shows, without an instance to go by."""
        with suppress(MalformedError):
            return format_of(self._text, None) if self._text else None
        return None

    @property
    def is_program(self) -> bool:
        """Whether it is a program or a document, which may well quote a timetable."""
        return bool(_PROGRAMS.search(self.file.name)) and self.format is not Format.CERTIFICATE

    @property
    def is_meant_as_schedule(self) -> bool:
        """Whether its suffix or its content says so. An archive that we cannot open may be."""
        if self._text and self.format is Format.DISPLIB and self._text.text.lstrip()[0] == "{":
            return bool(_KEY_OF_A_SCHEDULE.search(self._text.text))
        if self.format is Format.CERTIFICATE or _SCHEDULES.search(self.file.name):
            return True
        return bool(_PLAIN.search(self.file.name) and (self.format or self._named_in_moves))

    @property
    def starts_with_record(self) -> bool:
        """Whether it is a table that lacks its header."""
        return bool(self._text and ROW_OF_NUMBERS.match(self._text.text))

    @property
    def is_bare_instance(self) -> bool:
        """Whether it holds an instance and no work, as the files of a handout do."""
        if self._text and self.format is Format.DISPLIB:
            text = self._text.text
            return '"events"' not in text and '"trains"' in text and bool(_KEY.search(text))
        return bool(self._text and not _WORK.search(self._text.text) and self.embedded)

    @cached_property
    def embedded(self) -> AnyInstance | None:
        """The instance that a certificate declares."""
        if self._text and self.format is Format.CERTIFICATE:
            lines = _DECLARATION.findall(self._text.text)
            declared = File("", f"{''.join(lines)}end\n".encode())
            with suppress(MalformedError):
                instance = read_text(declared, None, None).certificate.instance
                return instance if instance.trains else None
        return None

    def holds_schedule(self, instance: AnyInstance | None) -> bool:
        """Whether it starts as a certificate or a timetable does, unlike a page of remarks."""
        from certcheck.formats.timetable.reader import header_of

        if self._text is None or starts_as_certificate(self._text):
            return self._text is not None
        header = header_of(self._text, instance)
        return bool(header and header.is_complete and (header.plain_headings or not header.across))

    def fit(self, instance: AnyInstance) -> Fit:
        """By the names of the trains."""
        trains = set(model_of(instance).train_names(instance))
        with suppress(MalformedError):
            if (moved := self._moved(instance)) and moved <= trains:
                return Fit.ALL if moved == trains else Fit.SOME
        return Fit.NONE

    def _moved(self, instance: AnyInstance) -> set[str]:
        if self.format is Format.CERTIFICATE:
            return self._named_in_moves
        text, model = text_of(self.file, instance, self._encoding), model_of(instance)
        kind = format_of(text, instance)
        if kind is Format.TIMETABLE and isinstance(instance, Instance | Network):
            from certcheck.formats.timetable.reader import trains_named

            return trains_named(text, instance)
        schedule = model.read(text, kind or Format.CERTIFICATE, instance).certificate.schedule
        moves = zip(model.train_names(instance), schedule or (), strict=False)
        return {name for name, own in moves if own}

    @cached_property
    def _named_in_moves(self) -> set[str]:
        return set(_names(_MOVE.findall(self._text.text if self._text else "")))

    @cached_property
    def _last_operations(self) -> Mapping[int, int] | None:
        """For a DISPLIB solution, the last operation of each train that it moves."""
        if self.format is not Format.DISPLIB or not self._text:
            return None
        from certcheck.formats.displib.records import last_operations

        return last_operations(self._text)

    @property
    def is_sound(self) -> bool:
        """Whether it is known, without an instance, to be a well-formed schedule of some one."""
        return bool(self._last_operations)

    def fit_unloaded(self, instance: InstanceClues) -> Fit | None:
        """The fit, or None if only `fit` can tell it.

        DISPLIB's trains are only numbered. They are known by the operations that they end in.
        """
        if self._last_operations is None or (exits := instance.exits) is None:
            return None
        return Fit.ALL if exits and self._last_operations == dict(enumerate(exits)) else Fit.NONE


def _names(words: list[str]) -> Iterator[str]:
    for word in words:
        with suppress(WordError):
            yield name_of(word)


def is_same(one: AnyInstance, other: AnyInstance) -> bool:
    """Whether two instances differ at most in the order of their lines."""

    def content(instance: AnyInstance) -> list[object]:
        fields = (getattr(instance, name, ()) for name in ("stations", "links", "trains"))
        return [getattr(instance, "last_station", None), *map(set, fields)]

    return content(one) == content(other)
