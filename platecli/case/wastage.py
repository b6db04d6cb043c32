"""What corrosion has taken off a wall, or may take: from an allowance, a percentage or a gauging. In mm."""

from platecli.case.tables import PillarTable, PlateTable, ProfileTable, StrakeTable
from platecli.case.values import PerCent
from platecli.core.errors import refusal
from platecli.core.names import Code

Wasting = PlateTable | StrakeTable | ProfileTable | PillarTable  # each has a wall, with its corrosion or its gauging
_LEAST_LEFT = 0.25
_THICKEST_GAUGING = 1.25  # of the nominal thickness, and 1 mm more: beyond that it is of another plate, or a slip


def loss_of(table: Wasting, wall: float, web: float | None = None) -> float:
    """The loss of a wall of this nominal thickness. A gauging is of the `web`, and other walls lose as much."""
    if table.gauged is not None:
        return round(max((web or wall) - table.gauged, 0.0), 9)
    if isinstance(table.corrosion, PerCent):
        return wall * table.corrosion.value / 100
    return table.corrosion or 0.0


def check_wastage(table: Wasting, path: str, web: float, *others: float) -> None:
    """Refuse what leaves nothing of one of these walls, and a gauging that cannot be of this one."""
    if table.gauged and table.gauged > _THICKEST_GAUGING * web + 1:
        message = f"{table.gauged:g} mm is far more than the nominal {web:g} mm; check the reading, or the thickness"
        raise refusal(Code.CONFLICT, message, f"{path}.gauged")
    for wall in (wall for wall in (web, *others) if wall - loss_of(table, wall, web) < _LEAST_LEFT):
        message = f"a loss of {loss_of(table, wall, web):g} mm leaves nothing of a wall of {wall:g} mm; check it"
        raise refusal(Code.CONFLICT, message, f"{path}.{'gauged' if table.gauged else 'corrosion'}")
