"""Input as yards and mills write it."""

import zipfile

import pytest
from helpers import ROOT, case_of, deck, errors_of, plate, wheel
from openpyxl import Workbook
from pytest import approx

from platecli.case.profile_names import profile
from platecli.case.ranges import axis_of
from platecli.core.errors import CaseError
from platecli.study.batch import run_task
from platecli.study.tasks import Task, table_tasks

ALUMINIUM = {"yield_strength": 215, "youngs_modulus": 70000, "density": 2660}


def ribbed(name, **keys):
    return deck(wheel(), stiffeners={"profile": name, "spacing": 600}, **keys)


@pytest.mark.parametrize(
    ("names", "plain"),
    [
        (["BF 280x12", "280x12 BF", "P280x12", "hp 12 × 280", "280*12HP", "HP-280x12 mm", "HP 280/12"], "HP 280x12"),
        (["FL 150x12", "12x150 FB", "FB12X150", "Flat bar 150 x 12", "F.B. 150x12"], "FB 150x12"),
        (["IA 200x90x9/16", "200x90x9x16 IA", "L 200x90x9/16", "L 184x9+90x16"], "L 200x90x9x16"),
        (["T400x10+150x15", "400x10+150x15", "10x400 + 15x150 T", "T 400x10/150x15"], "T 415x150x10x15"),
        (["L6x4x1/2", "L 6x4x½", 'L 6"x4"x1/2"', "L 6x4x0.5 in", "6 x 4 x 1/2 L"], "L 152.4x101.6x12.7"),
        (["L6x3-1/2x3/8", "L 6 x 3 1/2 x 3/8", "L6x3½x⅜"], "L 152.4x88.9x9.525"),
        (["FB 6x1/2", "1/2x6 FB", "FB 6 in x 1/2 in", "FB 6x.5 in", "FB 152.4mm x 12.7mm"], "FB 152.4x12.7"),
        (['FB 6"x12mm', "FB 12 mm x 6 in"], "FB 152.4x12"),
        (['FB 100mm x 3/8"'], "FB 100x9.525"),
    ],
)
def test_spellings_of_one_profile(names, plain):
    for name in names:
        assert profile(name)[1] is profile(plain)[1], name
        assert profile(name)[2:] == approx(profile(plain)[2:]), name


@pytest.mark.parametrize("name", ["T 400x10x150x15", "L 150x90x120", "280x12", "HP 280", "W 12x26", "FB 1/0x6", "L x"])
def test_a_bad_profile_never_blames_the_grade(name):
    assert [error.key for error in errors_of(ribbed(name, material={"grade": "S355"}))] == ["stiffeners.profile"]


@pytest.mark.parametrize("name", ["L4x31/2x1/4", 'FB 100x3/8"', 'L 6"x4x12mm', "L6x4x0.375"])
def test_a_profile_that_is_unclear_about_inches_is_refused(name):
    assert "inch" in errors_of(ribbed(name))[0].message


@pytest.mark.parametrize("text", ["7' 101/2\"", "7 ft 14 in"])
def test_feet_with_too_many_inches_are_refused(text):
    assert errors_of(plate(wheel(), length=text))[0].code == "ambiguous"


@pytest.mark.parametrize("text", ["9 MT", "9000 kgs"])
def test_nine_tonnes(text):
    assert case_of(plate(wheel(text))).inputs["loads"][0]["tyres"][0]["force"] == approx(9 * 9.80665)


def test_a_range_with_fractions_is_in_inches_and_a_list_may_not_mix():
    tables = plate(wheel())
    assert axis_of("thickness", "3/4:1:1/8", tables).values == ("0.75 in", "0.875 in", "1 in")
    with pytest.raises(CaseError, match="only some"):
        axis_of("thickness", "1/2,3/4,1", tables)


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("7'-10 1/2\"", 94.5),
        ("7′ 10½″", 94.5),
        ("7 ft 10.5 in", 94.5),
        ("7'10\"", 94),
        ("8'-0\"", 96),
        ("8'", 96),
        ("94-1/2 in", 94.5),
        ("94 1/2", 94.5),
        ("2'540 mm", 100),
    ],
)
def test_feet_and_inches(text, inches):
    assert case_of(plate(wheel(), length=text)).deck.spans[0] == approx(25.4 * inches)


def test_a_profile_too_small_for_millimetres_is_read_as_the_weaker_with_a_warning():
    case = case_of(ribbed("L8x6x1"))
    assert (case.deck.ribs.height, [note.key for note in case.warnings if "inches" in note.message]) == (
        8,
        ["stiffeners.profile"],
    )
    assert [note for note in case_of(ribbed("L8x6x1 mm")).warnings if "inches" in note.message] == []


def test_a_bare_fraction_is_in_inches():
    assert case_of(plate(wheel(), thickness="5/8")).deck.thickness == approx(15.875)


