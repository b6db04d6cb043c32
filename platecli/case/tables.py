"""The tables of a case file as Pydantic models, in the file's bare units.

Which keys a type of stiffener or load needs is in `presence`; rules between values are checked on resolving.
"""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from platecli.case import units
from platecli.case.values import (
    Bearing,
    Category,
    Choice,
    Count,
    LengthLimit,
    OrNone,
    Quantity,
    Range,
    StressLimit,
    Text,
    Weld,
)
from platecli.core.deck import Interval
from platecli.core.model import AllowableStress, Limit
from platecli.core.names import (
    Basis,
    Curve,
    Detail,
    Direction,
    Duty,
    Edge,
    FieldEdges,
    InPlane,
    LimitState,
    LoadType,
    Method,
    Mix,
    Motion,
    Shape,
    Use,
)

FORMAT = 1
CONTINUOUS = "continuous"
_COORDINATE = Quantity(units.LENGTH, -1e6, 1e6)

Words = Annotated[str, Text()]
Coordinate = Annotated[float, _COORDINATE]
Extent = Annotated[Interval, Range(_COORDINATE, single=False)]
Place = Annotated[Interval, Range(_COORDINATE, single=True)]
Thickness = Annotated[float, Quantity(units.LENGTH, 0.5, 500)]
Span = Annotated[float, Quantity(units.LENGTH, 30, 2e5)]
Size = Annotated[float, Quantity(units.LENGTH, 5, 5000)]
Allowance = Annotated[float, Quantity(units.LENGTH, 0, 50)]
Clearance = Annotated[float, Quantity(units.LENGTH, 0, 5000)]
PrintSide = Annotated[float, Quantity(units.LENGTH, 1, 5e4)]
Force = Annotated[float, Quantity(units.FORCE, 1e-4, 5e4)]
StressRange = Annotated[Interval, Range(Quantity(units.STRESS, -2000, 2000), single=True)]
TyrePressure = Annotated[float, Quantity(units.PRESSURE, 50, 5e4)]
Sagging = Annotated[float, Quantity(units.MOMENT, 1e-3, 1e6)]
Hogging = Annotated[float, Quantity(units.MOMENT, 0, 1e6)]
SafetyFactor = Annotated[float, Quantity(units.NUMBER, 1, 10)]
Support = Annotated[Edge, Choice(Edge, "edge")]
LimitValue = Annotated[Limit | Literal["none"], OrNone(LengthLimit())]
Passages = Annotated[float, Quantity(units.NUMBER, 1, 1e12)]
WeldRange = Annotated[Interval, Range(Weld(), single=True)]
Tyres = Annotated[int, Count(8)]
BearingValue = Annotated[float, Bearing()]


def _as_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


Coordinates = Annotated[
    list[Coordinate],
    Field(min_length=1),
    BeforeValidator(_as_list, json_schema_input_type=list[Coordinate] | Coordinate),
]


class Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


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


class WheelTable(Table):
    """One wheel of a vehicle, `dx` ahead of and `dy` beside any point that all its wheels share."""

    dx: Coordinate
    dy: Coordinate
    force: Force
    print_length: PrintSide | None = None
    print_width: PrintSide
    tyre_pressure: TyrePressure | None = None
    tyres: Tyres = 1
    gap: Clearance | None = None


class TracksTable(Table):
    """For fatigue: the shares of the traffic, in per cent, on lines `step` apart."""

    step: Annotated[float, Quantity(units.LENGTH, 10, 5000)]
    shares: Annotated[list[Annotated[float, Quantity(units.NUMBER, 0, 100)]], Field(min_length=1)]


class LoadTable(Table):
    type: Annotated[LoadType, Choice(LoadType, "type of load")]
    name: Words | None = None
    dynamic_factor: SafetyFactor | None = None
    force: Force | None = None
    axle_force: Force | None = None
    track: Span | None = None
    axle_spacing: Span | None = None
    print_length: PrintSide | None = None
    print_width: PrintSide | None = None
    tyre_pressure: TyrePressure | None = None
    tyres: Tyres = 1
    gap: Clearance | None = None
    model: Words | None = None
    mix: Annotated[Mix, Choice(Mix, "mix of traffic")] | None = None
    wheels: Annotated[list[WheelTable], Field(min_length=1)] | None = None
    pressure: Annotated[float, Quantity(units.PRESSURE, 1e-4, 1e5)] | None = None
    x: Place | None = None
    y: Place | None = None
    direction: Annotated[Direction, Choice(Direction, "direction")] | None = None
    reversed: StrictBool | None = None
    motion: Annotated[Motion, Choice(Motion, "motion")] | None = None
    tracks: TracksTable | None = None
    pattern: StrictBool = True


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


class CombinationTable(Table):
    name: Words
    factors: Annotated[dict[str, Annotated[float, Quantity(units.NUMBER, 1e-3, 1000)]], Field(min_length=1)]
    limit_state: Annotated[LimitState, Choice(LimitState, "limit state")] | None = None
    global_stress: GlobalStressTable | None = None
    passages: Passages | None = None
    criteria: CriteriaTable | None = None


class RuleTable(Table):
    """The built-in rule "KR", with its duty; or your own formulas, which give mm and cm3."""

    name: Words
    duty: Annotated[Duty, Choice(Duty, "duty")] | None = None
    strength_deck: StrictBool | None = None
    weather_deck: StrictBool = False
    thickness: Words | None = None
    modulus: Words | None = None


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
    loads: list[LoadTable] = []
    combinations: list[CombinationTable] = []
    criteria: CriteriaTable | None = None
    rules: list[RuleTable] = []
    fatigue: FatigueTable | None = None
    analysis: AnalysisTable | None = None
    probes: list[ProbeTable] = []
