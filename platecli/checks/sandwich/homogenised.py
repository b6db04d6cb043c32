"""The web-core deck as a homogeneous plate. Its recovered stresses are estimates, so they only inform."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platecli.checks.fields import swept_lane
from platecli.checks.outcome import Job, Outcome, Values, informative
from platecli.core.loads import Patch, Placement, clamp, clip_all, parked
from platecli.core.model import Point
from platecli.core.names import CheckId
from platecli.core.results import Check, Probe, Series
from platecli.core.walls import foot_depth
from platecli.solvers.sandwich import plate
from platecli.solvers.sandwich.recovery import FaceStresses, recover
from platecli.solvers.sandwich.stiffness import Section, section_of, shell_constants, stiffness

_PARTS = ("membrane_x", "membrane_y", "web_induced", "thick_face", "load_introduction")


class Trial(NamedTuple):
    placements: tuple[Placement, ...]
    patches: tuple[Patch, ...]
    solution: plate.Solution
    lines: list[tuple[float, FaceStresses, FaceStresses]]  # x, top face, bottom face

    def peak(self, job: Job, face: int) -> tuple[float, float, FaceStresses, int]:
        """Von Mises stress, x, the stresses on that line, and the index along it."""
        found = []
        for x, *faces in self.lines:
            stress = faces[face].von_mises(job.scenario.global_stress)
            found.append((float(stress.max()), x, faces[face], int(stress.round(6).argmax())))
        return max(found, key=lambda each: each[0])


def run(job: Job) -> Outcome:
    section = section_of(job.deck)
    trials = [trial for placements in _placements(job) if (trial := _trial(job, section, placements))]
    if not trials:
        return Outcome([], [job.analysis(_stiffness_values(section))])
    worst = max(trials, key=lambda trial: trial.peak(job, 0)[0])
    values = {**_stiffness_values(section), **_response_values(job, section, worst)}
    _, x, top, _ = worst.peak(job, 0)
    series = {
        name: Series(
            f"y, mm (at x = {x:.0f})", "stress, MPa", tuple(top.y.tolist()), tuple(getattr(top, name).tolist())
        )
        for name in _PARTS
    }
    probes = [_probe(job, section, worst, point) for point in job.case.probes]
    return Outcome(list(_checks(job, worst)), [job.analysis(values, worst.placements, probes, series)])


def _placements(job: Job) -> Iterator[tuple[Placement, ...]]:
    """A moving load has its heaviest tyre near the panel's middle: over a web, and between two."""
    deck = job.deck
    standing = tuple(parked(load) for load in job.scenario.vehicles if not load.moves)
    moving = [load for load in job.scenario.vehicles if load.moves]
    if not moving:
        yield standing
    for load in moving:
        for layout in load.layouts:
            tyre, spacing = max(layout.tyres, key=lambda each: each.force), deck.ribs.spacing
            web = round((deck.width / 2 + tyre.y) / spacing) * spacing
            for y in dict.fromkeys(clamp(line - tyre.y, load.y) for line in (web, web + spacing / 2)):
                yield (*standing, Placement(load, layout, clamp(deck.length / 2 - tyre.x, load.x), y))


def _trial(job: Job, section: Section, placements: tuple[Placement, ...]) -> Trial | None:
    deck, found = job.deck, stiffness(section)
    lanes = [
        swept_lane(deck, each.load._replace(x=(each.x,) * 2, y=(each.y,) * 2)) for each in placements if each.load.lane
    ]
    loads = [*job.scenario.patches, *lanes, *(tyre for each in placements for tyre in each.tyres)]
    patches = clip_all(loads, (0, deck.length), (0, deck.width))
    if not patches:
        return None
    solution = plate.solve(found, deck.length, deck.width, deck.edges, patches, faces=True)
    bays, s = np.arange(len(deck.web_lines) - 1.0), np.linspace(0, section.spacing, 13)
    stations = sorted({deck.length / 2, *(patch.x for patch in patches)})
    return Trial(
        placements, patches, solution, [(x, *recover(section, found, solution, patches, x, bays, s)) for x in stations]
    )


