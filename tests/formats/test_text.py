import codecs
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certcheck import Instance, Train, check
from certcheck.files.inputs import File
from certcheck.messages import composed, near_miss
from certcheck.models.load import load
from certcheck.outcomes import MalformedError
from tests.support import BEST, LINE, cert, parse, saved

CLEAN = cert(LINE, BEST).replace(" A ", " Zoë ")
FORMS = {
    "mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.replace(" ", "\xa0").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no final newline": CLEAN.rstrip(),
    "tabs": CLEAN.replace(" ", "\t"),
    "both forms of an accent": CLEAN.replace("ë", unicodedata.normalize("NFD", "ë"), 1),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_reads_as_the_clean_one(form):
    assert parse(FORMS[form]).certificate == parse(CLEAN).certificate


@pytest.mark.parametrize(
    ("name", "page"), [("Łódź", "cp1250"), ("Поезд", "cp1251"), ("電車", "cp932")]
)
def test_the_instance_shows_which_code_page_is_meant(name, page):
    clean = parse(CLEAN.replace("Zoë", name)).certificate
    document = parse(cert(BEST.replace("A", name)).encode(page), clean.instance)
    assert (document.certificate, page in document.text.notes[0]) == (clean, True)


def test_bytes_that_name_different_trains_in_two_code_pages_are_ambiguous():
    instance = parse(cert(LINE.replace("A", "è").replace("B", "č"))).certificate.instance
    content = cert("move è 1\n").encode("cp1252")
    with pytest.raises(MalformedError, match="names different trains in cp"):
        parse(content, instance)
    assert load(File("a", content), instance, "cp1250").certificate.schedule == ((), ((1, 1),))


@pytest.mark.parametrize("page", ["mac-roman", "cp850"])
def test_excels_rarer_code_pages_are_read_if_they_spell_the_names(page):
    clean = parse(CLEAN).certificate
    assert parse(CLEAN.encode(page), clean.instance).certificate == clean


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_nul_bytes_are_named_by_their_line(encoding):
    with pytest.raises(MalformedError, match=r":8:1: unreadable: found a NUL"):
        parse((CLEAN + "\0" * 500).encode(encoding))


@given(st.text("ae\u0301\u0316\u0323\u0344\u0f73\u1100\u1161\u1e69\u212b", max_size=40))
def test_long_runs_of_marks_compose_as_unicode_says(piece):
    for text in (piece * 20, "a" + piece.replace("a", "").replace("e", "") * 20):
        assert composed(text) == unicodedata.normalize("NFC", text)


def test_a_hint_finds_the_nearest_of_many_names():
    names = [f"T{number}" for number in range(10_000)]
    assert near_miss("t4321", names) == near_miss("T4321x", names) == "did you mean 'T4321'?"
    assert near_miss("express", names) is None


@pytest.mark.parametrize("asked", ["cp1250", "utf-16-le", "utf-32-le"])
@pytest.mark.parametrize("saved_as", [None, "utf-8", "utf-16", "utf-16-be"])
def test_an_encoding_is_only_for_the_files_that_need_it(asked, saved_as):
    text = CLEAN.replace("Zoë", "Łódź")
    file, clean = File("a", text.encode(saved_as or asked)), parse(text).certificate
    document = load(file, clean.instance, asked)
    assert (document.certificate, document.text.notes) == (clean, [])
    assert load(file, None, asked).certificate == clean


def test_bytes_that_pass_for_utf_8_are_read_as_asked_if_that_spells_the_names():
    text = CLEAN.replace("Zoë", "学")
    file, clean = File("a", text.encode("gbk")), parse(text).certificate
    assert load(file, clean.instance, "gbk").certificate == clean
    assert load(file, None, "gbk").text.notes == ["read as UTF-8, which it is, and not as gbk"]


@pytest.mark.parametrize("encoding", ["nonsense", "hex"])
def test_an_encoding_that_does_not_exist_is_refused(encoding):
    with pytest.raises(MalformedError, match="no text encoding"):
        load(File("a", cert(LINE).encode()), None, encoding)


def test_an_instance_in_python_may_spell_an_accent_either_way(tmp_path):
    trains = Train(unicodedata.normalize("NFD", "Zoë"), 1, 4), Train("B", 2, 3, external=True)
    result = check(saved(tmp_path / "a.cert", CLEAN), instance=Instance(4, trains))
    assert result.verdict == "verified"


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7\n", "a PDF"),
        (b"a.cert".ljust(257, b"\0") + b"ustar\x0000", "a tar archive"),
        (b"7z\xbc\xaf\x27\x1c\0\4", "a 7z archive"),
        (b"Rar!\x1a\7\1\0", "a RAR archive"),
    ],
)
def test_a_file_that_is_no_text_is_named_for_what_it_is(content, kind):
    with pytest.raises(MalformedError, match=f"this is {kind}"):
        parse(content)
