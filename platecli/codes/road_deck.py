"""The least sizes of an orthotropic road deck, as given by Klostermann 2011, section 8.3.2. Lengths are in mm."""

SOURCE = "Klostermann 2011, 8.3.2"

LEAST_PLATE = 14.0
LEAST_WEB = 6.0
THICK_SURFACING = 70.0  # that the least plate is meant for; unconfirmed
THICKEST_STAKED = 10.0  # the face that a laser stake weld reaches through

PLATE_RULE = "t ≥ t_least"
WEB_RULE = "t_web ≥ t_least"
FIELD_RULE = "e ≤ e_most, which is at most 25 t"


def widest_field(plate_thickness: float) -> float:
    """The greatest distance e between two webs."""
    return min(300.0, 25 * plate_thickness)
