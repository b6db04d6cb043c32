"""Bytes to text: each encoding that the manual names, in files short enough to mislead a detector."""

import codecs

import pytest
from helpers import PLATE_TEXT
from hypothesis import given, settings
from hypothesis import strategies as st

from platecli.case.source import read_text
from platecli.core.errors import CaseError

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
WORDS = ["Deck", "Süd", "Größe", "Überbau", "Fähre – 3", "„Brücke“", "5 µm", "N/mm²", "20 °C", "Ø 20", "Tromsø"]
LAYOUTS = {
    "title": 'title = "{}"\n' + PLATE_TEXT,
    "last comment": PLATE_TEXT + "# {}\n",
    "banner": "# " + "-" * 70 + "\n# {}\n" + PLATE_TEXT,
    "one row": "name;plate.thickness\n{};12,5\n",
    "empty rows": ";;;;;;;;;;\n" * 4 + "name;plate.thickness\n{};12\n",
    "last row": "name,plate.thickness\n" + "aft,12\n" * 1000 + "{},14\n",
}


@pytest.fixture
def read(tmp_path):
    def saved_and_read(data):
        (tmp_path / "file").write_bytes(data)
        return read_text(tmp_path / "file")

    return saved_and_read


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_text_is_read_as_it_was_saved(read, layout, encoding):
    """With an even and an odd number of bytes, since only the first can be mistaken for UTF-16."""
    for word in WORDS:
        for padding in ("", "\n"):
            text = LAYOUTS[layout].format(word) + padding
            assert read(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("word", ["ÄÖÜ", "€", "Палуба", "甲板", "σ ≤ 235"])
def test_a_byte_order_mark_settles_the_encoding(read, word, encoding):
    text = LAYOUTS["one row"].format(word)
    assert read(("\ufeff" + text).encode(encoding)) == text


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("ending", ["\x1a", "\x00" * 16])
def test_padding_at_the_end_is_dropped(read, ending, encoding):
    text = LAYOUTS["title"].format("Süd")
    assert read((text + ending).encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["cp850", "mac_roman", "cp1251"])
def test_a_comment_in_another_code_page_spoils_only_itself(read, encoding):
    for padding in ("", " "):
        assert read(f"# Brücke Å Палуба{padding}\n{PLATE_TEXT}".encode(encoding, "ignore")).endswith(PLATE_TEXT)


def test_an_empty_file_is_empty_text(read):
    assert read(b"") == ""


def test_a_binary_file_is_refused(read):
    with pytest.raises(CaseError, match="not a text file"):
        read(b"PK\x03\x04\x14\x00\x00\x00\x08\x00" + bytes(range(256)))


@pytest.mark.parametrize(
    ("text", "encoding", "mark"),
    [
        ("name;plate.thickness\nПалуба;12\nПалуба 2;14\n", "utf-8", b""),
        ("name;plate.thickness\n€;12\n", "cp1252", b""),
        (LAYOUTS["title"].format("Süd"), "cp1252", codecs.BOM_UTF8),
    ],
    ids=["Cyrillic near the start", "a lone symbol in a tiny table", "a mark that belies the content"],
)
def test_files_that_mislead_a_detector(read, text, encoding, mark):
    assert read(mark + text.encode(encoding)) == text


@settings(max_examples=300)
@given(st.text(st.characters(codec="utf-8", exclude_characters="\x00\x1a\r\ufeff"), max_size=80))
def test_valid_utf_8_is_always_read_as_such(read, text):
    assert read(text.encode()) == text
