"""The tables of a case file as Pydantic models, in the file's bare units.

Which keys a type of stiffener or load needs is in `presence`; rules between values are checked on resolving.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, ValidationInfo, ValidatorFunctionWrapHandler, WrapValidator

from platecli.case import units
from platecli.case.kinds import (
    Allowance,
    BearingValue,
    Clearance,
    Coordinate,
    Coordinates,
    Extent,
    Hogging,
    LimitValue,
    Names,
    Passages,
    SafetyFactor,
    Sagging,
    Size,
    Span,
    StressRange,
    Support,
    Table,
    Thickness,
    WeldRange,
    Words,
)
from platecli.case.load_tables import Accelerations, LaneTable, LoadTable, ShipTable
from platecli.case.values import (
    NONE,
    Category,
    Choice,
    Count,
    Factor,
    LengthLimit,
    OrNone,
    PartFactors,
    Quantity,
    StressLimit,
)
from platecli.core.deck import Interval
from platecli.core.model import AllowableStress, Limit
from platecli.core.names import Basis, Curve, Detail, Duty, Edge, FieldEdges, InPlane, LimitState, Method, Shape, Use

FORMAT = 1
CONTINUOUS = "continuous"


class MaterialTable(Table):
    """A grade, or a yield strength with its Young's modulus."""

    grade: Words | None = None
    yield_strength: Annotated[float, Quantity(units.STRESS, 5, 2000)] | None = None
    youngs_modulus: Annotated[float, Quantity(units.STRESS, 1000, 5e5)] | None = None
    welded_yield_strength: Annotated[float, Quantity(units.STRESS, 5, 2000)] | None = None
    tensile_strength: Annotated[float, Quantity(units.STRESS, 5, 3000)] | None = None
    poisson: Annotated[float, Quantity(units.NUMBER, 0, 0.49)] = 0.3
    hardening_modulus: Annotated[float, Quantity(units.STRESS, 0, 1e5)] = 0.0
    density: Annotated[float, Quantity(units.DENSITY, 100, 25000)] | None = None


class EdgesTable(Table):
    """Supports in pairs or edge by edge; one word stands for all four."""

    ends: Annotated[str, Choice(Edge, "edge", (CONTINUOUS,))] | None = None
    sides: Annotated[str, Choice(Edge, "edge", (CONTINUOUS,))] | None = None
    x0: Support | None = None
    x1: Support | None = None
    y0: Support | None = None
    y1: Support | None = None


class SurfacingTable(Table):
    """A layer that widens every print and adds no weight. With a modulus, it bends with the plate in fatigue."""

    thickness: Annotated[float, Quantity(units.LENGTH, 1, 1000)]
    spread: Annotated[float, Quantity(units.NUMBER, 0, 2)]
    modulus: Annotated[float, Quantity(units.STRESS, 50, 6e4)] | None = None


class MomentTable(Table):
    """Plastic moments of a slab; `x` resists bending along x."""

    x: Sagging
    y: Sagging
    x_hogging: Hogging
    y_hogging: Hogging


class ZoneTable(Table):
    x: Extent
    y: Extent
    plastic_moment: MomentTable


class ColumnTable(Table):
    x: Coordinate
    y: Coordinate
    size: Clearance


class StrakeTable(Table):
    """A band of another thickness along the whole deck. Its corrosion and its material are the plate's by default."""

    y: Extent
    thickness: Thickness
    corrosion: Allowance | None = None
    gauged: Thickness | None = None
    material: MaterialTable | None = None


def _all_edges(value: object) -> object:
    if isinstance(value, dict):
        return value
    edge = Choice(Edge, "edge").read(value, [])
    return {"ends": edge, "sides": edge}


class PlateTable(Table):
    """The deck plate, or a slab."""

    thickness: Thickness | None = None
    length: Span | None = None
    spans: Annotated[list[Span], Field(min_length=1)] | None = None
    width: Span | None = None
    edges: Annotated[EdgesTable, BeforeValidator(_all_edges, json_schema_input_type=EdgesTable | str)] | None = None
    in_plane: Annotated[InPlane, Choice(InPlane, "in-plane restraint")] | None = None
    corrosion: Allowance = 0.0
    gauged: Thickness | None = None
    surfacing: SurfacingTable | None = None
    plastic_moment: MomentTable | None = None
    zones: list[ZoneTable] = []
    columns: list[ColumnTable] = []
    strakes: list[StrakeTable] = []


