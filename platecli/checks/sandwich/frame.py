"""One wheel on a web-core panel by Klostermann's substitute frame, or a strip as a whole frame."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from platecli.checks.outcome import Job, Outcome, informative, undecided
from platecli.checks.sandwich import strip_frame
from platecli.checks.sandwich.homogenised import bays_at
from platecli.checks.sandwich.scope import frame_positions, is_strip, outside_the_fit
from platecli.checks.strip.models import model_of
from platecli.core.errors import Message
from platecli.core.loads import Placement
from platecli.core.model import Point
from platecli.core.names import CheckId, Code
from platecli.core.results import Analysis, Check, Probe, Series
from platecli.solvers.arrays import Array, von_mises
from platecli.solvers.sandwich import plate
from platecli.solvers.sandwich.stiffness import section_of, stiffness
from platecli.solvers.sandwich.substitute import LOADED_WEB, Substitute, face_stresses
from platecli.solvers.strip.element import BY

MARGIN = 1.25  # the author found his stresses up to 22 % from a shell model's


class Panel(NamedTuple):
    at: Placement
    substitute: Substitute
    spring: float
    start: float  # y of the frame's inner end
    heading: int  # +1 if the frame runs from there towards larger y
    stresses: Callable[[int, Array], Array]  # in a bay: [sx top, sy top, sx bottom, sy bottom, point]


def run(job: Job) -> Outcome:
    if is_strip(job.deck):
        return strip_frame.run(job)
    panels = [panel for at, web in frame_positions(job) if (panel := _panel(job, at, web))]
    if not panels:
        message = f"{job.scenario.name}: no spring gives the substitute frame the finite-strip moment; it is left out"
        return Outcome([], [], (Message(Code.OUTSIDE_RANGE, message),))
    results = sorted((_result(job, panel) for panel in panels), key=lambda each: -round(each[0].utilisation or 0, 9))
    return Outcome([results[0][0]], [analysis for _, analysis in results])


def _panel(job: Job, at: Placement, web: int) -> Panel | None:
    deck, section, tyre = job.deck, section_of(job.deck), at.tyres[0]
    at_edge, heading = web in (1, len(deck.web_lines) - 2), -1 if web == 1 else 1
    substitute = Substitute(section, tyre.width, tyre.pressure, at_edge)
    spring = job.case.frame_spring or substitute.calibrate(_shell_moment(job, at, deck.web_lines[web], heading))
    if spring is None:
        return None
    found, solved = stiffness(section), substitute.solve(spring)
    moments = plate.solve(found, deck.length, deck.width, deck.edges, [tyre], faces=False)
    start, (gx, gy, _) = deck.web_lines[web] - heading * LOADED_WEB * section.spacing, job.scenario.global_stress

    def stresses(bay: int, s: Array) -> Array:
        y = bay * section.spacing + s
        on_line, bending = moments.at(np.array([at.x]), start + heading * y), solved.top(bay, s).moment
        moment_x, moment_y = substitute.eta(y) * on_line.moment_x[0], on_line.moment_y[0]
        both = [face_stresses(section, found, moment_x, moment_y, bending, upper=upper) for upper in (True, False)]
        return np.asarray(np.concatenate(both) + np.array([gx, gy, gx, gy])[:, None])

    return Panel(at, substitute, spring, start, heading, stresses)


def _shell_moment(job: Job, at: Placement, y: float, heading: int) -> float:
    """The finite-strip moment in the plate, on the frame's inner side of the loaded web."""
    model = model_of(job.case, 2)
    strips = (index for index in range(len(model.mesh.strips)) if model.on_plate[index])
    strip = min(strips, key=lambda index: abs(model.mesh.corner(index, heading)[0] - y))
    return float(model.respond(at.tyres).at(at.x, strip, heading)[BY]) * job.deck.thickness**2 / 6


def _result(job: Job, panel: Panel) -> tuple[Check, Analysis]:
    substitute, spacing = panel.substitute, panel.substitute.section.spacing
    s = np.linspace(0, spacing, 25)
    y = panel.start + panel.heading * np.concatenate([bay * spacing + s for bay in range(substitute.bays)])
    found = np.hstack([panel.stresses(bay, s) for bay in range(substitute.bays)])
    shear = job.scenario.global_stress.shear
    stress = np.maximum(von_mises(found[0], found[1], shear), von_mises(found[2], found[3], shear))
    index, moment = int(stress.round(6).argmax()), substitute.loaded_moment(panel.spring)
    eta = float(substitute.eta(np.array([LOADED_WEB * spacing]))[0])
    check = job.judge(
        CheckId.PLATE_STRESS,
        stress[index],
        job.deck.material.yield_strength / job.gamma,
        "MPa",
        source="Klostermann 2011, eq. 8.6" + ", inferred edge frame" * substitute.at_edge,
        location=f"plate at x {panel.at.x:.0f}, y {y[index]:.0f}",
        working=f"C_w = {panel.spring:.4g} N/mm2; over the loaded web M = {moment:.4g} N and eta = {eta:.3f};"
        f" at the peak sx = {found[0, index]:.4g} and sy = {found[1, index]:.4g} MPa on top",
        placements=[panel.at],
    )
    values = {
        "spring_stiffness": (panel.spring, "N/mm2"),
        "moment_over_web": (moment / 1000, "kN*m/m"),
        "eta": (eta, ""),
        "von_mises": (float(stress[index]), "MPa"),
    }
    series = {
        name: Series("y, mm", "stress, MPa", tuple(y.tolist()), tuple(row.tolist()))
        for name, row in zip(("sx_top", "sy_top"), found, strict=False)
    }
    probes = [_probe(job, panel, point) for point in job.case.probes]
    return _qualified(job, panel, check), job.analysis(values, [panel.at], probes, series)


def _qualified(job: Job, panel: Panel, check: Check) -> Check:
    if outside := outside_the_fit(job, panel.at, at_edge=panel.substitute.at_edge):
        return informative(check, f"outside the fitted range ({'; '.join(outside)})")
    if panel.at.load.moves:
        return informative(check, "only for the wheel over the middle web or the first inner one")
    near = 1 / MARGIN < (check.utilisation or 0) < MARGIN
    return undecided(check, "too near the limit for the substitute frame, which can be 22 % off") if near else check


def _probe(job: Job, panel: Panel, point: Point) -> Probe:
    """Only the top face on the line through the wheel, as far as the frame reaches."""
    places = bays_at((point.y - panel.start) * panel.heading, panel.substitute.section.spacing, panel.substitute.bays)
    if not places or abs(point.x - panel.at.x) > 1 or abs(point.z) > job.deck.thickness / 2:
        return Probe(*point)
    found = np.mean([panel.stresses(bay, np.array([s]))[:, 0] for bay, s in places], axis=0).tolist()
    return Probe(*point, None, (found[0] + found[2]) / 2, *found)
