import gzip
import struct
import tracemalloc
import zipfile
import zlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certcheck.files import archives
from certcheck.files.inputs import MIB, File
from certcheck.files.nodes import Kind
from certcheck.files.tree import Tree
from tests.files.zips import old_zip, patched, zipped

FLAGS, PACKED_SIZE, SIZE = 8, 20, 24  # offsets in a directory entry
ZEROS = bytes(12 * MIB)


def contents(data, **options):
    """Each file's content, or the message that refuses it, by its name."""
    with Tree(**options) as tree:
        files = list(tree.top_of(File("z", data)).files())
        found = [tree.read(node) for node in reversed(files)][::-1]
    assert [node.name for node in files] == [getattr(f, "name", None) or f.file for f in found]
    said = (each.data if isinstance(each, File) else each.message for each in found)
    return dict(zip((node.name for node in files), said, strict=True))


def test_a_platforms_zip():
    inner = zipped({"a.csv.gz": gzip.compress(b"a"), "__MACOSX/._a.csv": b"x", ".DS_Store": b"x"})
    book = zipped({"[Content_Types].xml": b""})
    data = zipped({"all/one.zip": inner, "all/two/b": b"b", "all/three/": b"", "all/book": book})
    assert contents(data) == {
        "z/all/book": book,
        "z/all/one.zip/a.csv.gz": b"a",
        "z/all/two/b": b"b",
    }
    with Tree() as tree:
        [wrapper] = tree.top_of(File("z", data)).children
    kinds = [Kind.FILE, Kind.ZIP, Kind.FOLDER, Kind.FOLDER]
    assert [child.kind for child in wrapper.children] == kinds
    assert next(wrapper.children[1].files()).parts == ("all", "one.zip", "a.csv.gz")
    assert [note[:9] for note in tree.notes()] == ["skipped 2", "skipped 1"]


def test_no_name_climbs_out_or_hides_another():
    names = ["../../a.csv", "/a.csv", "a.csv", "d\\e", "d", "x/" * 5_000 + "deep", "full/"]
    found = contents(zipped([(name, str(n)) for n, name in enumerate(names)]))
    assert sorted(found.values()) == [b"0", b"1", b"2", b"3", b"4", b"5", b"6"]
    assert {"z/a.csv", "z/a (2).csv", "z/a (3).csv", "z/d/e", "z/d"} < set(found)


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Müller.csv", "utf-8"),
        ("Müller José.csv", "cp437"),
        ("Søren João.csv", "cp850"),
        ("Müller José.csv", "cp1252"),
        ("Иванов Пётр.csv", "cp866"),
        ("山田太郎の表.csv", "cp932"),
        ("田中.csv", "cp932"),
        ("김민수.csv", "cp949"),
        ("第一组张伟的作业.csv", "cp936"),
    ],
)
def test_old_names_are_read_as_typed(name, page):
    assert contents(old_zip(name, page, b"a")) == {f"z/{name}": b"a"}


def test_the_encoding_or_the_zip_itself_can_say_how_names_are_read():
    assert contents(old_zip("Νίκος", "cp737", b"a"), encoding="cp737") == {"z/Νίκος": b"a"}
    member = zipfile.ZipInfo("N?kos")
    field = struct.pack("<BI", 1, zlib.crc32(b"N?kos")) + "Νίκος".encode()
    member.extra = struct.pack("<HH", 0x7075, len(field)) + field
    assert contents(zipped([(member, b"a")])) == {"z/Νίκος": b"a"}


def nested(depth, width=1):
    data = zipped({"a": b"a"})
    for _ in range(depth - 1):
        data = zipped({f"{n}.zip": data for n in range(width)})
    return data


def link():
    member = zipfile.ZipInfo("a")
    member.external_attr = 0o120777 << 16
    return zipped([(member, "/etc/passwd")])


BAD = {
    "250 times": lambda: zipped({"a": ZEROS}),
    "250 times its": lambda: gzip.compress(ZEROS),
    "Bad CRC": lambda: patched(zipped({"a": ZEROS}), SIZE, struct.pack("<I", 2_000)),
    "over 4 MiB": lambda: patched(zipped({"a": b"a"}), SIZE, struct.pack("<I", 2**31)),
    "overlap": lambda: patched(zipped({"a": b"a"}), PACKED_SIZE, struct.pack("<I", 2**31)),
    "MiB, the limit for an inner": lambda: zipped({str(n): ZEROS[: 3 * MIB] for n in range(9)}),
    "members, the limit for an inner": lambda: nested(4, width=16),
    "nested over 5": lambda: nested(30),
    "encrypted": lambda: patched(zipped({"a": b"a"}), FLAGS, b"\1"),
    "method 12": lambda: zipped({"a": b"a"}, zipfile.ZIP_BZIP2),
    "symbolic link": link,
    "zip is damaged": lambda: zipped({"a": b"a"})[:-10],
    "gzip file is damaged": lambda: gzip.compress(b"abc")[:-5],
    "no files": lambda: zipped({}),
}


@pytest.mark.parametrize("why", BAD)
def test_a_bad_member_is_refused_cheaply_and_alone(why):
    data = zipped({"bad": BAD[why](), "good": zipped({"a": b"a"})})
    tracemalloc.start()
    found = contents(data)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert found.pop("z/good/a") == b"a"
    [message] = found.values()
    assert (why in message, peak < 16 * MIB) == (True, True), message


def test_a_zip_that_grows_too_much_loses_its_largest_bombs_and_no_real_file(monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED", 10_000)
    real = "".join(f"move T{n} {n}\n" for n in range(2_000)).encode()
    found = contents(zipped({"a": b"a" * 9_000, "b": b"b" * 2_000, "real": real}))
    assert "among its largest" in found["z/a"]
    assert (found["z/b"], found["z/real"]) == (b"b" * 2_000, real)


def test_members_are_counted_whatever_number_is_stated(monkeypatch):
    monkeypatch.setattr(archives, "MAX_MEMBERS", 3)
    data = zipped(dict.fromkeys("abcd", b"a"))
    assert "over 3 members" in contents(data[:-14] + b"\1\0\1\0" + data[-10:])["z"]


SOUND = zipped({"d/a": b"abc" * 9, "é.zip": zipped({"b.gz": gzip.compress(b"b", mtime=0)}, 0)}, 0)


@given(st.dictionaries(st.integers(4, len(SOUND) - 1), st.integers(0, 255), max_size=4))
def test_damage_gives_a_message_or_the_true_content(changes):
    found = contents(bytes(changes.get(at, byte) for at, byte in enumerate(SOUND)))
    assert found
    assert all(isinstance(each, str) or each in (b"abc" * 9, b"b") for each in found.values())
