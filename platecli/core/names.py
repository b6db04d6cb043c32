"""The public vocabulary. The help, the schemas and the docs are held to these names."""

from enum import IntEnum, StrEnum


class Method(StrEnum):
    AUTO = "auto"  # whatever the dispatcher would choose
    YIELD_LINE = "yield-line"
    MEMBRANE = "membrane"
    NAVIER = "navier"
    BEAM = "beam"
    HOMOGENISED = "homogenised"
    FRAME = "frame"
    FINITE_STRIP = "finite-strip"
    GBT = "gbt"
    LIMIT_ANALYSIS = "limit-analysis"
    NONLINEAR = "nonlinear"
    COMPARE = "compare"


class CheckId(StrEnum):
    PLATE_COLLAPSE = "plate.collapse"
    PERMANENT_SET = "plate.permanent_set"
    PLATE_STRESS = "plate.stress"
    BENDING = "stiffener.bending"
    SHEAR = "stiffener.shear"
    CRIPPLING = "stiffener.crippling"
    STIFFENER_STRESS = "stiffener.stress"
    BOTTOM_STRESS = "bottom.stress"
    DEFLECTION = "deflection"
    BUCKLING = "buckling"
    FATIGUE = "fatigue"
    DETAILING = "detailing"
    STIFFENER_SET = "stiffener.permanent_set"
    PLATE_THICKNESS = "plate.thickness"
    RULE_THICKNESS = "rule.thickness"
    RULE_MODULUS = "rule.modulus"
    GIRDER_STRESS = "girder.stress"
    GIRDER_SHEAR = "girder.shear"
    GIRDER_DEFLECTION = "girder.deflection"
    GIRDER_TRIPPING = "girder.tripping"
    PILLAR_BUCKLING = "pillar.buckling"
    GIRDER_TOOTH = "girder.tooth"
    GIRDER_BEARING = "girder.bearing"
    CONNECTION = "stiffener.connection"
    WELD_SHEAR = "weld.shear"


class MemberKind(StrEnum):
    """What a check is made on."""

    PLATE = "plate"
    STIFFENER = "stiffener"  # also a web of a web-core deck
    BOTTOM = "bottom"
    GIRDER = "girder"
    PILLAR = "pillar"
    DECK = "deck"  # the plate and its stiffeners as a whole


class Unstated(StrEnum):
    """What a case may leave open about the supports of its deck. A verdict must hold for every reading of it."""

    GIRDERS = "girders"
    ENDS = "ends"
    SIDES = "sides"


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INFO = "info"
    UNCHECKED = "unchecked"
    ERROR = "error"


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"
    JUNIT = "junit"
    GITHUB = "github"
    MARKDOWN = "markdown"
    HTML = "html"
    XLSX = "xlsx"


class ExitCode(IntEnum):
    PASS = 0
    FAIL = 1
    UNDECIDED = 2
    FAULT = 3


class Code(StrEnum):
    """Stable codes of errors and warnings."""

    UNREADABLE = "unreadable-file"
    UNWRITABLE = "unwritable-file"
    SYNTAX = "toml-syntax"
    CSV_SYNTAX = "csv-syntax"
    TOO_LARGE = "too-large"
    UNKNOWN_KEY = "unknown-key"
    MISSING_KEY = "missing-key"
    BAD_VALUE = "bad-value"
    BAD_UNIT = "bad-unit"
    AMBIGUOUS = "ambiguous"
    OUT_OF_RANGE = "out-of-range"
    UNKNOWN_NAME = "unknown-name"
    CONFLICT = "conflict"
    OFF_DECK = "off-deck"
    NO_LOAD = "no-load"
    NO_SUPPORT = "no-support"
    NEEDS_COMBINATION = "needs-combination"
    NO_CASE = "no-case"
    NO_CLUSTER = "no-cluster"
    UNFINISHED = "unfinished"
    FAULT = "internal-fault"
    PRINT_CLIPPED = "print-clipped"
    OUTSIDE_RANGE = "outside-range"
    NOT_APPLICABLE = "not-applicable"
    UNCONFIRMED = "unconfirmed"
    STIFFENER_YIELDS = "stiffener-yields"
    EMPTY_CELL = "empty-cell"
    NO_EFFECT = "no-effect"
    NOT_STEEL = "not-steel"
    SLENDER_STIFFENER = "slender-stiffener"
    STAKE_WELD = "stake-weld"
    PERHAPS_INCHES = "perhaps-inches"
    UPLIFT = "uplift"
    SMALL_DENT = "small-dent"


