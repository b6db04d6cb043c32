"""The figures of the panels in `verify`, from shell models in OpenSeesPy, beside platecheck's.

Each is solved on two meshes, of which the second has elements half as large. The figure is extrapolated from them, for
an error that falls with the square of that size. `python benchmarks/panel_study.py [NAME ...]`.
"""

import timing

import sys

from opensees_model import Grading, ShellModel

import platecli
from platecli.case.source import read_source
from platecli.core.loads import parked
from platecli.study.verify.cases import look_up
from platecli.study.verify.comparison import REFERENCES

COARSE = Grading(80, 0.35, 400)


def figure(model, case, address):
    _, kind, number, name = address.split(".")
    if kind == "reactions":
        return model.reaction(*platecli.check(case).reactions[int(number)][:2])
    x, y, z = case.probes[int(number)]
    match name:
        case "deflection":
            return model.deflection(x, y)
        case "sx":
            return model.stress_along(x, y, z)
        case "sy":
            return model.stress_in_cross_girder(x, y)
    return model.stresses_across(x, y)[1 if name == "sy_bottom" else 0]


def compare(path):
    case = platecli.load_case(path)
    result = platecli.check(case)
    wheels = [tyre for load in case.scenarios[0].vehicles for tyre in parked(load).tyres]
    addresses = read_source(path).tables["meta"]["expected"]
    by_mesh = []
    for grading in (COARSE, COARSE.times(0.5)):
        model = ShellModel(case.deck, wheels, grading, case.probes)
        by_mesh.append([figure(model, case, address) for address in addresses])
    errors = []
    for address, coarse, fine in zip(addresses, *by_mesh, strict=True):
        shell = fine + (fine - coarse) / 3
        own = look_up(result, address)[1]
        errors.append(abs(own / shell - 1))
        change = f"the finer mesh changed it by {fine / coarse - 1:+.1%}; platecheck {own / shell - 1:+.1%}"
        print(f'"{address}" = [{shell:.4g}, {0.04 * abs(shell):.2g}, {0.04 * abs(shell):.2g}]  # {change}')
    timing.report(f"{path.stem}: the largest difference", max(errors), at_most=0.04, note=f"{model.elements} elements")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["*"]:
        for path in sorted((REFERENCES / "cases").glob(f"shell-panel-{name}.toml")):
            compare(path)
