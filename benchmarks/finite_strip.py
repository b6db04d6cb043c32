"""Finite strips beside OpenSeesPy on its cheapest mesh that is within 2 %. Needs `pip install openseespy==3.7.1.2`."""

import tracemalloc
from functools import partial

from timing import best, report
import numpy as np
import opensees_model

import platecli
from platecli.core.loads import parked
from platecli.solvers.girder import element as girder_element
from platecli.solvers.strip import element, levels
from platecli.solvers.strip.model import Resolution, StripModel
from platecli.study.verify.comparison import REFERENCES


MOVING = {"type": "wheel", "force": 100, "print_length": 400, "print_width": 400, "direction": "along"}


def uneven(count):
    """Spans of which no run of seven is like another."""
    return [3000 + 10 * number for number in range(count)]


def case_of(name, **overrides):
    changes = {"probes": [], "criteria.basis": "elastic", "analysis.methods": []} | overrides
    return platecli.load_case(REFERENCES / "cases" / f"shell-{name}.toml", changes)


def strip_peak(deck, wheel, level=1):
    element.shape_polynomials.cache_clear()
    girder_element.stiffness.cache_clear()
    model = StripModel(deck, Resolution(min(wheel.length, wheel.width), level=level))
    fields = model.respond([wheel]).fields(np.array([wheel.x]))[..., model.on_plate, 0]
    tops = abs(fields[element.SY]) + abs(fields[element.BY])
    return float(tops.max())


def whole_check(case):
    levels._model.cache_clear()
    assert platecli.check(case).verdict in ("pass", "fail")


def cheapest_peer(deck, wheel):
    """Seconds on the first of ever finer meshes that is within 2 % of the converged stress."""
    converged = strip_peak(deck, wheel, 4)
    for finest in (100, 80, 66, 57, 50, 44, 40, 36, 33, 28, 25, 20, 16):
        stress, elements = opensees_model.solve(deck, wheel, finest)
        if abs(stress / converged - 1) <= 0.02:
            assert abs(strip_peak(deck, wheel) / converged - 1) <= 0.02
            return best(lambda finest=finest: opensees_model.solve(deck, wheel, finest), 3), elements
    raise RuntimeError("no mesh is within 2 %")


def main():
    for name in ("webcore-rigid", "trapezoid"):
        case = case_of(name)
        (wheel,) = parked(case.scenarios[0].loads[0]).tyres
        peer, elements = cheapest_peer(case.deck, wheel)
        one, whole = best(lambda c=case, w=wheel: strip_peak(c.deck, w)), best(lambda c=case: whole_check(c))
        report(f"{name}: OpenSees / one position", peer / one, at_least=15, note=f"{peer:.2f} s, {elements} shells")
        report(f"{name}: OpenSees / its whole check", peer / whole, at_least=3, note=f"{whole * 1000:.0f} ms")

    for name in ("girders-trapezoid-mid-span", "girders-flat-bar-on-a-pillar"):
        on_girders = case_of(name)
        (tyre,) = parked(on_girders.scenarios[0].loads[0]).tyres
        seconds, elements = cheapest_peer(on_girders.deck, tyre)
        level = 0 if abs(strip_peak(on_girders.deck, tyre, 0) / strip_peak(on_girders.deck, tyre, 3) - 1) < 0.02 else 1
        one = best(partial(strip_peak, on_girders.deck, tyre, level), 3)
        report(
            f"{name}: OpenSees / one position", seconds / one, at_least=15, note=f"{seconds:.2f} s, {elements} shells"
        )

    three = case_of("trapezoid-three-span")
    three_peer, elements = cheapest_peer(three.deck, parked(three.scenarios[0].loads[0]).tyres[0])
    search = case_of("trapezoid-three-span", loads=[{"type": "vehicle", "model": "LM1"}])
    seconds = best(lambda: whole_check(search), 3)
    report("LM1 on three spans / OpenSees on that deck", seconds / three_peer, at_most=5, note=f"{seconds:.2f} s")
    report("LM1 on three spans / OpenSees on one span", seconds / peer, at_most=5, note="(the stricter reading)")
    tracemalloc.start()
    whole_check(search)
    report("LM1 on three spans, MB allocated", tracemalloc.get_traced_memory()[1] / 1e6, at_most=500)
    tracemalloc.stop()

    ten, thirty = (
        best(
            partial(whole_check, case_of("trapezoid-three-span", **{"plate.spans": uneven(spans), "loads": [MOVING]})),
            1,
        )
        for spans in (10, 30)
    )
    report("30 uneven spans / 10, with a moving wheel", thirty / ten, at_most=4.5, note=f"{thirty:.1f} s")

    few, many = (case_of("trapezoid", **{"plate.width": 600 * (ribs + 1)}).deck for ribs in (20, 200))
    ratio = best(lambda: strip_peak(many, wheel)) / best(lambda: strip_peak(few, wheel))
    report("one position, 200 ribs / 20 ribs", ratio, at_most=12)


if __name__ == "__main__":
    main()
