"""`--table`: files as spreadsheets save them, and errors that name row and column."""

import csv
import io
import json

import jsonschema
import pytest
from helpers import ROOT, command
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from platecli.report.schema import result_schema
from platecli.study.batch import run_task
from platecli.study.tasks import Task, table_tasks

BASE = str(ROOT / "cases" / "trailer-deck.toml")
CLEAN = "name,plate.thickness,plate.length,loads.trailer.axle_force\nSüd,12.5,2400,98.0665\nFwd,14,2800,117.6798\n"
EXPECTED = [("Süd", 12.5, 2400, approx(98.0665)), ("Fwd", 14, 2800, approx(117.6798))]
HEAD = "name;plate.thickness;plate.length;loads.trailer.axle_force"
SAVED = {
    "clean": CLEAN.encode(),
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "mac line ends": CLEAN.replace("\n", "\r").encode(),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "german": CLEAN.replace(",", ";").replace(".5", ",5").replace("8.0", "8,0").replace("7.6", "7,6").encode("cp1252"),
    "sep line": ("sep=|\n" + CLEAN.replace(",", "|")).encode(),
    "title and gaps": ("Loads,,,\nZones; rev. B,,,\n,,,\n" + CLEAN.replace("\n", ",\n\n,,,\n")).encode(),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()).encode(),
    "padded quotes": "".join(f' "{line}" \n'.replace(",", '" , "') for line in CLEAN.splitlines()).encode(),
    "total": (CLEAN + "Total,26.5,5200,215.7\n").encode(),
    "header again": CLEAN.replace("Fwd", CLEAN.splitlines()[0] + "\nFwd").encode(),
    "units in headers": (
        'ZONE,Plate Thickness (mm),"Length, m","Trailer axle force\n[t]"\nSüd,"12,5","2,4",10\nFwd,14,2800 mm,12\n'
    ).encode(),
    "a row of units": f"{HEAD}\n;[cm];m;t\nSüd;1,25;2,4;10\nFwd;1,4;2,8;12\n".encode(),
    "thousands points": f"{HEAD}\nSüd;12,500;2.400;98,0665\nFwd;14;2.800,0;117,6798\n".encode(),
    "thousands commas": CLEAN.replace("2400", '"2,400"').replace("2800", "2 800").encode(),
}


def results(tmp_path, content, overrides=None):
    path = tmp_path / "zones.csv"
    path.write_bytes(content.encode(errors="replace") if isinstance(content, str) else content)
    return [run_task(task).result for task in table_tasks([Task(BASE, overrides or {}, ("yield-line",))], str(path))]


def read(result):
    assert result.errors == ()
    plate, tyres = result.inputs["plate"], result.inputs["loads"][1]["tyres"]
    return result.name, plate["thickness"], plate["spans"][0], sum(tyre["force"] for tyre in tyres) / 2


@pytest.mark.parametrize("form", SAVED)
def test_every_form_reads_alike(tmp_path, form):
    assert [read(each) for each in results(tmp_path, SAVED[form])] == EXPECTED


