import pytest

from tdvrp.errors import InputError
from tdvrp.text import decode, encoding_called

WESTERN = [
    "HÔTEL CÔTÉ FORÊT",
    "Œuvre d\u2019été à Noël",
    "ÄÖÜ",
    "€ 12",
    "§§ ±±",
    "ÞÓRÐUR",
    "BM",
    "é",
    "OTTO Köln",
    "MZ Süd",
]
OTHERS = ["🥖 → ✓", "ĐƯỜNG NGUYỄN HUỆ", "ŁÓDŹ", "東京都", "القاهرة", "# coding: cp1250 ž"]


def texts(name):
    return [name, f"{name},x\n", f"id;name\n1;{name}\n", "12.5,3\n" * 3000 + f"{name}\n"]


@pytest.mark.parametrize("name", WESTERN + OTHERS)
def test_text_comes_back_whatever_it_looks_like(name):
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-32"] + ["cp1252"] * (name in WESTERN)
    for text in texts(name):
        assert [decode(text.encode(encoding), "f") for encoding in encodings] == [text] * len(
            encodings
        )
        assert decode(f"\ufeff{text}".encode("utf-16-be"), "f") == text


@pytest.mark.parametrize("name", WESTERN + OTHERS)
@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_needs_no_byte_order_mark(name, encoding):
    for text in texts(name)[2:]:
        assert decode(text.encode(encoding), "f") == text


def test_a_stray_byte_may_be_replaced():
    assert decode(b"COMMENT : M\x81ller\n", "f", errors="replace") == "COMMENT : M\ufffdller\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Łódź", "Windows-1250"), ("Київ", "KOI8-U"), ("東京都", "Shift-JIS"), ("crêpe", "UTF-16LE")],
)
def test_a_given_encoding(name, encoding):
    for text in texts(name):
        assert decode(text.encode(encoding), "f", encoding_called(encoding)) == text


def test_unicode_stays_unicode_beside_a_given_encoding():
    assert decode("Łódź".encode(), "f", "cp1250") == "Łódź"


@pytest.mark.parametrize("data", [b"a\x81b", b"\x81\0a" * 9, "a,b\n".encode("utf-16")[:-1]])
def test_what_is_not_text(data):
    with pytest.raises(InputError, match=r"orders\.csv: the file is damaged or is not text"):
        decode(data, "orders.csv")


@pytest.mark.parametrize("name", ["klingon", "base64", "rot13", "unicode_escape", "a\0"])
def test_what_is_not_an_encoding(name):
    with pytest.raises(ValueError, match="is not an encoding"):
        encoding_called(name)