class Edge(StrEnum):
    PINNED = "pinned"
    CLAMPED = "clamped"
    FREE = "free"
    SYMMETRIC = "symmetric"

    @property
    def supports(self) -> bool:
        return self in (Edge.PINNED, Edge.CLAMPED)


class InPlane(StrEnum):
    HELD = "held"
    FREE = "free"


class Shape(StrEnum):
    FLAT = "flat"
    BULB = "bulb"
    TEE = "tee"
    ANGLE = "angle"
    TRAPEZOID = "trapezoid"
    CHANNEL = "channel"
    ZED = "zed"
    HAT = "hat"
    WEB_CORE = "web-core"


class PillarShape(StrEnum):
    ROUND = "CHS"
    BOX = "RHS"
    I_SECTION = "I"


class Measure(StrEnum):
    """What a limit on deflection holds."""

    PLAIN = "deflection"  # the total one, with the stiffeners' span as L
    LOCAL = "local"  # from the cross girders, with that span as L
    TOTAL = "total"  # with the distance between the deck's real supports as L


class LoadType(StrEnum):
    WHEEL = "wheel"
    AXLE = "axle"
    TANDEM = "tandem"
    VEHICLE = "vehicle"
    PRESSURE = "pressure"
    SELF_WEIGHT = "self-weight"
    LINE = "line"


class Direction(StrEnum):
    ALONG = "along"
    ACROSS = "across"
    ANY = "any"


class Motion(StrEnum):
    ROLLING = "rolling"
    STANDING = "standing"


class LimitState(StrEnum):
    ULTIMATE = "ultimate"
    SERVICE = "service"
    FATIGUE = "fatigue"


class Use(StrEnum):
    SHIP = "ship"
    ROAD_BRIDGE = "road-bridge"


class Basis(StrEnum):
    ELASTIC = "elastic"
    PLASTIC = "plastic"


class FieldEdges(StrEnum):
    """Zhang's lower or upper design load."""

    PINNED = "pinned"
    CLAMPED = "clamped"


class Duty(StrEnum):
    """The kinds of vehicle that the Korean Register tells apart."""

    CARGO_HANDLING = "cargo-handling"
    VEHICLE = "vehicle"


class Detail(StrEnum):
    """Where a fatigue detail lies."""

    PLATE_OVER_WEB = "plate-over-web"
    WEB_TOP = "web-top"
    WEB_BOTTOM = "web-bottom"
    STIFFENER_FOOT = "stiffener-foot"
    STIFFENER_AT_GIRDER = "stiffener-at-girder"
    PLATE_AT_GIRDER = "plate-at-girder"
    GIRDER_FLANGE = "girder-flange"
    CUTOUT_EDGE = "cutout-edge"


AT_CROSS_GIRDERS = (Detail.STIFFENER_AT_GIRDER, Detail.PLATE_AT_GIRDER, Detail.CUTOUT_EDGE)


class Curve(StrEnum):
    """Whose S-N curves."""

    EUROCODE = "EN 1993-1-9"
    AASHTO = "AASHTO"


class Motions(StrEnum):
    """The sources of a ship's accelerations."""

    CSS = "CSS"
    DNV = "DNV"


class Level(StrEnum):
    """The heights of stowage in the CSS Code."""

    DECK_HIGH = "deck high"
    DECK_LOW = "deck low"
    TWEEN_DECK = "tween deck"
    LOWER_HOLD = "lower hold"


class Tyre(StrEnum):
    """The kinds of tyre that have a print by default."""

    PNEUMATIC = "pneumatic"


class Mix(StrEnum):
    """The kinds of traffic that fatigue load model 4 tells apart, by the distance that it travels."""

    LONG = "long"
    MEDIUM = "medium"
    LOCAL = "local"
