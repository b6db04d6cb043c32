"""The text of a CalculiX input deck."""

import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from platecli.core.deck import Deck, Material
from platecli.core.loads import GlobalStress, Patch
from platecli.core.model import Point
from platecli.core.walls import Part
from platecli.study.export.bricks import Forces, Mesh, Node, images
from platecli.study.export.girders import GirderBricks
from platecli.study.export.section import Quad, thickened
from platecli.study.export.supports import Constraints, Terms, X, Y

_FIRST_OF_GIRDERS = 300_001  # their elements follow the deck's bricks and springs


class Step(NamedTuple):
    title: str
    loaded: float  # the share of the loads,
    stressed: float  # and of the global stress
    increment: float = 1.0


def steps_of(stress: GlobalStress, *, plastic: bool, refine: float) -> list[Step]:
    if not plastic:
        return [Step("loads", 1, 1)]
    steps = [Step("loads", 1, 1, 1 / round(6 * refine)), Step("loads removed", 0, 1, 0.5)]
    return [Step("global stress", 0, 1), *steps, Step("global stress removed", 0, 0)] if any(stress) else steps


def comment(text: str) -> Iterator[str]:
    """Users' text cannot break out of the comment, nor past the width of a card."""
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    plain = plain.encode("ascii", "backslashreplace").decode()
    return (f"** {line}" for line in textwrap.wrap(plain, 110))


def _material(name: str, material: Material, plastic: bool) -> Iterator[str]:
    young, slope, strength = material.youngs_modulus, material.hardening_modulus, material.yield_strength
    yield from (f"*MATERIAL,NAME={name}", "*ELASTIC", f"{young:.10g},{material.poisson:.10g}")
    if plastic:
        yield from ("*PLASTIC", f"{strength:.10g},0", f"{strength + 2 * young * slope / (young - slope):.10g},2")
    yield f"*SOLID SECTION,ELSET={name},MATERIAL={name}"


def _brick(number: int, nodes: Sequence[int]) -> str:
    return f"{number},{','.join(map(str, nodes[:10]))},\n{','.join(map(str, nodes[10:]))}"


def _elements(mesh: Mesh, plastic: bool) -> Iterator[str]:
    deck = mesh.plan.deck

    def kind(quad: Quad) -> tuple[str, Material]:
        if quad.part is Part.PLATE:
            middle = (quad.corners[0][0] + quad.corners[1][0]) / 2
            return "PLATE", deck.plate_between(middle - 0.1, middle + 0.1).material
        return ("LONGITUDINALS", quad.of_girder) if quad.of_girder else ("STIFFENERS", deck.ribs.material)

    kinds = {quad: kind(quad) for quad in mesh.plan.quads}
    return _sets(((*kinds[brick.quad], brick.nodes) for brick in mesh.bricks), 1, plastic)


def _sets(bricks: Iterable[tuple[str, Material, Sequence[int]]], first: int, plastic: bool) -> Iterator[str]:
    """An element set for each name and material. A further material of the same name gets a number."""
    sets: dict[str, dict[Material, list[str]]] = {}
    for number, (name, material, nodes) in enumerate(bricks, first):
        sets.setdefault(name, {}).setdefault(material, []).append(_brick(number, nodes))
    for name, by_material in sets.items():
        for count, (material, cards) in enumerate(by_material.items(), 1):
            numbered = name if count == 1 else f"{name}{count}"
            yield from (f"*ELEMENT,TYPE=C3D20R,ELSET={numbered}", *cards, *_material(numbered, material, plastic))


def _constraints(constraints: Constraints, first_element: int) -> Iterator[str]:
    number = first_element
    for index, (stiffness, pairs) in enumerate(constraints.springs.items()):
        yield f"*ELEMENT,TYPE=SPRING2,ELSET=WELD{index}"
        yield from (f"{number + offset},{a},{b}" for offset, (a, b) in enumerate(pairs))
        yield from (f"*SPRING,ELSET=WELD{index}", "3,3", f"{stiffness:.8e}")
        number += len(pairs)
    yield from _equations(constraints.equations)


def _equations(equations: Sequence[Terms]) -> Iterator[str]:
    """A card takes four terms."""
    if equations:
        yield "*EQUATION"
    for terms in equations:
        texts = [f"{node},{direction},{factor:.8g}" for node, direction, factor in terms]
        yield "\n".join([str(len(terms)), *(",".join(texts[first : first + 4]) for first in range(0, len(texts), 4))])


def _girders(girders: GirderBricks, plastic: bool) -> Iterator[str]:
    yield from _sets((("GIRDERS", material, nodes) for material, nodes in girders.bricks), _FIRST_OF_GIRDERS, plastic)
    yield from _equations(girders.equations)
    number = _FIRST_OF_GIRDERS + len(girders.bricks)
    for index, (stiffness, nodes) in enumerate(girders.springs, 1):
        yield f"*ELEMENT,TYPE=SPRING1,ELSET=PILLAR{index}"
        yield from (f"{number + offset},{node}" for offset, node in enumerate(nodes))
        yield from (f"*SPRING,ELSET=PILLAR{index}", "3", f"{stiffness / len(nodes):.8e}")
        number += len(nodes)
    if girders.held:
        yield "*BOUNDARY"
        yield from (f"{node},{way},{way}" for node, way in sorted(girders.held))