@pytest.mark.parametrize(
    ("content", "code", "line", "words"),
    [
        ("Deck 3\n\nname,plate.thikness\nA,12", "unknown-key", 3, ["row 3, column B", '"plate.thickness"?']),
        ("name,corrosion\nA,1", "ambiguous", 1, ["plate.corrosion or stiffeners.corrosion"]),
        ("name,plate.thickness [kN]\nA,12", "bad-unit", 1, ["column B", "a force, not a length"]),
        ("name,plate.thickness [furlong]\nA,12", "bad-unit", 1, ["column B", "furlong"]),
        ("plate.thickness,Plate Thickness\n12,13", "conflict", 1, ["column B", "column A"]),
        ("plate.thickness,,spacing\n12,13,600", "missing-key", 1, ["column B", "no header"]),
        ("sep=;\nname;plate.thickness\nA;#REF!", "bad-value", 3, ["row 2, column B"]),
        ('name,notes,spacing\nA,"two\nlines",-1', "out-of-range", 2, ["row 2, column C"]),
        ("name;trailer.axle_force\nA;1.250", "ambiguous", 2, ["1250 or 1.250"]),
        ('name,trailer.axle_force\nA,"1,250"', "ambiguous", 2, ["1250 or 1.250"]),
        ("name,plate.thickness\nA,12,5", "csv-syntax", 2, ["column C", "needs quotes"]),
        ('name,plate.thickness\n"A,12\nB,13\n', "csv-syntax", 2, ["close each"]),
        ('name,plate.thickness,spacing\n"A,9,600\nB",13,600\n', "csv-syntax", 2, ["whole rows"]),
        ("name,plate.thickness\nA,", "missing-key", 2, ["no values"]),
        ("name,plate.thickness\n", "no-case", None, ["no row"]),
        ("12,13\n", "unknown-key", None, ["no header"]),
        ("plate.thickness\n" + "12\n" * 20001, "too-large", None, ["20000"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_name_row_and_column(tmp_path, content, code, line, words):
    error = results(tmp_path, content)[0].errors[0]
    assert (error.code, error.line, error.file) == (code, line, str(tmp_path / "zones.csv"))
    assert [word for word in words if word not in error.message] == []


def test_a_bad_row_spoils_only_itself_and_an_empty_cell_warns(tmp_path):
    bad, kept = results(tmp_path, "name,plate.thickness,spacing\n#40,x,600\n# a comment\nB,,650")
    assert (bad.name, bad.verdict, kept.row.number, kept.inputs["plate"]["thickness"]) == ("#40", "error", 4, 14)
    assert kept.warnings[0].code == "empty-cell"


def test_an_error_in_the_base_names_the_row_that_brings_it_out(tmp_path):
    error = results(tmp_path, "plate.width\n1000")[0].errors[0]
    assert "row 2, column A" in error.message
    error = results(tmp_path, "loads.trailer.print_width\n1500")[0].errors[0]
    assert (error.file, error.key, error.message[:10]) == (None, "loads[1]", "with row 2")


def test_a_key_is_not_set_twice(tmp_path):
    for key in ("plate.thickness", "Plate Thickness"):
        assert results(tmp_path, "plate.thickness\n12", {key: 20})[0].errors[0].code == "conflict"


def test_ranges_limits_and_other_stiffeners(tmp_path):
    sheet = (
        "trailer.x [m];deflection [cm];profile;stiffeners.type;stiffeners.thickness;stiffeners.height\n"
        "[0.5, 1];1,5;FB 150x12;;;\n1;L/500;;flat;10;120"
    )
    first, second = (each.inputs for each in results(tmp_path, sheet))
    assert (first["loads"][1]["x"], first["criteria"]["deflection"]) == ([500, 1000], "15 mm")
    assert (second["criteria"]["deflection"], second["stiffeners"]["height"]) == ("L/500", 120)


def test_the_example_from_the_command():
    done = command("run", BASE, "--table", ROOT / "cases" / "zones.csv", "-f", "json")
    result = json.loads(done.stdout)
    jsonschema.validate(result, result_schema())
    assert (done.returncode, [case["row"]["number"] for case in result["cases"]]) == (0, [4, 5, 6, 7])


@given(
    st.lists(st.integers(5000, 40000), min_size=1, max_size=3),
    st.sampled_from(",;\t"),
    st.sampled_from(".,"),
    st.integers(0, 4),
)
def test_a_number_is_read_right_or_refused(tmp_path, microns, delimiter, mark, digits):
    numbers, text = [round(each / 1000, digits) for each in microns], io.StringIO()
    rows = [("a", f"{each:.{digits}f}".replace(".", mark)) for each in numbers]
    csv.writer(text, delimiter=delimiter).writerows([("name", "plate.thickness"), *rows])
    for number, result in zip(numbers, results(tmp_path, text.getvalue()), strict=True):
        assert result.errors[0].code == "ambiguous" and digits == 3 if result.errors else read(result)[1] == number


PIECES = [
    '"',
    ",",
    ";",
    "\t",
    "\n",
    "[",
    "]",
    "{",
    "(",
    ".",
    "1",
    "e999",
    "nan",
    "\ufeff",
    " m",
    "loads.0",
    "#",
    "=",
    "-",
]


@settings(max_examples=150)
@given(st.sampled_from(list(SAVED.values())), st.data())
def test_any_damage_is_read_or_refused(tmp_path, content, data):
    for _ in range(data.draw(st.integers(1, 4))):
        at, cut = data.draw(st.integers(0, len(content))), data.draw(st.integers(0, 6))
        piece = data.draw(st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3))
        content = content[:at] + piece + content[at + cut :]
    found = results(tmp_path, content)
    assert found
    assert all(each.exit_code < 3 for each in found)
