"""Cases as dictionaries, and their exported decks solved by CalculiX (`ccx`) on one thread."""

import math
import re
import resource
import subprocess
import tempfile
from pathlib import Path

from platecli.case.reader import build_case
from platecli.case.source import Source
from platecli.study.export.case import Request, export


def case_of(plate, load, strength=355, **tables):
    material = {"yield_strength": strength, "youngs_modulus": 210000} | tables.pop("material", {})
    return build_case(Source("case.toml", "", {"material": material, "plate": plate, "loads": [load]} | tables), {})


def wheel(force, length, width, x, y, **keys):
    return {"type": "wheel", "force": force, "print_length": length, "print_width": width, "x": x, "y": y} | keys


def solve(text):
    """Deflection and set of the node CENTRE, and the processor's seconds."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck.inp").write_text(text)
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run(["ccx", "deck"], cwd=folder, capture_output=True, check=True)
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        rows = re.findall(r"CENTRE and time +(\S+)\s+\d+ +\S+ +\S+ +(\S+)", Path(folder, "deck.dat").read_text())
    at = {round(float(time), 5): float(w) for time, w in rows}
    down = math.copysign(1, max(at.values(), key=abs))
    return down * at[1], down * at[2], seconds


def exported(case, refine):
    return "".join(export(case, Request(nonlinear=True, refine=refine)))
