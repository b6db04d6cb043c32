"""The web-core deck as a homogeneous plate. Its recovered stresses are estimates, so they only inform."""

from collections.abc import Iterator
from functools import cache, partial

from platecli.checks.elastic import deflection_evidence, stress_across
from platecli.checks.evidence import Evidence, explained_by
from platecli.checks.job import Job, Outcome, Values, coordinates
from platecli.checks.verdict import Bounds
from platecli.core.fields import allowed_in, fields
from platecli.core.names import CheckId, MemberKind
from platecli.core.results import Place, Probe, Term
from platecli.core.walls import Part
from platecli.placement.arrangement import Arrangement, patches_of
from platecli.placement.on_panel import mid_panel
from platecli.placement.search import Effort, Search, one_at_a_time
from platecli.solvers.plate import held_stress
from platecli.solvers.sandwich.loaded_panel import LoadedPanel
from platecli.solvers.sandwich.stiffness import Section, section_of, shell_constants, stiffness

SOURCE = "Klostermann 2011, layer model"
_TERMS = (
    ("membrane_x", "membrane stress along", "σ_mx"),
    ("membrane_y", "membrane stress across", "σ_my"),
    ("web_induced", "bending that the webs induce", "σ_web"),
    ("thick_face", "the face's own bending", "σ_face"),
    ("load_introduction", "bending under the print", "σ_print"),
)
_PARTS = [part for part, *_ in _TERMS]


def run(job: Job) -> Outcome:
    @cache
    def loaded(placements: Arrangement) -> LoadedPanel | None:
        patches = patches_of(job.deck, job.scenario, placements)
        return LoadedPanel(job.deck, patches, job.stress) if patches else None

    def stress(face: int, placements: Arrangement) -> float:
        panel = loaded(placements)
        return panel.peak(face).stress if panel else 0.0

    placements = Search(one_at_a_time(stress), partial(mid_panel, job.deck), Effort()).worst(job.scenario, [0])[0][0]
    values = _stiffness_values(section_of(job.deck))
    panel = loaded(placements)
    if panel is None:
        return Outcome(analyses=[job.analysis(values)])
    _, x, top, _ = panel.peak(0)
    series = {name: stress_across(top.y, getattr(top, name), x) for name in _PARTS}
    probes = [Probe(*point, *panel.probe(point)) for point in job.case.probes]
    analysis = job.analysis({**values, **_response_values(panel)}, placements, probes, series)
    return Outcome(explained_by(analysis, _evidence(job, panel, placements)))


def _stiffness_values(section: Section) -> Values:
    plate = stiffness(section)
    return {
        "D_x": (plate.bending_x / 1e6, "kN*m"),
        "D_y": (plate.bending_y / 1e6, "kN*m"),
        "D_xy": (plate.twisting / 1e6, "kN*m"),
        "D_f": (plate.faces / 1e6, "kN*m"),
        "D_Qx": (plate.shear_x, "kN/m"),
        "D_Qy": (plate.shear_y, "kN/m"),
        "k_Q": (plate.bottom_share, ""),
        "alpha": (1000 * plate.alpha, "1/m"),
        "e_x": (plate.neutral_x, "mm"),
        "shell_thickness": (section.height, "mm"),
        **{name: (value, "MPa") for name, value in shell_constants(section).items()},
        "nu_x": (plate.poisson, ""),
        "nu_y": (plate.poisson * plate.bending_y / plate.bending_x, ""),
    }


def _response_values(panel: LoadedPanel) -> Values:
    stress, x, top, point = panel.peak(0)
    values = {"von_mises": (stress, "MPa")}
    for suffix, faces in (("", True), ("_without_faces", False)):
        extremes = panel.extremes(faces=faces)
        values[f"deflection{suffix}"] = extremes.deflection, "mm"
        values[f"M_x{suffix}"] = extremes.moment_x / 1000, "kN*m/m"
        values[f"M_y{suffix}"] = extremes.moment_y / 1000, "kN*m/m"
    values |= {"peak_x": (x, "mm"), "peak_y": (float(top.y[point]), "mm")}
    return values | {f"stress_{name}": (float(getattr(top, name)[point]), "MPa") for name in _PARTS}


def _evidence(job: Job, panel: LoadedPanel, placements: Arrangement) -> Iterator[Evidence]:
    deck = job.deck
    faces = (CheckId.PLATE_STRESS, Part.PLATE, deck.material), (CheckId.BOTTOM_STRESS, Part.BOTTOM, deck.ribs.material)
    for face, (check, wall, material) in enumerate(faces):
        stress, x, line, point = panel.peak(face)
        strength = material.yield_strength / job.gamma
        surfaces = (
            held_stress.stress_utilisation((*line.surface(side), line.shear), job.stress, strength) for side in (1, -1)
        )
        place = job.place(wall.member, x, line.y[point])
        yield job.evidence(
            check,
            Bounds.none(max(float(surface[point]) for surface in surfaces)),
            stress,
            "MPa",
            capacity=strength,
            source=SOURCE,
            equation=held_stress.EQUATION,
            place=place,
            location=f"{wall} at {coordinates(place)}",
            terms=[Term(label, symbol, float(getattr(line, part)[point]), "MPa") for part, label, symbol in _TERMS],
            placements=placements,
        )
    if limit := job.case.criteria.deflection:
        allowed = allowed_in(deck, next(fields(deck)), limit)
        bounds = Bounds.none(panel.deflection / allowed)
        yield deflection_evidence(
            job,
            bounds,
            panel.deflection,
            allowed,
            source=SOURCE,
            place=Place(MemberKind.PLATE),
            location="plate",
            placements=placements,
        )
