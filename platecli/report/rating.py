"""A rating in words."""

import math

from platecli.core.deck import GRAVITY
from platecli.core.results import Rating, Renewal, digits
from platecli.report.text import joined
from platecli.report.units import Units


def tonnes(rating: Rating) -> float:
    """The rating in tonnes, rounded down to four digits, as the force is."""
    exact = rating.force / GRAVITY
    step = 10.0 ** (math.floor(math.log10(exact)) - 3) if exact else 1.0
    return round(math.floor(exact / step + 1e-9) * step, 12)


def renewal(found: Renewal, units: Units) -> str:
    gauged = units.amount(found.gauged, "mm")
    cause = f"; governed by {found.governing}" if found.governing else ""
    if found.thickness is None:
        return f"the plate has {gauged}, and would not pass even at its nominal thickness{cause}"
    verdict = "renew it" if found.gauged < found.thickness else "it may stay"
    return f"the plate needs {units.amount(found.thickness, 'mm')} and has {gauged}, so {verdict}{cause}"


def cause(rating: Rating) -> str:
    under = f" under {rating.combination}" if rating.combination else ""
    return joined("; ", rating.governing and rating.governing + under, rating.remark)


def sentences(rating: Rating) -> list[str]:
    """The answer, and what governs it."""
    if not rating.factor:
        return [f"no weight of {rating.load} passes", f"governed by {cause(rating)}"]
    force = f"{digits(rating.force)} kN ({tonnes(rating):g} t) {rating.counted}"
    pressure = f"{digits(rating.pressure)} kN/m2, " if rating.pressure else ""
    factor = math.floor(1000 * rating.factor + 1e-9) / 1000
    return [
        f"{rating.load} may have {pressure}{force}, static",
        f"that is {factor:g} times the load as given; governed by {cause(rating)}",
    ]
