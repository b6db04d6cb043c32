"""The worked example of the CSS Code's Annex 13, from a case's ship to the force on its plate."""

from collections.abc import Iterator

from platecli.core.deck import GRAVITY
from platecli.core.names import CheckId, Method
from platecli.study.verify.comparison import Comparison, Reference, Unsafe, either_side
from platecli.study.verify.runs import result_by

_MASS = 62.0  # t
_SHIP = {"length": "120 m", "breadth": "20 m", "gm": "1.5 m", "speed": 15, "x": "84 m", "level": "deck low"}


def cargo_on_deck() -> Iterator[Comparison]:
    """The cargo stands on one print in the middle of a plate."""
    cargo = {"name": "cargo", "type": "wheel", "force": f"{_MASS} t", "print_length": 500, "print_width": 500}
    tables = {
        "material": {"grade": "AH36"},
        "plate": {"thickness": 40, "length": 2400, "width": 800},
        "ship": _SHIP,
        "loads": [cargo | {"x": 1200, "y": 400, "cg_height": 0}],
        "combinations": [{"name": "sea", "factors": {"cargo": 1}, "acceleration": "CSS"}],
    }
    checks = result_by(Method.YIELD_LINE, tables).checks
    force = max(check.demand or 0.0 for check in checks if check.id is CheckId.PLATE_COLLAPSE)
    tolerance = either_side(_MASS * 6.2 * 0.005 + 0.5, "the example rounds the factor for length and speed to 0.89")
    subject = "62 t on deck low at 0.7 L, L = 120 m, 15 kn"
    yield Comparison(
        subject, "vertical force on top of its weight, kN", force - _MASS * GRAVITY, 342, tolerance, Unsafe.BELOW
    )


REFERENCES = (Reference(Method.YIELD_LINE, "IMO CSS Code, Annex 13: its worked example", cargo_on_deck),)
