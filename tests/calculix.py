"""Running an exported deck in CalculiX."""

import os
import re
import shutil
import subprocess

import pytest

from platecli.study.export.case import Request, export

needs_ccx = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed (Debian: calculix-ccx)")


def run_ccx(text, folder):
    """The .dat file."""
    (folder / "deck.inp").write_text(text)
    done = subprocess.run(
        ["ccx", "deck"],
        cwd=folder,
        env=os.environ | {"OMP_NUM_THREADS": "1"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert "*ERROR" not in done.stdout, done.stdout[-1500:]
    return (folder / "deck.dat").read_text()


def solved(case, folder, **request):
    """platecheck's figures from the deck's header, and U3 of CENTRE at the end of each step."""
    text = "".join(export(case, Request(**request)))
    own = [float(figure) for figure in re.findall(r"(?:CENTRE under load|under the print) = (\S+)", text)]
    rows = re.findall(r"set CENTRE and time +(\S+)\s+\d+ +\S+ +\S+ +(\S+)", run_ccx(text, folder))
    return own, [float(w) for time, w in rows if abs(float(time) - round(float(time))) < 1e-6]


def rolled(case, folder, **request):
    """platecheck's set by pass from the deck's header, and the largest U3 of TRACK each time that it is listed."""
    text = "".join(export(case, Request(**request)))
    own = [float(figure) for figure in re.search(r"set by pass = (.*) mm", text)[1].split(",")]
    lists = [block.splitlines() for block in run_ccx(text, folder).split("displacements") if "set TRACK" in block]
    return own, [max(float(row.split()[3]) for row in rows[1:] if row.strip()) for rows in lists]
