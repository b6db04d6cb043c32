"""Cases as dictionaries, and the command as a subprocess."""

import copy
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tomli_w

import platecli
from platecli.case.reader import build_case
from platecli.case.source import Source, parse_source
from platecli.report.digest import digests
from platecli.report.formats import writer
from platecli.report.text import Screen
from platecli.solvers.beam.continuous import span_loads
from platecli.study.batch import run_task
from platecli.study.pool import Workers
from platecli.study.section import Request, section_of
from platecli.study.size.search import size
from platecli.study.tasks import Task
from platecli.study.verify.comparison import table

ROOT = Path(__file__).parent.parent
STEEL = {"yield_strength": 235, "youngs_modulus": 210000}
PLATE_TEXT = """\
[material]
yield_strength = 301
youngs_modulus = 210000

[plate]
thickness = 12.4
length = 2400
width = 475

[[loads]]
type = "wheel"
force = 100
print_length = 200
print_width = 100
direction = "along"
"""
HOSTILE = [
    "=1+1",
    " @SUM(A1);-2+3",
    "<script>alert(1)</script>",
    "[red]x[/red] ![a](http://example.com) `b` *c* _d_ $e$ a|b \\",
    "::error::forged",
    "x\n::error::forged %0A ##[error]",
    "]]>&amp;\x01\x1b[2J",
    "1. www.example.com",
]
RIBS = [
    {"profile": "HP 200x9"},
    {"profile": "FB 150x12"},
    {"profile": "L 150x90x10"},
    {"profile": "T 400x150x7x10"},
    {"type": "trapezoid", "height": 275, "thickness": 6, "top_width": 300, "bottom_width": 150},
    {"type": "channel", "height": 160, "thickness": 4, "flange_width": 60, "lip": 20},
    {"type": "zed", "height": 160, "thickness": 4, "flange_width": 60, "lip": 20},
    {"type": "hat", "height": 120, "thickness": 4, "flange_width": 100, "lip": 25},
    {"type": "bulb", "height": 210, "thickness": 9.5},
]

reference = table


def wheel(force=100, length=200, width=100, **keys):
    return {"type": "wheel", "force": force, "print_length": length, "print_width": width, "direction": "along"} | keys


def pressure(value, **keys):
    return {"type": "pressure", "pressure": value} | keys


def plate(*loads, thickness=12, length=2400, width=600, material=STEEL, tables=None, **keys):
    sizes = {"thickness": thickness, "length": length, "width": width} | keys
    raw = {"material": material, "plate": {key: value for key, value in sizes.items() if value is not None}}
    return copy.deepcopy(raw | {"loads": list(loads)} | (tables or {}))


def deck(*loads, stiffeners=None, width=None, tables=None, **keys):
    """On the ideal supports that references have: rigid girders, and without a width no sides."""
    ribs = {"stiffeners": stiffeners or {"profile": "HP 200x9", "spacing": 600}}
    edges = keys.get("edges") or {}
    if width is None and isinstance(edges, dict) and "sides" not in edges:
        keys["edges"] = edges | {"sides": "continuous"}
    if len(keys.get("spans") or ()) > 1 or (isinstance(edges, dict) and edges.get("ends") == "continuous"):
        ribs["girders"] = {"rigid": True}
    return plate(*loads, width=width, tables=ribs | (tables or {}), **keys)


def panel(*loads, **tables):
    """Three spans on two main girders at its sides, on a lug at each corner. A table of None is left out."""
    raw = deck(*loads, length=None, spans=[1500] * 3, width=2400, edges="free")
    raw |= {
        "stiffeners": {"profile": "FB 120x10", "spacing": 600},
        "girders": {"profile": "T 300x120x8x12"},
        "end_girders": {"profile": "T 300x120x8x12"},
        "longitudinal_girders": [{"profile": "T 450x200x10x16", "y": [0, 2400]}],
        "pillars": [{"x": [0, 4500], "y": [0, 2400]}],
    }
    raw["plate"] |= tables.pop("plate", {})
    return {name: table for name, table in (raw | tables).items() if table is not None}


def together(raw, **keys):
    """The case with all its loads in one combination."""
    loads = [load | {"name": f"load{index}"} for index, load in enumerate(raw["loads"])]
    factors = {load["name"]: 1 for load in loads}
    return raw | {"loads": loads, "combinations": [{"name": "all", "factors": factors} | keys]}


def case_of(raw, overrides=None):
    source = parse_source(raw, "case.toml") if isinstance(raw, str) else Source("case.toml", "", raw)
    return build_case(source, overrides or {})


def run(raw, *methods):
    return platecli.check(case_of(raw), methods)


def errors_of(raw):
    with pytest.raises(platecli.CaseError) as caught:
        case_of(raw)
    return caught.value.errors


def on_beam(beam, span, x, length=2e-3):
    """A unit load with its centre at x."""
    at = np.array([[float(x)]])
    return span_loads(beam, span, at - length / 2, at + length / 2, [1.0])


def fixed_at(raw, positions):
    """The case with its loads where a check reports them."""
    places = {at.load: {"x": at.x, "y": at.y, "direction": at.direction, "reversed": at.reversed} for at in positions}
    return raw | {"loads": [load | places.get(load["name"], {}) for load in raw["loads"]]}


def check_of(result, check, method=None):
    """The check with the highest utilisation: of one method, or else of those that decide."""
    found = [each for each in result.checks if each.id == check]
    found = [each for each in found if (each.method == method if method else each.verdict != "info")]
    return max(found, key=lambda each: each.utilisation or 0)


def analysis_of(result, method):
    return next(each for each in result.analyses if each.method == method)


def values_of(result, method):
    return analysis_of(result, method).values


def command(*arguments, cwd=None, env=None, **keys):
    clean = {key: value for key, value in os.environ.items() if key not in ("COLUMNS", "FORCE_COLOR", "NO_COLOR")}
    return subprocess.run(
        [sys.executable, "-m", "platecli", *map(str, arguments)],
        cwd=cwd,
        env=clean | (env or {}),
        capture_output=True,
        check=False,
        **({"encoding": "utf-8"} | keys),
    )


def output(kind, *tasks, details=False):
    one, whole = writer(kind, Screen(details=details, cases=len(tasks)))
    return "".join(whole([digests([one], run_task(task))[0] for task in tasks]))


def task(tmp_path, raw, name="case"):
    path = tmp_path / f"{name}.toml"
    path.write_text(raw if isinstance(raw, str) else tomli_w.dumps(raw), encoding="utf-8")
    return Task(str(path), {})


def section_values(name, **request):
    sheet = section_of(name, Request(**request))
    return {title: {key: value for key, (value, _) in group.items()} for title, group in sheet.groups.items()}


def sized(path, *ranges, overrides=None, workers=None):
    return size(Task(str(path), overrides or {}), ranges, workers or Workers(1))


def probes(raw, *points):
    raw = raw | {"probes": [{"x": x, "y": y} for x, y in points]}
    return analysis_of(run(raw, "finite-strip"), "finite-strip").probes
