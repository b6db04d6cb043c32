"""Finite strips beside OpenSeesPy on its cheapest mesh that is within 2 %. Needs `pip install openseespy==3.7.1.2`."""

import tracemalloc
from functools import partial

from timing import best, report
import numpy as np
from opensees_model import Grading, ShellModel

import platecli
from platecli.core.loads import parked
from platecli.solvers.deck import difference, whole
from platecli.solvers.girder import element as girder_element
from platecli.solvers.strip import element, two_scales
from platecli.solvers.strip.model import Resolution
from platecli.solvers.strip.windows import window_at
from platecli.study.verify.comparison import REFERENCES


MOVING = {"type": "wheel", "force": 100, "print_length": 400, "print_width": 400, "direction": "along"}


def uneven(count):
    """Spans of which no run of seven is like another."""
    return [3000 + 10 * number for number in range(count)]


def case_of(name, **overrides):
    changes = {"probes": [], "criteria.basis": "elastic", "analysis.methods": []} | overrides
    return platecli.load_case(REFERENCES / "cases" / f"shell-{name}.toml", changes)


def forget_models():
    for cached in (
        element.shape_polynomials,
        girder_element._on_rim,
        two_scales._strip_model,
        two_scales._window_model,
        difference._of_window,
        whole._kept,
    ):
        cached.cache_clear()


def strip_peak(deck, wheel, level=1):
    """The largest stress across the plate on the line through the wheel."""
    forget_models()
    resolution = Resolution(min(wheel.length, wheel.width), level=level)
    model = two_scales.WindowModel(window_at(deck, resolution, wheel.x, wheel.y), resolution)
    is_read = model.on_plate & [abs(model.mesh.corner(n, 0)[0] - wheel.y) < 300 for n in range(len(model.on_plate))]
    fields = model.respond([wheel]).fields(np.array([wheel.x]))[..., is_read, 0]
    return float((abs(fields[element.SY]) + abs(fields[element.BY])).max())


def shell_peak(deck, wheel, finest):
    model = ShellModel(deck, [wheel], Grading(finest, 1.4, 12 * finest))
    ys = [y for x, y, z in model.nodes if x == wheel.x and z == 0 and abs(y - wheel.y) < 400]
    return max(abs(model.stresses_across(wheel.x, y)).max() for y in ys), model.elements


def whole_check(case):
    forget_models()
    assert platecli.check(case).verdict in ("pass", "fail")


def cheapest_peer(deck, wheel):
    """Seconds on the first of ever finer meshes that is within 2 % of the converged stress."""
    converged = strip_peak(deck, wheel, 4)
    for finest in (100, 80, 66, 57, 50, 44, 40, 36, 33, 28, 25, 20, 16):
        stress, elements = shell_peak(deck, wheel, finest)
        if abs(stress / converged - 1) <= 0.02:
            assert abs(strip_peak(deck, wheel) / converged - 1) <= 0.02
            return best(partial(ShellModel, deck, [wheel], Grading(finest, 1.4, 12 * finest)), 3), elements
    raise RuntimeError("no mesh is within 2 %")


def main():
    for name in ("webcore-rigid", "trapezoid"):
        case = case_of(name)
        (wheel,) = parked(case.scenarios[0].loads[0]).tyres
        peer, elements = cheapest_peer(case.deck, wheel)
        one, checked = best(lambda c=case, w=wheel: strip_peak(c.deck, w)), best(lambda c=case: whole_check(c))
        report(f"{name}: OpenSees / one position", peer / one, at_least=15, note=f"{peer:.2f} s, {elements} shells")
        report(f"{name}: OpenSees / its whole check", peer / checked, at_least=3, note=f"{checked * 1000:.0f} ms")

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
