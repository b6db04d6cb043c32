"""The formats for CI, each read back by another program's parser. Users' text stays text in all."""

import csv
import io
import re
from xml.etree import ElementTree

import pytest
from helpers import HOSTILE, PLATE_TEXT, command, deck, output, plate, task, together, wheel
from markdown_it import MarkdownIt
from openpyxl import load_workbook

from platecli.core.names import Format
from platecli.report.digest import digests
from platecli.report.formats import writer
from platecli.report.text import Screen
from platecli.study.batch import run_task
from platecli.study.tasks import table_tasks


@pytest.fixture
def mixed(tmp_path):
    raws = {
        "pass": PLATE_TEXT,
        "fail": PLATE_TEXT.replace("force = 100", "force = 200"),
        "unchecked": together(plate(wheel()), limit_state="service"),
        "error": PLATE_TEXT.replace("thickness", "thikness"),
    }
    return [task(tmp_path, raw, name) for name, raw in raws.items()]


@pytest.fixture(params=HOSTILE)
def hostile(request, tmp_path):
    """A failing case with the text as its title and as its load's name; and how that text is shown."""
    shown = request.param.replace("\n", "\\n").replace("\x01", "\\x01").replace("\x1b", "\\x1b")
    return task(tmp_path, plate(wheel(500, name=request.param)) | {"title": request.param}), shown


def test_csv_has_a_row_for_each_case_or_each_check(mixed):
    rows = list(csv.DictReader(io.StringIO(output(Format.CSV, *mixed))))
    assert [row["verdict"] for row in rows] == [row["name"] for row in rows]
    assert float(rows[0]["plate.collapse"]) == pytest.approx(100 / 116, rel=0.005)  # Zhang's test TA1
    assert (rows[2]["plate.collapse"], "thikness" in rows[3]["problems"]) == ("unchecked", True)
    checks = list(csv.DictReader(io.StringIO(output(Format.CSV, *mixed, details=True))))
    assert all(None not in (*row, *row.values()) for row in rows + checks)
    assert {row["verdict"] for row in checks} == {"pass", "fail", "info", "unchecked", "error"}


@pytest.mark.parametrize("details", [False, True])
def test_no_csv_cell_is_a_formula(hostile, details):
    text = output(Format.CSV, hostile[0], details=details)
    assert hostile[1] in next(csv.DictReader(io.StringIO(text)))["title"].replace("'", "")
    for delimiter in ",;":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
        assert [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))] == []


def test_junit_is_never_green_for_what_is_unchecked(mixed):
    root = ElementTree.fromstring(output(Format.JUNIT, *mixed))
    assert [(suite.get("failures"), suite.get("errors")) for suite in root] == [
        ("0", "0"),
        ("1", "0"),
        ("0", "1"),
        ("0", "1"),
    ]
    assert (root.get("tests"), root.get("errors"), root.find(".//skipped")) == ("4", "2", None)


def test_junit_text(hostile):
    root = ElementTree.fromstring(output(Format.JUNIT, hostile[0]))
    assert root.find(".//property[@name='title']").get("value") == hostile[1]