def _stretch(deck: Deck, stress: GlobalStress, node: Node, direction: int) -> float:
    """Where the global stress alone takes a support."""
    young, poisson = deck.material.youngs_modulus, deck.material.poisson
    if direction == X:
        return ((stress.x - poisson * stress.y) * node.x + 2 * (1 + poisson) * stress.shear * node.y) / young
    return (stress.y - poisson * stress.x) * node.y / young if direction == Y else 0.0


def _nearest(mesh: Mesh, numbers: Mapping[Node, int], point: Point) -> tuple[Node, int]:
    """The nearest node in the modelled part, to the point or its mirror image."""
    (length, width), deck = mesh.plan.ends, mesh.plan.deck
    x = min(images(point.x, deck.length, length))
    y = min(images(point.y, deck.width, width))
    node = min(numbers, key=lambda node: (node.x - x) ** 2 + (node.y - y) ** 2 + (node.z - point.z) ** 2)
    return node, numbers[node]


class Cards:
    """The cards of one model. Each of the `points` is a node set, whose displacements go to the .dat file."""

    def __init__(self, mesh: Mesh, stress: GlobalStress, points: Mapping[str, Point], *, plastic: bool) -> None:
        self._mesh = mesh
        self._plastic = plastic
        in_bricks = dict(mesh.numbers)
        self._constraints = Constraints(mesh)
        self._girders = GirderBricks(mesh, self._constraints) if mesh.plan.deck.has_girders else None
        in_bricks = (self._girders.numbers if self._girders else {}) | in_bricks
        self._nearest = {name: _nearest(mesh, in_bricks, point) for name, point in points.items()}
        self._edges = mesh.tractions(stress)
        nodes = list(mesh.numbers)
        self._held = {
            (number, way): _stretch(mesh.plan.deck, stress, nodes[number - 1], way)
            for number, way in sorted(self._constraints.held)
        }

    def model(self) -> Iterator[str]:
        """All that comes before the first step."""
        mesh = self._mesh
        yield "*NODE,NSET=NALL"
        deck = mesh.plan.deck
        nodes = [*mesh.numbers.items(), *(self._girders.numbers.items() if self._girders else ())]
        if deck.strakes:
            depth = cache(partial(thickened, deck))
            nodes = [(node._replace(z=depth(node.y, node.z)), number) for node, number in nodes]
        yield from (f"{number},{node.x:.4f},{node.y:.4f},{node.z:.4f}" for node, number in nodes)
        yield from _elements(mesh, self._plastic)
        if self._girders:
            yield from _girders(self._girders, self._plastic)
        yield from _constraints(self._constraints, len(mesh.bricks) + 1)
        for name, (node, number) in self._nearest.items():
            yield from comment(f"{name} is at x {node.x:g}, y {node.y:g}, z {node.z:g}")
            yield from (f"*NSET,NSET={name}", str(number))

    def step(self, step: Step, loads: Forces, sets: Iterable[str], *, restate: bool = True) -> Iterator[str]:
        """One step, which writes no results if there are no `sets`.

        A force that it does not name stays as it was. So do the supports and the global stress, without `restate`.
        """
        yield from comment(f"Step: {step.title}")
        yield "*STEP,NLGEOM,INC=1000" if self._plastic else "*STEP"
        yield f"*STATIC\n{step.increment:.6f},1,1e-6,{step.increment:.6f}" if self._plastic else "*STATIC"
        if restate:
            yield "*BOUNDARY"
            yield from (f"{node},{way},{way},{step.stressed * value:.8g}" for (node, way), value in self._held.items())
        yield "*CLOAD"
        for freedom in sorted({*loads, *(self._edges if restate else ())}):
            force = step.loaded * loads.get(freedom, 0) + step.stressed * self._edges.get(freedom, 0)
            yield f"{freedom[0]},{freedom[1]},{force:.8g}"
        prints = [f"*NODE PRINT,NSET={name},FREQUENCY=10000\nU" for name in sets]
        frequency = 10000 if prints else 0
        yield from prints or ["*NODE PRINT,NSET=NALL,FREQUENCY=0\nU"]
        yield f"*NODE FILE,FREQUENCY={frequency}\nU"
        yield f"*EL FILE,FREQUENCY={frequency}\n{'S,PEEQ' if self._plastic else 'S'}"
        yield "*END STEP"


def input_deck(
    mesh: Mesh, patches: Sequence[Patch], stress: GlobalStress, points: Mapping[str, Point], steps: Sequence[Step]
) -> Iterator[str]:
    """The CalculiX input for loads that stand. Lines without their ends."""
    cards = Cards(mesh, stress, points, plastic=len(steps) > 1)
    yield from cards.model()
    loads = mesh.forces(patches)
    for step in steps:
        yield from cards.step(step, loads, points)
