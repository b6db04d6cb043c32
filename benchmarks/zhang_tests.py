"""The full-scale dents of L. Zhang (1994, chapter 6) beside `nonlinear`, for each reading of hardening and ends."""

import timing  # noqa: F401

from itertools import product

import platecli
from calculix_model import case_of, wheel

TRAPEZOID = {
    "type": "trapezoid",
    "height": 275,
    "thickness": 6.4,
    "top_width": 300,
    "bottom_width": 200,
    "spacing": 775,
}
MODELS = {"A": (TRAPEZOID, (312, 421, 197700)), "B": ({"profile": "HP 280x12", "spacing": 695}, (427, 595, 204800))}
# Model, bays, force in kN, and what was measured
TESTS = {
    "TA1": ("A", 5, 612, "deflection 56.4 mm, set 44.0 mm"),
    "TB1": ("B", 5, 578, "deflection 62.6 mm, set 47.1 mm"),
}


def steel(strength, tensile, young, hardens):
    """Hardening is the secant to the true tensile strength, taken to be reached at 20 % elongation."""
    slope = (1.2 * tensile - strength) / 0.182
    return {"yield_strength": strength, "youngs_modulus": young, "hardening_modulus": slope * hardens}


def computed(model, bays, force, ends, hardens):
    ribs, strengths = MODELS[model]
    width = bays * ribs["spacing"]
    case = case_of(
        {"thickness": 12.4, "length": 2400, "width": width, "edges": {"ends": ends}},
        wheel(force, 200, 100, 1200, width / 2),
        material=steel(301, 407, 201950, hardens),
        girders={"rigid": True},
        stiffeners=ribs | {"material": steel(*strengths, hardens)},
    )
    result = platecli.check(case, ["nonlinear"])
    values = result.analyses[0].values
    if values["permanent_set"] is None:
        return result.warnings[-1].message.split(", as ")[1]
    return f"deflection {values['deflection']:.1f} mm, set {values['permanent_set']:.1f} mm"


if __name__ == "__main__":
    for name, (*test, measured) in TESTS.items():
        print(f"{name}: measured {measured}")
        for ends, hardens in product(("continuous", "pinned"), (False, True)):
            print(f"  {ends:10} {'hardening' if hardens else 'none':9}  {computed(*test, ends, hardens)}", flush=True)
