"""Running an exported deck in CalculiX."""

import os
import re
import shutil
import subprocess

import pytest

from platecli.study.export.case import Request, export

needs_ccx = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed (Debian: calculix-ccx)")


def solved(case, folder, **request):
    """platecheck's figures from the deck's header, and U3 of CENTRE at the end of each step."""
    text = "".join(export(case, Request(**request)))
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
    own = [float(each) for each in re.findall(r"(?:CENTRE under load|under the print) = (\S+)", text)]
    rows = re.findall(r"set CENTRE and time +(\S+)\s+\d+ +\S+ +\S+ +(\S+)", (folder / "deck.dat").read_text())
    return own, [float(w) for time, w in rows if abs(float(time) - round(float(time))) < 1e-6]
