"""Stiffeners under one wheel, which the shell model finds far stronger than the beam, against bricks in CalculiX.

Each deck is exported at the highest load that the shell model passes. The bricks must carry it within the limits on
deflection, and must not keep more than the allowed set. They have no imperfections. It takes about ten minutes.
"""

import timing

import re
import subprocess
import tempfile
from pathlib import Path

import random_decks as decks

from platecli.core.names import CheckId
from platecli.study.export.case import Request, export
from platecli.study.verify.stiffeners import by_shell

TRAPEZOID = {"type": "trapezoid", "height": 120, "thickness": 5, "top_width": 250, "bottom_width": 130}
DECKS = [  # stiffener, its height, plate, spacing, spans, and the one that is loaded
    ({"profile": "HP 120x7"}, 120, 16, 600, [3000], 0),
    ({"profile": "FB 100x10"}, 100, 18, 500, [3600], 0),
    (TRAPEZOID, 120, 18, 500, [4000], 0),
    ({"profile": "HP 140x7"}, 140, 14, 600, [2400, 2400, 2400], 1),
    ({"profile": "HP 140x7"}, 140, 14, 600, [3000, 2400, 3000], 1),
    ({"profile": "HP 140x7"}, 140, 14, 600, [2400, 2400, 2400], 0),
    ({"profile": "HP 140x7"}, 140, 14, 600, [3000, 2400, 3000], 0),
]


def case(ribs, height, thickness, spacing, spans, loaded, force=100):
    """Six bays, with the wheel in the middle of a span and a probe at the foot of its stiffener."""
    x, y = sum(spans[:loaded]) + spans[loaded] / 2, 3 * spacing
    plate = {"thickness": thickness, "spans": spans, "width": 2 * y, "edges": "pinned"}
    raw = {"material": {"grade": "AH36"}, "plate": plate, "stiffeners": ribs | {"spacing": spacing}}
    raw |= {"girders": {"rigid": True}} if len(spans) > 1 else {}
    probe = {"x": x, "y": y, "z": thickness / 2 + height - 3}
    return decks.together(raw | {"probes": [probe]}, decks.wheel(force, 250, 250, x=x, y=y))


def by_bricks(raw, nonlinear):
    """The probe's deflection in mm at the end of each step: under the load, and then without it."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "deck.inp").write_text("".join(export(decks.case_of(raw), Request(None, nonlinear, 0.6))))
        subprocess.run(["ccx", "deck"], cwd=folder, capture_output=True, check=True)
        rows = re.findall(r"set PROBE1 and time +(\S+)\s+\d+ +\S+ +\S+ +(\S+)", Path(folder, "deck.dat").read_text())
    return [float(deflection) for time, deflection in rows if float(time).is_integer()]


def main():
    deflections, sets = [], []
    for deck in DECKS:
        ribs, *_, spans, number = deck
        span = spans[number]
        beam = 100 / decks.utilisation(case(*deck), "beam", "stiffener.bending")
        bending, permanent_set = (by_shell(check, case(*deck)) for check in (CheckId.BENDING, CheckId.STIFFENER_SET))
        loaded = case(*deck, force=100 / bending.bounds[1])
        (elastic,), (deflection, _) = by_bricks(loaded, False), by_bricks(loaded, True)
        deflections.append(deflection / min(2 * elastic, span / 40))
        sets.append(by_bricks(case(*deck, force=100 / permanent_set.bounds[1]), True)[1] / (span / 1000))
        print(
            f"{ribs.get('profile', 'trapezoid')} on {deck[2]} x {deck[3]}, span {number} of {spans}:"
            f" the beam gives {beam:.0f} kN and the shell {100 / bending.utilisation:.0f}."
            f" Over their limits, the bricks deflect {deflections[-1]:.2f} and keep {sets[-1]:.2f}",
            flush=True,
        )
    timing.report("the bricks' deflection at a load that passes, over its limit", max(deflections), at_most=1)
    timing.report("their set at a load that passes, over its limit", max(sets), at_most=1)


if __name__ == "__main__":
    main()
