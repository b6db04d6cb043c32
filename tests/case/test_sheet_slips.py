"""No row of a sheet is dropped, and no cell is read as something that it does not show."""

import zipfile

import pytest
from helpers import ROOT
from openpyxl import Workbook
from pytest import approx

from platecli.case.reader import build_case
from platecli.case.sheet.rows import read_rows
from platecli.case.source import read_source
from platecli.core.errors import CaseError

BASE = read_source(ROOT / "cases" / "trailer-deck.toml")


def csv_rows(tmp_path, text):
    (tmp_path / "zones.csv").write_text(text)
    return read_rows(str(tmp_path / "zones.csv"), BASE.tables)


def workbook(*rows, formats=None, merged=()):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    for area in merged:
        book.active.merge_cells(area)
    return book


def rows_of(tmp_path, book, edits=None):
    """The rows of the workbook, after these replacements in its XML."""
    book.save(tmp_path / "saved.xlsx")
    with zipfile.ZipFile(tmp_path / "saved.xlsx") as saved, zipfile.ZipFile(tmp_path / "zones.xlsx", "w") as edited:
        for name in saved.namelist():
            text = saved.read(name).decode().replace("<v />", "<v/>").replace("<v></v>", "<v/>")
            for old, new in (edits or {}).items():
                text = text.replace(old, new)
            edited.writestr(name, text)
    return read_rows(str(tmp_path / "zones.xlsx"), BASE.tables)


def outcome(row):
    """The row's one value, or the code of its error."""
    return row.errors[0].code if row.errors else next(iter(row.overrides.values()))


@pytest.mark.parametrize(
    ("saved", "settings", "expected"),
    [
        (0, 'fullCalcOnLoad="1"', "bad-value"),
        (3.6, 'calcMode="manual" calcOnSave="0"', "bad-value"),
        (3.6, 'fullCalcOnLoad="1"', 3.6),
        (0, "", 0),
    ],
)
def test_a_formula_counts_only_if_it_was_calculated(tmp_path, saved, settings, expected):
    edits = {"<v/>": f"<v>{saved}</v>", 'fullCalcOnLoad="1"': settings}
    (row,) = rows_of(tmp_path, workbook(["plate.corrosion"], ["=0.3*12"]), edits)
    assert outcome(row) == expected


@pytest.mark.parametrize(
    ("header", "value", "number_format", "expected"),
    [
        ("plate.corrosion", 0.125, "# ?/?", "ambiguous"),
        ("plate.thickness", 2.5, "# ?/16", "ambiguous"),
        ("plate.corrosion [in]", 0.125, "# ??/??", "0.125 in"),
        ("plate.corrosion", 0.125, '# ?/8\\"', '0.125 "'),
        ("plate.thickness", 12, "# ?/?", 12),
        ("plate.corrosion", 0.25, "0%", "25 %"),
        ("plate.gauged", 0.25, "0%", "ambiguous"),
        ("plate.corrosion [mm]", 0.25, "0.00%", "ambiguous"),
        ("trailer.dynamic_factor", 1.3, "0%", approx(1.3)),
        ("trailer.axle_force [kN]", 1.234, "General", "1.2340 kN"),
    ],
)
def test_a_fraction_or_a_percentage_is_not_read_as_millimetres(tmp_path, header, value, number_format, expected):
    (row,) = rows_of(tmp_path, workbook([header], [value], formats={"A2": number_format}))
    assert outcome(row) == expected


def test_a_merged_cell_holds_for_all_that_it_covers(tmp_path):
    book = workbook(
        ["Deck 3"],
        ["zone", "material.grade", "plate.thickness", "plate.corrosion", "stiffeners.corrosion"],
        [None, None, "mm", "mm", "mm"],
        ["aft", "AH36", 16, 3],
        [None, None, 12],
        ["fore", None, 10, 1, 2],
        merged=["A1:E1", "A2:A3", "B2:B3", "A4:A5", "B4:B6", "D4:E5"],
    )
    assert [(row.name, *row.overrides.values()) for row in rows_of(tmp_path, book)] == [
        ("aft", "AH36", "16 mm", "3 mm", "3 mm"),
        ("aft", "AH36", "12 mm", "3 mm", "3 mm"),
        ("fore", "AH36", "10 mm", "1 mm", "2 mm"),
    ]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("Deck 3\nZone,plate.thickness\naft,7\n\nDeck 4\nZone,plate.thickness,spacing\naft,14,600\n", 2),
        ("Zone,plate.thickness,spacing\naft,14,600\n\nZone,plate.thickness\naft,7\n", 4),
        ("Zone,plate.thickness\n" + "aft,14\n" * 40 + "Zone,plate.corrosion\naft,3\n", 42),
        ("thickness\n7\nZone,profile\naft,HP 200x9\n", 1),
    ],
)
def test_a_second_table_is_refused(tmp_path, text, line):
    with pytest.raises(CaseError, match="one header") as caught:
        csv_rows(tmp_path, text)
    assert (caught.value.errors[0].code, caught.value.errors[0].line) == ("ambiguous", line)


@pytest.mark.parametrize(
    "title", ["Plate thickness\nRevision B", "Length,120 m\nBreadth,20 m", "Name,A. Smith\nDate,2020"]
)
def test_a_title_is_no_table(tmp_path, title):
    (row,) = csv_rows(tmp_path, f"{title}\nZone,plate.thickness,spacing\naft,14,600\n")
    assert row.name == "aft"


def test_a_row_of_words_is_no_header(tmp_path):
    rows = csv_rows(tmp_path, "name,forklift.type,forklift.model\nforklift,vehicle,FL6\ntrailer,vehicle,FL5\n")
    assert [row.name for row in rows] == ["forklift", "trailer"]


def test_a_table_on_another_sheet_is_refused_unless_it_is_hidden(tmp_path):
    book = workbook(["zone", "plate.thickness", "spacing"], ["aft", 14, 600])
    other = book.create_sheet("Deck 4")
    other.append(["zone", "plate.thickness"])
    other.append(["aft", 7])
    with pytest.raises(CaseError, match=r"Deck 4.*ambiguous"):
        rows_of(tmp_path, book)
    other.sheet_state = "hidden"
    (row,) = rows_of(tmp_path, book)
    assert 'only "Sheet" is read' in row.warnings[0].message


@pytest.mark.parametrize(
    "text",
    [
        "name,trailer.axle_force [kg]\nA,16.000",
        "name;plate.thickness;trailer.axle_force [kg]\nA;12.5;16.000",
        "name,trailer.axle_force\nA,16.000 kg",
        "name,plate.length\nA,96",
    ],
)
def test_a_slip_in_a_cell_is_blamed_on_that_cell(tmp_path, text):
    (row,) = csv_rows(tmp_path, text)
    with pytest.raises(CaseError) as caught:
        build_case(BASE, row.overrides)
    error = row.blamed(caught.value.errors[0])
    assert (error.code, error.line) == ("ambiguous", 2)


def test_the_unit_of_a_column_settles_a_small_value(tmp_path):
    (row,) = csv_rows(tmp_path, "name,plate.corrosion [mm],deflection [mm]\nA,0.1,120")
    assert str(build_case(BASE, row.overrides).criteria.deflection) == "120 mm"
