"""Which figures a case gets, with their captions."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from platecli.core.loads import Patch, Scenario, clip_all
from platecli.core.model import Case
from platecli.core.names import CheckId, Method, Shape, Verdict
from platecli.core.results import BY_RULES, LEAST_SIZES, Analysis, Check, Series, placements_at, without_info
from platecli.report.plots import curves, deck
from platecli.report.plots.cutout import cutout
from platecli.report.plots.drawing import Drawing
from platecli.report.plots.utilisation import utilisation_plan
from platecli.report.text import standing
from platecli.report.units import Units

_WIDTH = 500  # points: the type area of A4
_CAPTIONS = {
    "permanent set, mm": "Standing load against permanent set",
    "deflection, mm": "Load against deflection",
    "pass": "Permanent set after each pass of the rolling wheels, at the design load",
}
_CAVEATS = {
    Method.MEMBRANE: ": an estimate, for edges that are held in the plate's plane",
    Method.NAVIER: ": elastic, for the field with pinned edges",
}
_MAPPED = {CheckId.STIFFENER_STRESS: "the highest in each web and its flange", CheckId.BOTTOM_STRESS: "the bottom face"}


class Picture(NamedTuple):
    drawing: Drawing
    height: float  # at most, in points
    caption: str

    def source(self, units: Units) -> Markup:
        svg = self.drawing.svg(_WIDTH, self.height, units)
        return Markup(f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}")


def _lead(checks: Sequence[Check]) -> Check | None:
    """The most used of the checks that place the loads; a deciding one if there is any."""
    placed = (check for check in checks if check.positions)
    return max(placed, key=lambda check: (check.verdict is not Verdict.INFO, check.utilisation or 0.0), default=None)


def _loads(case: Case, scenario: Scenario, lead: Check | None) -> tuple[list[Patch], list[Patch]]:
    """The tyres where the leading check puts them, and the loads that are spread."""
    placed = placements_at(scenario, lead.positions if lead else (), case.deck.origin)
    lanes = [lane for at in placed for lane in at.lane(case.deck.length, case.deck.width)]
    return [tyre for at in placed for tyre in at.tyres], [*scenario.patches, *lanes]


def section_figure(case: Case, checks: Sequence[Check]) -> Picture | None:
    if case.deck.is_slab:
        return None
    lead, rib = _lead(checks), case.deck.stiffener
    scenario = next((scenario for scenario in case.scenarios if lead and scenario.name == lead.load), case.scenarios[0])
    tyres = clip_all(_loads(case, scenario, lead)[0], (0.0, case.deck.length), (0.0, case.deck.width))
    caption = f"Cross-section to scale, net of corrosion: plate {case.deck.thickness:g} mm"
    caption += f", {rib.name} at {rib.spacing:g} mm." if rib else "."
    for strake in case.deck.strakes:
        caption += " From y {:g} mm to {:g} mm the plate has {:g} mm.".format(*strake.y, strake.thickness)
    if behind := case.deck.girders or case.deck.end_girders:
        caption += f" Behind it is the cross girder, {behind.profile.name}."
    if rib and rib.shape is Shape.BULB:
        caption += " The bulb is drawn as the rectangle that stands for it."
    if lead and tyres:
        caption += f" Tyres as for {lead.id} under {lead.load}, factored."
    return Picture(deck.section(case.deck, tyres), 170, caption)


def utilisation_figure(case: Case, checks: Sequence[Check]) -> Picture | None:
    """The plan of the utilisations of a deck whose girders were checked."""
    deciding = [check for check in without_info(checks) if check.id not in (*LEAST_SIZES, *BY_RULES)]
    if not any(check.members for check in deciding):
        return None
    caption = (
        "Plan coloured by utilisation, over all checks and combinations. Each part of a girder, and each pillar, has"
        " the loads where they are worst for it. Plate and stiffeners have the colour of the worst place in their zone."
    )
    return Picture(utilisation_plan(case.deck, deciding), 260, caption)


def load_figures(
    case: Case, scenario: Scenario, checks: Sequence[Check], analyses: Sequence[Analysis]
) -> Iterator[Picture]:
    lead = _lead(checks)
    where = f", with the loads where they are worst for {lead.id}: {standing(lead)}" if lead else ""
    sides = " The deck runs on beyond both sides." if case.deck.endless else ""
    yield Picture(deck.plan(case.deck, *_loads(case, scenario, lead)), 190, f"Plan{where}.{sides}")
    collapse = [check for check in checks if check.id is CheckId.PLATE_COLLAPSE and check.verdict is not Verdict.INFO]
    hinged = [analysis for analysis in analyses if any(name.startswith("mechanism_") for name in analysis.series)]
    for analysis in [analysis for analysis in hinged if analysis.method in {check.method for check in collapse}][:1]:
        caption = f"Collapse mechanism, by {analysis.method}."
        yield Picture(deck.mechanism(case.deck, analysis.series), 170, caption)
    plastic = any(check.id in (CheckId.PLATE_COLLAPSE, CheckId.PERMANENT_SET) for check in checks)
    charted = [
        analysis
        for analysis in analyses
        if not analysis.spectrum and (plastic or analysis.method is not Method.MEMBRANE)
    ]
    for (method, x_label, y_label), series in _charts(charted).items():
        subject = _CAPTIONS.get(x_label, f"{y_label.partition(',')[0].capitalize()} across the deck")
        by_method = [check.demand for check in checks if check.method is method and check.demand]
        demands = by_method or [check.demand for check in collapse if check.demand]
        levels = {"design load": demands[0]} if demands and y_label == "load, kN" else {}
        if x_label == "pass":
            levels = _sets(charted)
        yield Picture(curves.curves(series, levels), 140, f"{subject}, by {method}{_CAVEATS.get(method, '')}.")


def colour_figure(case: Case, checks: Sequence[Check]) -> tuple[Check, Picture] | None:
    """The coloured plan of the most used of these checks that decides and has a plan."""
    mapped = (check for check in checks if check.plan and check.verdict is not Verdict.INFO)
    check = max(mapped, key=lambda check: check.utilisation or 0.0, default=None)
    if check is None or check.plan is None:
        return None
    scenario = next(scenario for scenario in case.scenarios if scenario.name == check.load)
    part = _MAPPED.get(check.id, "the plate")
    caption = f"Plan of the {check.plan.label.rpartition(',')[0]}: {part}, by {check.method}."
    return check, Picture(deck.coloured(case.deck, check.plan, _loads(case, scenario, check)[0]), 220, caption)


def cutout_figure(case: Case, check: Check) -> Picture | None:
    """The figure of a check that has read the free edge of a cut-out."""
    if check.edge is None or check.verdict is Verdict.INFO:
        return None
    where = (
        "on the worse face of the web, as the vehicle that does most damage passes"
        if check.id is CheckId.FATIGUE
        else "in the web's mid-plane, with the loads where they are worst for the teeth"
    )
    caption = f"The cut-out at y {check.edge.rib:.0f}, to scale. The {check.edge.label.rpartition(',')[0]} is {where}."
    if check.id is not CheckId.FATIGUE:
        caption += " This local peak may yield, and does not limit the tooth's strength. Only fatigue checks it."
    return Picture(cutout(case.deck, check.edge), 190, caption)


def fatigue_figures(analysis: Analysis) -> Iterator[Picture]:
    """The pictures of one detail, whose history comes first among the series."""
    detail = next(iter(analysis.series))
    charts = {
        "Influence line of the heaviest axle of the vehicle that does most damage, on its track.": ["influence_line"],
        "Stress as that vehicle passes, without any global range.": [detail],
        "The design S-N curve, and the number of cycles that reach each range.": ["s_n_curve", "spectrum"],
    }
    for caption, names in charts.items():
        yield Picture(curves.curves({name: analysis.series[name] for name in names}, {}), 125, caption)


def _sets(analyses: Sequence[Analysis]) -> dict[str, float]:
    """What the passes tend to, and what the same wheels leave if they stand."""
    values = next(analysis.values for analysis in analyses if "set_by_pass" in analysis.series)
    sets = {"final set": values["rolling_set"], "standing": values["largest_set"]}
    return {name: depth for name, depth in sets.items() if depth is not None}


def _charts(analyses: Sequence[Analysis]) -> dict[tuple[Method, str, str], dict[str, Series]]:
    """Series with the same axes share a chart. An estimate's is left out where the exact method has its own."""
    ran = {analysis.method for analysis in analyses}
    outdone = {Method.MEMBRANE: {Method.NONLINEAR}, Method.NAVIER: {Method.FINITE_STRIP, Method.GBT, Method.NONLINEAR}}
    charts: dict[tuple[Method, str, str], dict[str, Series]] = {}
    for analysis in (analysis for analysis in analyses if not outdone.get(analysis.method, set()) & ran):
        for name, series in analysis.series.items():
            if not name.startswith("mechanism_"):
                charts.setdefault((analysis.method, series.x_label, series.y_label), {}).setdefault(name, series)
    return charts
