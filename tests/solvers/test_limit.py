"""Bounds on the collapse load, against exact solutions and Johansen's hand mechanisms."""

import math
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from platecli.core.deck import Column, Edges, PlasticMoment, Zone
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.solvers.limit import hand
from platecli.solvers.limit.bracket import brackets, local_gaps
from platecli.solvers.limit.layout import yield_lines
from platecli.solvers.limit.lower import lower_bound
from platecli.solvers.limit.mesh import first_mesh
from platecli.solvers.limit.slab import Slab, reduced
from platecli.solvers.limit.upper import upper_bound

P, C, F, S = Edge.PINNED, Edge.CLAMPED, Edge.FREE, Edge.SYMMETRIC
UNIT = PlasticMoment(1, 1, 1, 1)
TWO_ZONES = Slab(
    7000,
    5000,
    Edges(P, C, F, C),
    PlasticMoment(23, 22, 36, 34),
    (Patch(0, 7000, 0, 5000, 35),),
    zones=(Zone((0, 7000), (0, 2000), PlasticMoment(68, 22, 68, 34)),),
)


def pressed(edges, length=1000, width=1000, moment=UNIT, **keys):
    """Under q = 1 / 1000^2, so that a factor is q l^2 / m for l = 1000."""
    return Slab(length, width, Edges(*edges), moment, (Patch(0, length, 0, width, length * width / 1e6),), **keys)


def narrow(slab, gap=0.02):
    return next(each for each in brackets(slab) if each.gap <= gap)


EXACT = {
    "pinned square": (pressed([P] * 4), 24),
    "clamped square (Fox)": (pressed([C] * 4), 42.851),
    "a quarter of it": (pressed([C, S, C, S], 500, 500), 42.851),
    "pinned square without top steel (Fox)": (pressed([P] * 4, moment=PlasticMoment(1, 1, 0, 0)), 42.851 / 2),
    "its affine image": (pressed([C] * 4, 1000, 2000, PlasticMoment(1, 4, 1, 4)), 42.851),
    "cantilever": (pressed([F, F, F, C], moment=PlasticMoment(1, 1, 1, 3)), 6),
    "end span": (pressed([P, P, F, F], 3000, girders=(1000, 2000)), 2 * (1 + 2**0.5) ** 2),
    "end span, across": (pressed([F, F, P, P], 1000, 2000, ribs=(1000,)), 2 * (1 + 2**0.5) ** 2),
    "weak band": (pressed([P, P, F, F], zones=(Zone((0, 250), (0, 1000), PlasticMoment(0.3, 1, 1, 1)),)), 3.2),
    "line load": (Slab(2000, 1000, Edges(F, F, P, P), UNIT, (Patch(0, 2000, 400, 400.001, 1),)), 2 / 0.24),
    "point load, clamped": (
        Slab(1000, 1000, Edges(C, C, C, C), UNIT, (Patch.centred(500, 500, 0.01, 0.01, 1),)),
        4 * math.pi,
    ),
    "flat slab on points": (pressed([S] * 4, columns=(Column(500, 500, 0),)), 4 * math.pi),
    "von Mises in plane strain": (pressed([S, S, C, C], von_mises=True), 16 * 2 / 3**0.5),
}


@pytest.mark.parametrize("name", EXACT)
def test_bounds_close_on_the_exact_load(name):
    slab, exact = EXACT[name]
    found, lines = narrow(slab), yield_lines(slab, 100)
    assert found.lower <= exact * (1 + 2e-5)
    assert exact * (1 - 2e-5) <= found.upper
    assert exact * (1 - 2e-5) <= lines.factor < 1.08 * exact


def test_layout_beats_the_published_whole_slab_and_draws_the_pyramid():
    """LimitState:SLAB publishes 43.26."""
    assert 42.851 < yield_lines(pressed([C] * 4), 260).factor < 43.26
    lines = yield_lines(pressed([P] * 4), 60)
    assert len(lines.hogging) == 0
    assert abs(lines.sagging[..., 0] - 500) == pytest.approx(abs(lines.sagging[..., 1] - 500))


