import codecs
import unicodedata

import pytest

from certcheck.disk.inputs import File
from certcheck.formats.load import load
from certcheck.results.outcomes import MalformedError
from tests.support import BEST, LINE, cert, parse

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
