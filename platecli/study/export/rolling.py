"""The steps and node sets of a CalculiX input deck in which vehicles roll to and fro."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from platecli.core.fields import PlateField
from platecli.core.loads import GlobalStress, Patch
from platecli.core.model import Point
from platecli.study.export.bricks import Forces, Mesh, Node, images
from platecli.study.export.calculix import Cards, Step, steps_of

PASSES = 4
_NEAR = 1e-3  # mm
_NUMBERS_IN_LINE = 12


def _places(mesh: Mesh, node: Node) -> Iterator[tuple[float, float]]:
    """The x and y on the whole deck that a node stands for."""
    deck = mesh.plan.deck
    length, width = mesh.plan.ends
    return product(images(node.x, deck.length, length), images(node.y, deck.width, width))


def node_sets(mesh: Mesh, fields: Sequence[PlateField]) -> dict[str, list[int]]:
    """TRACK is the plate's mid-plane in these fields, and RIBS the part of it that lies over a web."""

    def is_in_field(x: float, y: float) -> bool:
        return any(
            field.x[0] - _NEAR < x < field.x[1] + _NEAR and field.y[0] - _NEAR < y < field.y[1] + _NEAR
            for field in fields
        )

    mid_plane = (node for node in mesh.numbers if abs(node.z) < _NEAR)
    track = [node for node in mid_plane if any(is_in_field(x, y) for x, y in _places(mesh, node))]
    webs = mesh.plan.deck.web_lines
    ribs = [node for node in track if any(abs(node.y - y) < _NEAR for y in webs)]
    sets = {"TRACK": track, "RIBS": ribs}
    return {name: [mesh.numbers[node] for node in nodes] for name, nodes in sets.items() if nodes}


def _set_cards(name: str, numbers: Sequence[int]) -> Iterator[str]:
    yield f"*NSET,NSET={name}"
    for start in range(0, len(numbers), _NUMBERS_IN_LINE):
        yield ",".join(map(str, numbers[start : start + _NUMBERS_IN_LINE]))


def _pass(cards: Cards, number: int, stations: Sequence[Forces], sets: Sequence[str], refine: float) -> Iterator[str]:
    """Set down at the first station, rolled to the last, and lifted. Only the first step of all states the supports."""
    setting_down, lifting = steps_of(GlobalStress(), plastic=True, refine=refine)
    before: Forces = {}
    for index, forces in enumerate(stations):
        increment = 1 / max(round(refine), 1) if index else setting_down.increment
        step = Step(f"pass {number}, station {index + 1} of {len(stations)}", 1, 1, increment)
        yield from cards.step(step, dict.fromkeys(before, 0.0) | forces, (), restate=(number, index) == (1, 0))
        before = forces
    yield from cards.step(lifting._replace(title=f"loads removed after pass {number}"), before, sets, restate=False)


def rolling_deck(
    mesh: Mesh,
    loadings: Sequence[Sequence[Patch]],
    stress: GlobalStress,
    points: Mapping[str, Point],
    fields: Sequence[PlateField],
    refine: float,
) -> Iterator[str]:
    """Lines without their ends. `loadings` is all that stands on the deck at each station, and `fields` are measured.

    Results are written after each pass, and once more if there is a global stress to remove.
    """
    sets = node_sets(mesh, fields)  # before the supports add their spare nodes
    cards = Cards(mesh, stress, points, plastic=True)
    yield from cards.model()
    for name, numbers in sets.items():
        yield from _set_cards(name, numbers)
    printed = [*points, *sets]
    stations = [mesh.forces(patches) for patches in loadings]
    if any(stress):
        yield from cards.step(Step("global stress", 0, 1), {}, ())
    for number in range(1, PASSES + 1):
        yield from _pass(cards, number, stations if number % 2 else stations[::-1], printed, refine)
    if any(stress):
        yield from cards.step(Step("global stress removed", 0, 0), {}, printed)