class ProfileTable(Table):
    """A profile by name, or a type with its sizes."""

    profile: Words | None = None
    type: Annotated[Shape, Choice(Shape, "type of stiffener")] | None = None
    thickness: Thickness | None = None
    height: Size | None = None
    flange_width: Size | None = None
    flange_thickness: Thickness | None = None
    corrosion: Allowance = 0.0
    gauged: Thickness | None = None
    material: MaterialTable | None = None


class StiffenersTable(ProfileTable):
    """A profile by name, or a type with its sizes."""

    spacing: Annotated[float, Quantity(units.LENGTH, 20, 2e4)]
    top_width: Size | None = None
    bottom_width: Size | None = None
    lip: Clearance | None = None
    core_height: Size | None = None
    bottom_thickness: Thickness | None = None
    diaphragms: StrictBool = False


class AnyGirderTable(ProfileTable):
    """A girder, with the spacing of the stiffeners on its web and of the brackets that hold its flange."""

    web_stiffeners: Span | None = None
    brackets: Span | None = None


class CutoutTable(Table):
    """The web is not welded to a closed rib's lowest `height`, and clears the rib's mid-line by `clearance`."""

    height: Size
    clearance: Size


class ConnectionTable(Table):
    """At a slot, the web or a lug as thick is welded to the stiffener over this length, on one or two sides."""

    length: Size
    sides: Annotated[int, Count(2)]


class EndGirdersTable(AnyGirderTable):
    """The cross girder at each free end."""

    ends: Annotated[FieldEdges, Choice(FieldEdges, "end of a girder")] = FieldEdges.PINNED
    slot: Clearance = 0.0
    connection: ConnectionTable | None = None
    tip_height: Size | None = None


class GirdersTable(EndGirdersTable):
    """The cross girder at every inner support. `supports` are the y of rigid supports under every cross girder."""

    supports: list[Coordinate] = []
    bearing: BearingValue | None = None
    cutout: CutoutTable | None = None
    rigid: StrictBool = False


class LongitudinalGirderTable(AnyGirderTable):
    """A girder along the whole deck, at each y."""

    y: Coordinates


class PillarTable(Table):
    """A pillar at each pair of x and y. Without a profile it is a rigid point, such as a lug or a hanger."""

    x: Coordinates | None = None
    every: Annotated[int, Count(12)] | None = None
    y: Coordinates
    profile: Words | None = None
    height: Span | None = None
    corrosion: Allowance = 0.0
    gauged: Thickness | None = None
    material: MaterialTable | None = None
    bearing: BearingValue | None = None


class WeldsTable(Table):
    """The word "rigid", or the rotational stiffness between web and plate. Each may be [least, most]."""

    top: WeldRange | None = None
    bottom: WeldRange | None = None
    throat: Thickness | None = None

    @property
    def stiffnesses(self) -> dict[str, Interval | None]:
        return {"top": self.top, "bottom": self.bottom}


class GlobalStressTable(Table):
    """The hull girder's or main girder's stress in the deck; tension is positive. Each may be [least, most]."""

    x: StressRange = (0.0, 0.0)
    y: StressRange = (0.0, 0.0)
    shear: StressRange = (0.0, 0.0)


class SetLimitsTable(Table):
    service: LimitValue | None = None
    ultimate: LimitValue | None = None


def _both_states(value: object) -> object:
    return value if isinstance(value, dict) else {"service": value, "ultimate": value}


class DeflectionLimitsTable(Table):
    """`local` is measured from the cross girders, `girder` from each girder's supports, and `total` from the ground."""

    local: LimitValue | None = None
    girder: LimitValue | None = None
    total: LimitValue | None = None


def _one_or_three(value: object, read_table: ValidatorFunctionWrapHandler, info: ValidationInfo) -> object:
    if isinstance(value, dict):
        return read_table(value)
    return OrNone(LengthLimit()).read(value, [] if info.context is None else info.context)


if TYPE_CHECKING:
    Deflection = DeflectionLimitsTable | Limit | Literal["none"]
else:  # a union would report an error once for each of its members
    Deflection = Annotated[
        DeflectionLimitsTable, WrapValidator(_one_or_three, json_schema_input_type=DeflectionLimitsTable | LimitValue)
    ]


