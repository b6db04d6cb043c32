"""The HTML report: its content, and how it lies and prints in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
from base64 import b64decode
from xml.etree import ElementTree

import pytest
from helpers import HOSTILE, ROOT, case_of, command, deck, output, panel, plate, task, wheel

import platecli
from platecli.core.loads import Patch
from platecli.core.names import Format
from platecli.report.digest import digests
from platecli.report.formats import writer
from platecli.report.plots import deck as drawings
from platecli.report.plots.drawing import Drawing, Pen
from platecli.report.text import Screen
from platecli.report.units import Units
from platecli.study.batch import run_task
from platecli.study.tasks import Task

CASES = ROOT / "cases"
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]
# The page forbids scripts, so it is measured from a frame round it, at the width of A4 less its margins.
FRAME = """<iframe src="report.html" style="width: 188mm; height: 9000px; border: 0"></iframe><pre></pre><script>
onload = () => { const page = frames[0].document, right = page.body.getBoundingClientRect().right;
document.querySelector("pre").textContent = JSON.stringify({
  titles: [...page.querySelectorAll("h1")].map(each => each.textContent), scripts: page.scripts.length,
  images: [...page.images].map(each => each.naturalWidth > 0),
  tooWide: [...page.body.querySelectorAll("*")].filter(each => each.getBoundingClientRect().right > right).length,
  brokenLinks: [...page.links].filter(each => !page.querySelector(each.hash)).length}) }</script>"""


def report(name, details=True):
    one, whole = writer(Format.HTML, Screen(details=details))
    return "".join(whole(digests([one], run_task(Task(str(CASES / f"{name}.toml"), {})))))


def test_the_report_leads_with_the_envelope_and_the_loads_as_given():
    page = report("trailer-deck", details=False)
    words = " ".join(html.unescape(re.sub("<[^>]+>", " ", page)).split())
    assert re.findall(r"<h2[^>]*>\d&ensp;([^<]+)", page)[:3] == ["Envelope", "The deck", "The loads"]
    assert "model FL5" in words and "length 2.8 m" in words
    assert (
        page.count("<th>equation") == page.count('<td class="id">') < report("trailer-deck").count("<th>equation") / 2
    )


def test_labels_never_overprint():
    drawing = Drawing("y, mm", "z, mm")
    drawing.add(Pen(), [[(0, 0), (1000, 1000)]])
    drawing.notes += [((500 + shift, 500), text, "middle") for shift, text in enumerate(("61 kN", "61 kN", "74 kN"))]
    labels = [each for each in ElementTree.fromstring(drawing.svg(500, 300, Units())) if "kN" in (each.text or "")]
    first, second = (float(label.get("y")) for label in labels)
    assert abs(first - second) > 8


def captions(page):
    return html.unescape(" ".join(re.findall("<figcaption>(.*?)<", page)))


def browse(tmp_path, *arguments):
    root = ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    options = ["--headless", *QUIET, *root, f"--user-data-dir={tmp_path / 'profile'}", "--allow-file-access-from-files"]
    return subprocess.run(
        [CHROMIUM, *options, *arguments], capture_output=True, text=True, timeout=120, check=True
    ).stdout


def test_a_ship_report_has_all_that_a_surveyor_needs():
    page = report("trailer-deck")
    result = json.loads(output(Format.JSON, Task(str(CASES / "trailer-deck.toml"), {})))["cases"][0]
    words = html.unescape(re.sub("<[^>]+>", " ", page))
    wanted = ["NB 512", result["input_hash"], f"platecheck {platecli.__version__}", *result["assumptions"][:3]]
    wanted += [
        *result["out_of_scope"],
        "plastic moment",
        "355\xa0MPa",
        "Net of corrosion",
        "prepared",
        "quickest method",
    ]
    assert [each for each in wanted if each not in words] == []
    assert page.count("<th>equation") == page.count("<th>values") == len(result["checks"])
    figures = ("Cross-section to scale", "worst for plate.collapse", "mechanism", "permanent set", "across the deck")
    assert [each for each in figures if each not in captions(page)] == []
    assert not re.search(r'(?:src|href)="(?!data:|#)|url\(|@import', page)
    assert page == report("trailer-deck")


@pytest.mark.parametrize(
    ("name", "figure"),
    [("hatch-cover", "mechanism, by limit-analysis"), ("flat-slab", "Plan."), ("sandwich-test-strip", "by frame")],
)
def test_each_kind_of_structure_is_drawn(name, figure):
    assert figure in captions(report(name))


def test_the_hash_follows_the_inputs_and_not_their_spelling(tmp_path):
    def hashed(**keys):
        return json.loads(output(Format.JSON, task(tmp_path, plate(wheel(), **keys))))["cases"][0]["input_hash"]

    assert hashed(length=2400) == hashed(length="2.4 m") != hashed(length=2401)


def test_drawings_are_to_scale():
    model = case_of(deck(wheel(), stiffeners={"profile": "FB 150x12", "spacing": 600}, width=1800)).deck
    plan = drawings.plan(model, [Patch.centred(1000, 900, 200, 100, 1)], [])
    assert plan.shapes[-1][1] == [[(900, 850), (1100, 850), (1100, 950), (900, 950)]]
    assert sorted(drawings.section(model, []).shapes[4][1][0]) == [(1194, 0), (1194, 156), (1206, 0), (1206, 156)]
    tyre = ElementTree.fromstring(plan.svg(500, 300, Units())).find("{*}g")[-1]
    left, bottom, right, _, _, top, *_ = map(float, tyre.get("d").strip("Mz").split())
    assert (right - left) / (bottom - top) == pytest.approx(2, rel=0.02)


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
def test_a_batch_in_chromium(tmp_path):
    title = " ".join(HOSTILE[:5]) + "x" * 200
    task(tmp_path, deck(wheel(500, name=title)) | {"title": title, "meta": {title: title}}, "a")
    task(tmp_path, f"{HOSTILE[2]} = 1", "b")
    assert command("run", ".", "--report", "report.html", cwd=tmp_path).returncode == 2
    for drawing in re.findall(r'base64,([^"]+)"', (tmp_path / "report.html").read_text(encoding="utf-8")):
        assert ElementTree.fromstring(b64decode(drawing)).find(".//{*}script") is None

    (tmp_path / "frame.html").write_text(FRAME)
    dom = browse(tmp_path, "--dump-dom", (tmp_path / "frame.html").as_uri())
    seen = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom)[1]))
    assert seen == {
        "titles": ["Deck checks", title, "b"],
        "scripts": 0,
        "images": [True] * 2,
        "tooWide": 0,
        "brokenLinks": 0,
    }

    browse(tmp_path, f"--print-to-pdf={tmp_path / 'report.pdf'}", (tmp_path / "report.html").as_uri())
    pages = re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", (tmp_path / "report.pdf").read_bytes())
    assert {tuple(round(float(side) / 72 * 25.4) for side in page) for page in pages} == {(210, 297)}
    assert 4 <= len(pages) <= 14


def test_a_whole_deck_has_its_plan_of_utilisations_its_members_and_its_reactions(tmp_path):
    raw = panel(wheel(30), pillars=[{"x": [0, 3000], "y": [0, 2400], "profile": "CHS 88.9x5", "height": 3000}])
    page = output("html", task(tmp_path, raw))
    for words in ("Plan coloured by utilisation", "pillars CHS 88.9x5", "longitudinal girders T", "must be held down"):
        assert words in page
