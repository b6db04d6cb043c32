"""Tables of measured traffic: as users save them, with rows that cannot be read, and as a sample."""

import numpy as np
import openpyxl
import pytest
from helpers import case_of, check_of, deck, errors_of, run, together
from measured_traffic import write_traffic
from pytest import approx

from platecli.case.measured import MOST_COUNTED
from platecli.case.sheet.traffic import read_traffic

PLAIN = """\
count,axle 1,axle 2,axle 3,gap 1,gap 2,tyres 1,tyres 2,tyres 3
80,70,130,,4500,,single,twin,
20,70,120,120,4200,1300,A,B,B
"""


def with_traffic(load):
    fatigue = {"gamma_m": 1, "only_listed": True, "details": [{"location": "stiffener-foot", "category": 71}]}
    raw = deck({"type": "vehicle", "y": 1800} | load, width=3600, tables={"fatigue": fatigue})
    return together(raw, limit_state="fatigue", passages=1e5)


def from_table(path, text=None):
    if text is not None:
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return with_traffic({"table": str(path)})


def lorries(raw):
    return [lorry[1:] for lorry in case_of(raw).scenarios[0].loads[0].lorries]


def test_the_lorries_of_flm4_as_a_table_do_its_damage(tmp_path):
    heads = ",".join(["count", *(f"{kind} {n}" for kind in ("axle", "gap", "tyres") for n in range(1, 6))])
    rows = [
        "20,70,130,,,,4500,,,,,A,B",
        "5,70,120,120,,,4200,1300,,,,A,B,B",
        "50,70,150,90,90,90,3200,5200,1300,1300,,A,B,C,C,C",
        "15,70,140,90,90,,3400,6000,1800,,,A,B,B,B",
        "10,70,130,90,80,80,4800,3600,4400,1300,,A,B,C,C,C",
    ]
    table = check_of(run(from_table(tmp_path / "t.csv", "\n".join([heads, *rows]))), "fatigue")
    model = check_of(run(with_traffic({"model": "FLM4", "mix": "long"})), "fatigue")
    assert table.utilisation == approx(model.utilisation)
    assert table.utilisation > 0


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
        PLAIN.replace(",", "\t").encode("utf-16"),
        "Count of week 12\n\n"
        + PLAIN.replace(",", ";")
        .replace("gap 1;gap 2", "Gap_1 [m];gap2 (m)")
        .replace("4500", "4,5")
        .replace("4200;1300", "4,2;1,3"),
        PLAIN.replace("\n80", "\n,kN,kN,kN,m,m,,,\n80").replace("4500", "4.5").replace("4200,1300", "4.2,1.3"),
        PLAIN.replace("130,,4500,,", "130,0,4500,0,") + "\n" + PLAIN.splitlines()[0],
    ],
)
def test_a_table_as_users_save_it(tmp_path, text):
    assert lorries(from_table(tmp_path / "saved.csv", text)) == lorries(from_table(tmp_path / "plain.csv", PLAIN))


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for line in PLAIN.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
    book.save(tmp_path / "t.xlsx")
    assert lorries(from_table(tmp_path / "t.xlsx")) == lorries(from_table(tmp_path / "plain.csv", PLAIN))
    book.create_sheet("more").append([5, 70, 130, None, 4500])
    book.save(tmp_path / "two.xlsx")
    assert "hide the others" in errors_of(from_table(tmp_path / "two.xlsx"))[0].message


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("20,70,120", "20,70,n/a", 3, "row 3, column C"),
        ("20,70", ",70", 3, "count is missing"),
        ("4200,1300", "4200,", 3, "each gap"),
        ("4500", "4.5", 2, "gap 1 [m]"),
        ("70,120,120", "70,,120", 3, "an axle has no load"),
        ("4500,,", "4500,1300,", 2, "leads to no axle"),
        ("A,B,B", "A,B,B,7", 3, "no header"),
        ("single", "round", 2, "no kind of tyre"),
        ("count", "cuont", 1, "no column of traffic"),
        ("70,", "7,", None, "t or kN"),
        ("80,70,130,,4500,,single,twin,\n20,70", "80,7 t,130,,4500,,single,twin,\n20,7", None, "t or kN"),
        ("count", "Number", 1, "no column of traffic"),
        ("count", "", 2, "no header"),
        ("count,", "5,70,130,,4500\ncount,", 1, "above the header"),
        ("1300", "520", None, "cm or mm"),
        ("A,B,B", "A,B,", None, "row 3 of the table does not give the tyres"),
    ],
)
def test_no_row_is_skipped_in_silence(tmp_path, old, new, line, words):
    error, *_ = errors_of(from_table(tmp_path / "t.csv", PLAIN.replace(old, new)))
    assert (error.key, error.line) == ("loads[0].table", line)
    assert words in error.message


def test_a_sample_has_the_damage_and_the_heaviest_axle_of_the_whole_table(tmp_path):
    """The fourth power and a cut-off are none of the measures that the sample is calibrated on."""
    write_traffic(tmp_path / "t.csv", 5000)
    loads = read_traffic(tmp_path / "t.csv").loads
    sample = lorries(from_table(tmp_path / "t.csv"))
    assert len(sample) <= MOST_COUNTED

    def axles(layouts):
        places = sorted({tyre.x for tyre in layouts[0].tyres})
        return np.array([sum(tyre.force for tyre in layouts[0].tyres if tyre.x == x) / 1000 for x in places])

    def damage(forces):
        return (forces[forces > 60] ** 4).sum()

    assert sum(share * damage(axles(layouts)) for share, layouts in sample) == approx(damage(loads) / 5000, rel=0.01)
    assert max(axles(layouts).max() for _, layouts in sample) == approx(loads.max())
