"""The finite strip model against closed forms, equilibrium and its own convergence rate."""

import math

import numpy as np
import pytest
from helpers import RIBS, case_of, deck, plate, wheel
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from platecli.core.deck import Material
from platecli.core.loads import Patch
from platecli.solvers import navier
from platecli.solvers.numerics.arrays import gauss
from platecli.solvers.strip.element import BX, BXY, BY, DEFLECTION, SX, Degree
from platecli.solvers.strip.influence import Gauge, Passage
from platecli.solvers.strip.mesh import build_mesh
from platecli.solvers.strip.model import Resolution, StripModel
from platecli.solvers.strip.rows import rows_of
from platecli.solvers.strip.stability import critical_factor
from platecli.solvers.strip.system import System

STEEL = Material(235, 210000)
D = STEEL.plate_rigidity(12)
WEB_CORE = {"type": "web-core", "core_height": 200, "thickness": 6, "bottom_thickness": 6}


def model(rib, level=1, finest=300, weld="rigid", **keys):
    welds = {"welds": {"top": "rigid", "bottom": weld}} if rib is WEB_CORE else {}
    raw = deck(wheel(), stiffeners=rib | {"spacing": 600}, width=2400, tables=welds, **keys)
    return StripModel(case_of(raw).deck, Resolution(finest, level=level))


@given(st.floats(100, 1400), st.floats(60, 540), st.floats(0, 1500))
def test_navier_series(x, y, station):
    patch = Patch.centred(x, y, 200, 120, 1e4)
    strips = StripModel(case_of(plate(wheel(), length=1500)).deck, Resolution(120, level=2))
    exact = navier.solve(1500, 600, 12, STEEL, [patch], 60)
    at = np.array([station, x])
    fields = strips.respond([patch]).fields(at)[..., 0]
    ys = np.array([[strips.mesh.corner(s, xi)[0] for s in range(fields.shape[-1])] for xi in strips.xi]).ravel()
    for component, expected in zip(
        (DEFLECTION, BX, BY, BXY), (exact.deflection(at, ys), *exact.bending(at, ys)), strict=True
    ):
        scale = abs(expected).max() if component == DEFLECTION else abs(fields[BY]).max()
        assert abs(fields[component].reshape(2, -1) - expected).max() < 3e-3 * scale


def line_load_energy(k, strip_width, degree):
    """Over that of an endless plate, where w = P / (4 D k^3)."""
    mesh = build_mesh(case_of(plate(wheel(), width=6400)).deck, strip_width, [3200], Degree(2, degree))
    strip = next(i for i in range(len(mesh.strips)) if mesh.corner(i, -1)[0] == 3200)
    forces = np.zeros((mesh.size + 1, 1))
    forces[mesh.freedoms[strip, 2]] = 1
    return float((System(mesh, np.array([k])).solve(forces) * forces).sum()) * 4 * D * k**3


@pytest.mark.parametrize(("degree", "order"), [(3, 4), (5, 8)])
def test_energy_converges_at_twice_the_degree_less_two(degree, order):
    assert line_load_energy(1 / 400, 200, degree) == approx(1, rel=1e-3)
    coarse, middle, fine = (line_load_energy(1 / 800, width, degree) for width in (800, 400, 200))  # k h <= 1
    assert math.log2((middle - coarse) / (fine - middle)) == approx(order, abs=0.5)


places = st.floats(-100, 2500) | st.sampled_from([600, 600 + 1e-9, 750 - 1e-9, 150, 2250, 0])


@given(st.sampled_from([*RIBS, WEB_CORE]), places, places, st.sampled_from(["pinned", "clamped", "free"]))
def test_reactions_equal_the_load_on_the_deck(rib, x, y, sides):
    patch = Patch.centred(x, y, 300, 300, 5e4)
    assert model(rib, edges={"sides": sides}).reaction([patch]) == approx(
        patch.clipped((0, 2400), (0, 2400)).force, rel=1e-7
    )


@given(st.sampled_from([*RIBS, WEB_CORE]), st.floats(200, 2200))
def test_stresses_on_a_section_carry_the_beam_moment(rib, y):
    strips = model(rib, level=2, edges={"sides": "free"})
    response, moment = strips.respond([Patch.centred(1200, y, 300, 300, 5e4)]), 0.0
    for index, strip in enumerate(strips.mesh.strips):
        for xi, weight in zip(*gauss(4), strict=True):
            found, kind = response.at(600, index, xi), strip.kind
            lever = found[SX] * strips.mesh.corner(index, xi)[1] + found[BX] * kind.thickness / 6 * kind.cos
            moment += lever * kind.thickness * weight * kind.width / 2
    assert moment == approx(2.5e4 * 600, rel=2e-3)


@given(st.floats(200, 4200), st.floats(200, 2200))
def test_a_mirrored_load_gives_the_mirrored_deflection(x, y):
    strips = model(RIBS[4], length=None, spans=[2200, 2200])
    found = [
        strips.respond([Patch.centred(a, b, 300, 300, 5e4)]).fields(np.array([a]))[DEFLECTION].max()
        for a, b in ((x, y), (4400 - x, 2400 - y))
    ]
    assert found[0] == approx(found[1], rel=1e-6, abs=1e-9)


def test_a_stiff_weld_is_rigid_and_a_hinge_is_softer():
    patch = [Patch.centred(1200, 900, 300, 300, 5e4)]
    sag = [
        model(WEB_CORE, weld=weld).respond(patch).fields(np.array([1200.0]))[0].max() for weld in ("rigid", 1e8, 116, 0)
    ]
    assert sag[1] == approx(sag[0], rel=1e-5)
    assert sag[1] < sag[2] < sag[3]


def test_reciprocity_gives_the_direct_stresses():
    strips, tyre = model(RIBS[4], length=None, spans=[2000, 2400]), Patch.centred(0, 0, 300, 300, 5e4)
    gauges = [Gauge(2, 1.0, 1, True, 0.0), Gauge(len(strips.mesh.strips) - 1, -1.0, -1, False, 0.0)]
    (found,), _ = Passage(strips, [rows_of([tyre])], np.array([900.0, 2700]), np.array([700.0])).stresses(
        gauges, np.array([1000.0])
    )
    for index, x in enumerate((900, 2700)):
        across, along = (strips.respond([tyre.moved(x, 700)]).at(1000, *gauge[:2]) for gauge in gauges)
        assert found[:, 0, index, 0] == approx([across[2] + across[BY], along[SX] - along[BX]], rel=1e-6)


@pytest.mark.parametrize(("sx", "sy", "k"), [(1, 0, 4), (0, 1, 4), (1, 1, 2)])
def test_eigenvalue_of_a_square_plate(sx, sy, k):
    mesh = build_mesh(case_of(plate(wheel(), length=600)).deck, 300, [], Degree(3, 7))
    assert critical_factor(mesh, 600, sx, sy) == approx(k * math.pi**2 * D / (12 * 600**2), rel=1e-3)
