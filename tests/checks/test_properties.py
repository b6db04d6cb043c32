"""What must hold for any deck."""

from helpers import RIBS, deck, plate, pressure, run, wheel
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

CLOSED_FORMS = ("yield-line", "membrane", "navier", "beam")
sides = st.floats(60, 900)
wheels = st.builds(wheel, st.floats(1, 300), sides, sides, direction=st.sampled_from(["along", "across", "any"]))
twins = st.builds(wheel, st.floats(1, 300), sides, sides, tyres=st.just(2), gap=st.floats(15, 300))
loads = wheels | twins | st.builds(pressure, st.floats(1, 300))
thicknesses = st.floats(5, 30)
plates = st.builds(plate, loads, thickness=thicknesses, length=st.floats(400, 4000), width=st.floats(300, 1200))
decks = st.builds(
    deck,
    loads,
    thickness=thicknesses,
    length=st.floats(1000, 4000),
    edges=st.fixed_dictionaries({"ends": st.sampled_from(["pinned", "clamped", "continuous"])}),
    stiffeners=st.builds(lambda rib, spacing: rib | {"spacing": spacing}, st.sampled_from(RIBS), st.floats(450, 900)),
)


def utilisations(raw):
    """Without the stiffener's set, which is only an upper bound up to first yield; and without the welds.

    Those have a material factor of their own, and a thicker plate draws more shear through them.
    """
    highest = {}
    for check in run(raw, *CLOSED_FORMS).checks:
        highest[check.id] = max(highest.get(check.id, 0), check.utilisation or 0)
    return {check: value for check, value in highest.items() if check not in ("stiffener.permanent_set", "weld.shear")}


def with_load_times(raw, factor):
    load = raw["loads"][0]
    key = "force" if "force" in load else "pressure"
    return raw | {"loads": [load | {key: load[key] * factor}]}


@given(plates | decks, st.floats(1.001, 2))
def test_a_thicker_plate_never_lowers_a_capacity(raw, factor):
    thin = utilisations(raw)
    thick = utilisations(raw | {"plate": raw["plate"] | {"thickness": raw["plate"]["thickness"] * factor}})
    assert all(thick[check] <= thin[check] * (1 + 1e-9) for check in thin)


@given(plates | decks, st.floats(1.001, 5))
def test_utilisation_is_proportional_to_the_load(raw, factor):
    light, heavy = utilisations(raw), utilisations(with_load_times(raw, factor))
    assert heavy == approx({check: factor * value for check, value in light.items()}, rel=1e-5)


@given(plates | decks, st.floats(1, 2))
def test_gamma_divides_every_strength(raw, gamma):
    factored = utilisations(raw | {"criteria": {"gamma_m": gamma}})
    assert factored == approx({check: gamma * value for check, value in utilisations(raw).items()})


@given(st.floats(300, 3000), st.floats(300, 3000), sides, sides)
def test_turning_the_plate_and_its_print_changes_nothing(a, b, u, v):
    turned = utilisations(plate(wheel(50, v, u), length=b, width=a))
    assert utilisations(plate(wheel(50, u, v), length=a, width=b)) == approx(turned, rel=1e-4)


@given(st.floats(0.75, 3), sides, sides)
def test_scaling_lengths_by_k_and_forces_by_k_squared_changes_nothing(k, u, v):
    scaled = plate(wheel(50 * k * k, u * k, v * k), thickness=12 * k, length=2400 * k, width=600 * k)
    assert utilisations(scaled) == approx(utilisations(plate(wheel(50, u, v))), rel=1e-4)


@given(st.sampled_from(RIBS), st.floats(0, 2400), st.floats(0, 3000), sides, sides)
def test_no_fixed_position_is_worse_for_a_stiffener_than_the_search(rib, x, y, u, v):
    ribs = rib | {"spacing": 600}
    searched = utilisations(deck(wheel(50, u, v), stiffeners=ribs, width=3000))
    fixed = run(deck(wheel(50, u, v, x=f"{x:.4f} mm", y=f"{y:.4f} mm"), stiffeners=ribs, width=3000), "beam")
    assert all((check.utilisation or 0) <= searched[check.id] * 1.01 for check in fixed.checks if check.id in searched)
