"""EN 1991-2, traffic on road bridges, as read in programs. Lengths are in mm, and forces in kN."""

LANE = 3000.0
REMAINING_AREA = 2.5  # kN/m2, unconfirmed; and on every lane but the first
TANDEMS = 300.0, 200.0, 100.0  # on each axle, in the first three lanes
AXLE_LINES_APART = 1500.0
SPECIAL_VEHICLES = {150: (600, 1800), 200: (1200, 3600), 240: (2400, 3600)}  # the totals, for each load of a line


def notional_lanes(carriageway: float) -> tuple[int, float]:
    """Their number and their width. That two narrow lanes have half of the carriageway each is unconfirmed."""
    if carriageway < 5400:
        return 1, LANE
    return (2, carriageway / 2) if carriageway < 6000 else (int(carriageway / LANE + 1e-9), LANE)


def amplification_near_a_joint(distance: float) -> float:
    """1.3 (1 - D/26), and at least 1, for a section that lies D m from an expansion joint."""
    return max(1.3 * (1 - distance / 26_000), 1.0)


def axle_lines(total: float, each: float) -> list[float]:
    """The loads of a special vehicle's lines. The last has what is left."""
    whole, rest = divmod(total, each)
    lines = [each] * int(whole)
    return [*lines, rest] if rest else lines
