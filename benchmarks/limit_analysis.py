"""Both bounds on Fox's clamped square, whose exact factor is 42.851: the gap against time."""

import timing

import time

from platecli.core.deck import Edges, PlasticMoment
from platecli.core.loads import Patch
from platecli.core.names import Edge
from platecli.solvers.limit.bracket import brackets
from platecli.solvers.limit.layout import yield_lines
from platecli.solvers.limit.slab import Slab
from platecli.study.verify.comparison import REFERENCES

EXACT, PUBLISHED = 42.851, 43.26  # the second is LimitState:SLAB's, for the whole slab
SQUARE = Slab(1000, 1000, Edges(*[Edge.CLAMPED] * 4), PlasticMoment(1, 1, 1, 1), (Patch(0, 1000, 0, 1000, 1),))

if __name__ == "__main__":
    start = time.perf_counter()
    for found in brackets(SQUARE):
        seconds = time.perf_counter() - start
        bounds = f"{found.lower:.3f} to {found.upper:.3f}"
        print(f"{len(found.mesh):5} triangles  {bounds}  gap {found.gap:.2%}  {seconds:.1f} s")
        if seconds > 4:
            break
    for nodes in (60, 130, 260):
        start = time.perf_counter()
        factor = yield_lines(SQUARE, nodes).factor
        print(f"{nodes:5} nodes  yield lines {factor:.3f}  {time.perf_counter() - start:.1f} s")
    seconds, peak = timing.process("-m", "platecli", "run", REFERENCES / "cases" / "limit-clamped-square.toml")
    timing.report("yield lines", factor, at_most=PUBLISHED)
    timing.report("both bounds to a gap of 1 %, from a cold start, s", seconds, at_most=10)
    timing.report("its memory, MB", peak, at_most=1000)