def test_github_points_at_the_line(mixed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = re.findall(r"(?m)^::error file=([^,]+),line=(\d+),", output(Format.GITHUB, *mixed))
    assert [found[0], found[1], found[2][0]] == [("fail.toml", "6"), ("error.toml", "6"), "unchecked.toml"]
    (tmp_path / "zones.csv").write_text("plate.thickness\n20\n5\n")
    assert output(Format.GITHUB, *table_tasks(mixed[:1], "zones.csv")).startswith("::error file=zones.csv,line=3,")


def test_github_puts_the_worst_first_with_paths_in_the_workspace(tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    (tmp_path / "decks").mkdir()
    tasks = [task(tmp_path / "decks", plate(wheel(force)), f"f{force}") for force in (300, 900, 600)]
    files = re.findall(r"(?m)^::error file=([^,]+),", output(Format.GITHUB, *tasks))
    assert files == ["decks/f900.toml", "decks/f600.toml", "decks/f300.toml"]


def test_a_long_summary_is_cut_and_keeps_the_worst(mixed, monkeypatch):
    monkeypatch.setattr("platecli.report.markdown.MOST_BYTES", 1500)
    text = output(Format.MARKDOWN, *[mixed[0]] * 30, mixed[1])
    assert (len(text.encode()) < 1700, "fail.toml" in text, "left out" in text) == (True, True, True)


def test_junit_names_do_not_move_with_the_design(tmp_path):
    def names(thickness):
        raw = deck(wheel(name="van"), thickness=thickness, length=200 * thickness)
        tests = ElementTree.fromstring(output(Format.JUNIT, task(tmp_path, raw, "deck.v2"))).iter("testcase")
        return [(test.get("classname").rpartition(".")[2][-7:], test.get("name")) for test in tests]

    assert names(12) == names(16)
    assert names(12)[1] == ("deck_v2", "stiffener.bending under van")


@pytest.mark.parametrize("kind", sorted(set(Format) - {Format.GITHUB, Format.XLSX}))
def test_no_format_lets_a_title_start_a_workflow_command(tmp_path, kind):
    text = "::error::a\n::error::b\n  ::error::c"
    raw = plate(wheel(500, name=text)) | {"title": text, "meta": {text: text}}
    assert not re.search(r"(?m)^\s*::", output(kind, task(tmp_path, raw), details=True))


def test_no_cell_of_a_workbook_is_a_formula(hostile):
    one, whole = writer(Format.XLSX, Screen())
    head, row = load_workbook(io.BytesIO(b"".join(whole(digests([one], run_task(hostile[0])))))).active.rows
    cells = {name.value: cell for name, cell in zip(head, row, strict=True)}
    assert (cells["title"].value, cells["title"].data_type, cells["utilisation"].data_type) == (hostile[1], "s", "n")


def test_github_text(hostile):
    annotation, warning, last = output(Format.GITHUB, hostile[0]).splitlines()
    properties, _, message = annotation.removeprefix("::error ").partition("::")
    assert [each.partition("=")[0] for each in properties.split(",")] == ["file", "line", "title"]
    assert hostile[1] in message.replace("%0A", "\\n").replace("%25", "%")
    assert (warning[:15], last) == ("::warning file=", "FAIL  1 case: 1 fail")


def test_markdown_text(hostile):
    text = output(Format.MARKDOWN, hostile[0])
    tokens = MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(text)
    inline = [child for token in tokens for child in token.children or ()]
    assert {child.type for child in inline} <= {"text", "strong_open", "strong_close"}
    assert hostile[1].strip() in [child.content for child in inline]
    assert not {"html_block", "ordered_list_open"} & {token.type for token in tokens}


@pytest.mark.parametrize("kind", [Format.TABLE, Format.MARKDOWN])
def test_no_line_is_a_workflow_command(hostile, kind):
    assert not re.search(r"(?m)^\s*::|##\[", output(kind, hostile[0]))


def test_one_run_fills_several_files(tmp_path):
    task(tmp_path, PLATE_TEXT)
    done = command("run", "case.toml", "-f", "github", "--save", "a.xml", "--save", "a.md", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "PASS  1 case: 1 pass\n")
    assert [(tmp_path / name).read_text()[:5] for name in ("a.xml", "a.md")] == ["<?xml", "## pl"]
    for arguments in (("--save", "a.xml"), ("--save", "b.doc"), ("--save", "b.md", "-o", "b.md")):
        assert command("run", "case.toml", *arguments, cwd=tmp_path).returncode == 2


@pytest.mark.parametrize(("formula", "key"), [("thickness", "thickness = 12"), ("modulus", 'profile = "HP 200x9"')])
def test_github_points_a_failed_rule_at_the_size_to_change(tmp_path, formula, key):
    case = task(tmp_path, deck(wheel(10), tables={"rules": [{"name": "yard", formula: "900"}]}))
    line = (tmp_path / "case.toml").read_text().splitlines().index(key) + 1
    done = command("run", case.file, "-f", "github", "-m", "yield-line")
    assert done.returncode == 1
    assert re.search(rf"::error file=[^,]*,line={line},.*FAIL rule\.{formula}", done.stdout)


def test_junit_keeps_the_warnings(tmp_path):
    case = task(tmp_path, plate(wheel(10, x=1200, y=30, name="<van> &\n::error::")))
    (suite,) = ElementTree.fromstring(output(Format.JUNIT, case))
    lines = suite.find("system-err").text.splitlines()
    assert len(lines) == len(run_task(case).result.warnings)
    assert re.fullmatch(r"warning: .*case\.toml.*<van> &.* off the deck .*\[print-clipped\]", lines[0])