class CriteriaTable(Table):
    use: Annotated[Use, Choice(Use, "use")] | None = None
    basis: Annotated[Basis, Choice(Basis, "basis")] | None = None
    permanent_set: (
        Annotated[SetLimitsTable, BeforeValidator(_both_states, json_schema_input_type=SetLimitsTable | LimitValue)]
        | None
    ) = None
    deflection: Deflection | None = None
    gamma_m: SafetyFactor = 1.0
    detailing: StrictBool = True
    stiffener_set: LimitValue | None = None
    stiffener_stress: Annotated[AllowableStress | Literal["none"], OrNone(StressLimit())] | None = None
    field_edges: Annotated[FieldEdges, Choice(FieldEdges, "edge of a field")] = FieldEdges.PINNED
    min_thickness: Annotated[float | Literal["none"], OrNone(Quantity(units.LENGTH, 0.5, 500))] | None = None


def _table_or_none(value: object, read_table: ValidatorFunctionWrapHandler) -> object:
    return NONE if isinstance(value, str) and value.strip().lower() == NONE else read_table(value)


if TYPE_CHECKING:
    Surfacing = SurfacingTable | Literal["none"]
    AnyFactor = float | PartFactors
else:
    Surfacing = Annotated[
        SurfacingTable, WrapValidator(_table_or_none, json_schema_input_type=SurfacingTable | Literal["none"])
    ]
    AnyFactor = Annotated[float, Factor()]


class CombinationTable(Table):
    name: Words
    factors: Annotated[dict[str, AnyFactor], Field(min_length=1)]
    limit_state: Annotated[LimitState, Choice(LimitState, "limit state")] | None = None
    global_stress: GlobalStressTable | None = None
    passages: Passages | None = None
    criteria: CriteriaTable | None = None
    acceleration: Accelerations | None = None
    past: StrictBool = False
    growth: Annotated[float, Quantity(units.PER_CENT, 0, 20)] = 0.0
    surfacing: Surfacing | None = None


class RuleTable(Table):
    """The built-in rule "KR", with its duty; or your own formulas, which give mm and cm3."""

    name: Words
    duty: Annotated[Duty, Choice(Duty, "duty")] | None = None
    strength_deck: StrictBool | None = None
    weather_deck: StrictBool = False
    thickness: Words | None = None
    modulus: Words | None = None
    alpha: Annotated[float, Quantity(units.NUMBER, 6, 23)] | None = None
    combinations: Names | None = None


class DetailTable(Table):
    location: Annotated[Detail, Choice(Detail, "fatigue location")]
    category: Annotated[float | str, Category()]
    throat: Thickness | None = None
    x: Coordinate | None = None
    y: Coordinate | None = None
    size_effect: StrictBool = True


class FatigueTable(Table):
    """`cycles` counts passages of each fatigue combination, unless each has its own `passages`."""

    cycles: Passages | None = None
    gamma_m: SafetyFactor
    details: Annotated[list[DetailTable], Field(min_length=1)]
    curve: Annotated[Curve, Choice(Curve, "S-N curve")] = Curve.EUROCODE
    years: Annotated[float, Quantity(units.NUMBER, 1e-3, 1000)] | None = None
    damage_so_far: Annotated[float, Quantity(units.NUMBER, 0, 100)] = 0.0
    only_listed: StrictBool = False


class AnalysisTable(Table):
    methods: list[Annotated[Method, Choice(Method, "method")]] = []
    frame_spring: Annotated[float, Quantity(units.STRESS, 1e-3, 1e7)] | None = None


class ProbeTable(Table):
    x: Coordinate
    y: Coordinate
    z: Coordinate = 0.0


class CaseFile(Table):
    """A platecheck case. Bare numbers are mm, kN, MPa, kN/m2, kN*m/m and kN*m/(m*rad)."""

    format: Annotated[int, Count(1000)] = FORMAT
    title: Words | None = None
    meta: dict[str, Any] = {}
    material: MaterialTable | None = None
    plate: PlateTable | None = None
    stiffeners: StiffenersTable | None = None
    welds: WeldsTable | None = None
    girders: GirdersTable | None = None
    end_girders: EndGirdersTable | None = None
    longitudinal_girders: list[LongitudinalGirderTable] = []
    pillars: list[PillarTable] = []
    ship: ShipTable | None = None
    lanes: list[LaneTable] = []
    loads: list[LoadTable] = []
    combinations: list[CombinationTable] = []
    criteria: CriteriaTable | None = None
    rules: list[RuleTable] = []
    fatigue: FatigueTable | None = None
    analysis: AnalysisTable | None = None
    probes: list[ProbeTable] = []