def _stiffness_values(section: Section) -> Values:
    found = stiffness(section)
    return {
        "D_x": (found.bending_x / 1e6, "kN*m"),
        "D_y": (found.bending_y / 1e6, "kN*m"),
        "D_xy": (found.twisting / 1e6, "kN*m"),
        "D_f": (found.faces / 1e6, "kN*m"),
        "D_Qx": (found.shear_x, "kN/m"),
        "D_Qy": (found.shear_y, "kN/m"),
        "k_Q": (found.bottom_share, ""),
        "alpha": (1000 * found.alpha, "1/m"),
        "e_x": (found.neutral_x, "mm"),
        "shell_thickness": (section.height, "mm"),
        **{name: (value, "MPa") for name, value in shell_constants(section).items()},
        "nu_x": (found.poisson, ""),
        "nu_y": (found.poisson * found.bending_y / found.bending_x, ""),
    }


def _response_values(job: Job, section: Section, trial: Trial) -> Values:
    deck, (stress, x, top, index) = job.deck, trial.peak(job, 0)
    bare = plate.solve(stiffness(section), deck.length, deck.width, deck.edges, trial.patches, faces=False)
    stations = np.array([line[0] for line in trial.lines])
    values: dict[str, tuple[float, str]] = {"von_mises": (stress, "MPa")}
    for suffix, solution in (("", trial.solution), ("_without_faces", bare)):
        found = solution.at(stations, top.y)
        values[f"deflection{suffix}"] = float(found.deflection.max()), "mm"
        for name, moment in (("M_x", found.moment_x), ("M_y", found.moment_y)):
            values[f"{name}{suffix}"] = float(moment.flat[abs(moment).argmax()]) / 1000, "kN*m/m"
    values |= {"peak_x": (x, "mm"), "peak_y": (float(top.y[index]), "mm")}
    return values | {f"stress_{name}": (float(getattr(top, name)[index]), "MPa") for name in _PARTS}


def _checks(job: Job, trial: Trial) -> Iterator[Check]:
    deck, source = job.deck, "Klostermann 2011, layer model"
    faces = ((CheckId.PLATE_STRESS, "plate", deck.material), (CheckId.BOTTOM_STRESS, "bottom face", deck.ribs.material))
    for face, (check, name, material) in enumerate(faces):
        stress, x, line, index = trial.peak(job, face)
        parts = ", ".join(f"{part.replace('_', ' ')} {getattr(line, part)[index]:.3g}" for part in _PARTS)
        place, strength = f"{name} at x {x:.0f}, y {line.y[index]:.0f}", material.yield_strength / job.gamma
        yield informative(
            job.judge(
                check,
                stress,
                strength,
                "MPa",
                source=source,
                location=place,
                working=f"{parts} MPa",
                placements=trial.placements,
            )
        )
    if limit := job.case.criteria.deflection:
        sag = max(float(top.deflection.max()) for _, top, _ in trial.lines)
        allowed = limit.length(min(deck.ribs.spacing, deck.length), span_of(job))
        yield informative(
            job.judge(
                CheckId.DEFLECTION, sag, allowed, "mm", source=source, location="plate", placements=trial.placements
            )
        )


def span_of(job: Job) -> float:
    """L in a limit: a strip spans across its webs."""
    return job.deck.length if any(edge.supports for edge in job.deck.edges[:2]) else job.deck.width


def bays_at(y: float, spacing: float, bays: int) -> list[tuple[int, float]]:
    """The bay that holds y and the distance into it; on a web, both bays."""
    near = range(max(int(y / spacing) - 1, 0), min(int(y / spacing) + 2, bays))
    return [
        (bay, clamp(y - bay * spacing, (0, spacing)))
        for bay in near
        if abs(y - (bay + 0.5) * spacing) <= spacing * 0.501
    ]


def _probe(job: Job, section: Section, trial: Trial, point: Point) -> Probe:
    deck, (gx, gy, _) = job.deck, job.scenario.global_stress
    on_top, on_bottom = (
        abs(point.z) <= deck.thickness / 2,
        abs(point.z - foot_depth(deck)) <= section.bottom.thickness / 2 + 0.5,
    )
    readings = []
    for bay, s in bays_at(point.y, section.spacing, len(deck.web_lines) - 1):
        faces = recover(
            section, stiffness(section), trial.solution, trial.patches, point.x, np.array([bay]), np.array([s])
        )
        face = faces[not on_top]
        readings.append(np.concatenate([face.deflection, face.membrane_x, *face.surface(1), *face.surface(-1)]))
    found = (np.mean(readings, axis=0) + np.array([0, gx, gx, gy, gx, gy])).tolist()
    return Probe(*point, *found[: 6 if on_top else 2 if on_bottom else 1])