def test_hand_mechanisms_give_the_lectures_figures():
    assert [hand.pyramid(1, 1, (ratio,) * 4) for ratio in (0, 1)] == pytest.approx([24, 48])
    assert hand.pyramid(1e6, 1, (0, 0, 0, 1)) == pytest.approx(11.657, abs=1e-3)
    assert hand.corner_fans(1, 1) == pytest.approx(43.46, abs=0.01)
    assert hand.point_fan(PlasticMoment(1, 4, 1, 1)) == pytest.approx(6 * math.pi)
    strips = [each(*ratios) for ratios in ((0, 0), (1, 0), (1, 1)) for each in (hand.strip_pyramid, hand.strip_fans)]
    assert strips == pytest.approx([8, 6.28, 11.31, 10.28, 16, 12.57], abs=0.005)
    sizes = (0, 0.04, 0.08, 0.12, 0.16)
    assert [hand.flat_slab_line(each) for each in sizes] == pytest.approx([8, 8.68, 9.45, 10.33, 11.34], abs=0.005)
    assert [hand.flat_slab_fans(each, 1) for each in sizes] == pytest.approx([6.28, 7.53, 8.51, 9.54, 10.66], abs=0.006)
    assert hand.free_edge_roof(TWO_ZONES, (3 / 7, 2 / 5)) == pytest.approx(22.23, abs=0.005)
    assert hand.free_edge_roof(TWO_ZONES) == pytest.approx(21.67, abs=0.005)


@pytest.mark.parametrize("side", range(4))
def test_the_roof_turns_with_its_free_edge(side):
    edges = [F if index == side else C if index // 2 == side // 2 else P for index in range(4)]
    sizes = (1000, 2000) if side < 2 else (2000, 1000)
    assert hand.free_edge_roof(pressed(edges, *sizes)) == pytest.approx(
        hand.free_edge_roof(pressed([P, P, F, C], 2000))
    )


@pytest.mark.parametrize(
    ("slab", "by_hand"),
    [
        (TWO_ZONES, 21.67),
        (pressed([S] * 4, columns=(Column(500, 500, 80),)), 2 * 8.51),
        (pressed([P, C, C, P], 2000), hand.pyramid(2, 1, (0, 1, 1, 0))),
    ],
)
def test_hand_mechanisms_lie_a_little_above_the_lower_bound(slab, by_hand):
    assert 0.88 * by_hand < narrow(slab, 0.03).lower < by_hand


@st.composite
def slabs(draw):
    length, von_mises = draw(st.sampled_from([700, 1000, 1600])), draw(st.booleans())
    moments = st.just(UNIT) if von_mises else st.builds(PlasticMoment, *[st.sampled_from([0.5, 1, 2])] * 4)

    def box():
        x, y = draw(st.integers(0, 7)) * length / 10, draw(st.integers(0, 7)) * 100
        return x, x + draw(st.integers(1, 3)) * length / 10, y, y + draw(st.integers(1, 3)) * 100

    edges = draw(st.permutations([C, *(draw(st.sampled_from(Edge)) for _ in range(3))]))
    zones = (Zone((zone := box())[:2], zone[2:], draw(moments)),) * (not von_mises)
    column = Column(
        draw(st.integers(0, 2)) * length / 2, draw(st.integers(0, 2)) * 500, draw(st.sampled_from([0, 100]))
    )
    patches = (Patch(*box(), 1), Patch(0, length, 0, 1000, 1))
    return Slab(length, 1000, Edges(*edges), draw(moments), patches, von_mises, zones, (column,) * draw(st.booleans()))


@settings(max_examples=12)
@given(slabs())
def test_no_lower_bound_lies_above_an_upper_bound(slab):
    """And by virtual work, which holds only for a field in equilibrium, the local gaps add up to the whole."""
    part = reduced(slab)
    mesh = first_mesh(part, 0.5)
    field, mechanism = lower_bound(mesh), upper_bound(mesh)
    assert 0 < field.factor <= mechanism.factor
    assert field.factor * part.unit_factor <= yield_lines(slab, 60).factor
    gaps = local_gaps(mesh, field, mechanism)
    assert gaps.min() > -1e-6 * field.factor
    assert gaps.sum() == pytest.approx(mechanism.factor - field.factor, abs=1e-4 * field.factor)


@settings(max_examples=4)
@given(slabs(), st.floats(0.1, 10))
def test_the_bounds_do_not_depend_on_axes_or_scale(slab, k):
    def turned(moment):
        return PlasticMoment(moment.y, moment.x, moment.y_hogging, moment.x_hogging)

    image = Slab(
        k * slab.width,
        k * slab.length,
        Edges(*slab.edges[2:], *slab.edges[:2]),
        turned(slab.moment),
        tuple(Patch(k * p.y0, k * p.y1, k * p.x0, k * p.x1, 2 * p.force) for p in slab.patches),
        slab.von_mises,
        tuple(Zone((k * z.y[0], k * z.y[1]), (k * z.x[0], k * z.x[1]), turned(z.moment)) for z in slab.zones),
        tuple(Column(k * c.y, k * c.x, k * c.size) for c in slab.columns),
    )
    (first,), (second,) = (islice(brackets(each), 1) for each in (slab, image))
    assert (first.lower, first.upper) == pytest.approx((2 * second.lower, 2 * second.upper), rel=2e-3)