@pytest.mark.parametrize(
    ("names", "strength"),
    [
        (
            ["NV A36", "VL E36", "LR AH36", "AB/DH36", "GL-D36", "KE36", "EH36 Z35", "S355ML", "S355 J2+N", "S355NL"],
            355,
        ),
        (["NV A", "LR Grade B", "VL D", "Grade A", "AB A", "S235JR"], 235),
        (["NV-A32", "BV AH32", "D32", "ASTM A131 AH32"], 315),
        (["S355JO", "Q355B", "GB Q355"], 355),
        (["ASTM A36", "astm a36m", "SA36", "ASTM A709 Gr. 36"], 250),
        (["A572 Gr 50", "ASTM A572-50", "A709 Grade 50W", "A992"], 345),
        (["SM490A", "JIS SM490"], 325),
        (["S460N", "S460ML", "SM570", "Q460C"], 460),
        (["6082-T6", "EN AW-6082 T6", "5083-H116", "AA5083-O"], 125),
    ],
)
def test_names_of_steels(names, strength):
    assert {case_of(plate(wheel(), material={"grade": name})).deck.material[0] for name in names} == {strength}


@pytest.mark.parametrize("name", ["Weldox 700", "S690QL", "AH37"])
def test_another_grade_names_the_way_out(name):
    assert "yield_strength" in errors_of(plate(wheel(), material={"grade": name}))[0].message


@pytest.mark.parametrize("name", ["A36", "ABS A36", "A36M"])
def test_a36_alone_could_be_either_steel(name):
    assert '"AH36" for the hull steel, or "ASTM A36"' in errors_of(plate(wheel(), material={"grade": name}))[0].message


@pytest.mark.parametrize("name", ["AH27", "NV A27"])
def test_a_stronger_steel_is_never_suggested(name):
    assert "did you mean" not in errors_of(plate(wheel(), material={"grade": name}))[0].message


def test_a_grade_replaces_the_whole_of_another_material():
    material = case_of(plate(wheel(), material=ALUMINIUM), {"material.grade": "AH36"}).deck.material
    assert (material.yield_strength, material.youngs_modulus, material.density) == (355, 210000, 7850)


def test_grade_is_the_plates_unless_the_stiffeners_have_their_own_material():
    assert {case_of(kind(wheel()), {"grade": "AH32"}).deck.material.grade for kind in (plate, deck)} == {"AH32"}


def from_workbook(tmp_path, *rows, change=lambda sheet: None):
    book = Workbook()
    book.active.append(["A cover page"])
    sheet = book.create_sheet("Zones")
    for row in rows:
        sheet.append(row)
    change(sheet)
    book.save(tmp_path / "zones.xlsx")
    return results(tmp_path / "zones.xlsx")


def results(path):
    base = Task(str(ROOT / "cases" / "trailer-deck.toml"), {}, ("yield-line",))
    return [run_task(task).result for task in table_tasks([base], str(path))]


def test_a_workbook_is_read_as_it_is_shown(tmp_path):
    def in_tonnes(sheet):
        sheet["D4"].number_format = '0.0 "t"'

    head = ["Zone", "plate.thickness", "length [m]", "trailer.axle_force"]
    (result,) = from_workbook(tmp_path, ["Title"], [], head, [7, 12.345, "2,4", 10], change=in_tonnes)
    assert (result.name, result.row.number, result.inputs["plate"]["thickness"]) == ("7", 4, 12.345)
    assert (result.inputs["plate"]["spans"][0], result.overrides["loads.trailer.axle_force"]) == (2400, "10 t")
    assert 'only "Zones" is read' in result.warnings[0].message


@pytest.mark.parametrize(
    ("number_format", "read"),
    [
        ("0.0 t", "30 t"),
        ("0.0\\ [$t]", "30 t"),
        ('General" t"', "30 t"),
        ('"t "0', "30 t"),
        ('[Blue]#,##0.0 "t";[Red]-0', "30 t"),
        ('_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_)', 30),
        ("#\\'##0", 30),
        ("0.00E+00", 30),
        ("[$-409]0", 30),
        ('0.000,"MN"', "0.03 MN"),
        ('0"%"', None),
        ('0 "tons"', None),
        ('0.0 "t/axle"', None),
        ('# ?/?\\"', None),
    ],
)
def test_words_in_a_number_format_are_its_unit_or_an_error(tmp_path, number_format, read):
    def formatted(sheet):
        sheet["A2"].number_format = number_format

    (result,) = from_workbook(tmp_path, ["trailer.axle_force"], [30], change=formatted)
    assert (None if result.errors else result.overrides["loads.trailer.axle_force"]) == read


@pytest.mark.parametrize("cell", ["=6+6", "#REF!", True])
def test_a_cell_without_a_number_is_an_error_of_its_row(tmp_path, cell):
    good, bad = from_workbook(tmp_path, ["plate.thickness"], [12], [cell])
    assert (good.errors, "row 3, column A" in bad.errors[0].message) == ((), True)


def test_a_workbook_that_is_damaged_or_unpacks_too_far_is_refused(tmp_path):
    (tmp_path / "text.xlsx").write_text("plate.thickness\n12")
    with zipfile.ZipFile(tmp_path / "large.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 51_000_000)
    codes = [results(tmp_path / name)[0].errors[0].code for name in ("text.xlsx", "large.xlsx", "missing.xlsx")]
    assert codes == ["unreadable-file", "too-large", "unreadable-file"]
