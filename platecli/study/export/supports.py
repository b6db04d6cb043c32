"""Supports and welds of the brick model, as held freedoms, linear equations and springs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from platecli.core.names import Edge, InPlane
from platecli.core.walls import foot_depth, is_clear_of_girders, walls
from platecli.study.export.bricks import Mesh, Node, on_weld, rounded

X = 1
Y = 2
Z = 3
Freedom = tuple[int, int]  # node, direction
Terms = list[tuple[int, int, float]]  # the first is the dependent one


class Constraints:
    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.deck = mesh.plan.deck
        self.held: set[Freedom] = set()
        self._equations: dict[Freedom, Terms] = {}
        self.springs: dict[float, list[tuple[int, int]]] = defaultdict(list)  # vertical, by stiffness
        self._columns: dict[tuple[float, float], list[Node]] = defaultdict(list)
        for node in mesh.numbers:
            self._columns[node.x, node.y].append(node)
        self._clear_walls = [wall for wall in walls(self.deck) if is_clear_of_girders(self.deck, wall)]
        self._ends_and_girders()
        self._sides()
        self._welds()
        self._stop_drifting()

    @property
    def equations(self) -> list[Terms]:
        return [terms for freedom, terms in self._equations.items() if freedom not in self.held]

    def _hold(self, nodes: Iterable[Node], directions: Sequence[int]) -> None:
        self.held |= {(self.mesh.numbers[node], direction) for node in nodes for direction in directions}

    def _tie(self, direction: int, *terms: tuple[Node, float]) -> None:
        numbered = [(self.mesh.numbers[node], direction, factor) for node, factor in terms]
        self._equations.setdefault(numbered[0][:2], numbered)

    def _in_plate(self, column: Sequence[Node]) -> list[Node]:
        return sorted(node for node in column if abs(node.z) < self.deck.thickness / 2 + 1e-3 and not node.loose)

    def _in_bottom(self, column: Sequence[Node]) -> list[Node]:
        depth = foot_depth(self.deck)
        half = self.deck.ribs.flange_thickness / 2
        return sorted(node for node in column if abs(node.z - depth) < half + 1e-3 and not node.loose)

    def _hinge(self, stack: Sequence[Node], directions: Sequence[int]) -> None:
        """Hold the mid-plane and let the edge turn: holding every node would stiffen it."""
        for direction in directions if stack else ():
            pairs = [(stack[index], stack[-1 - index]) for index in range(len(stack) // 2)]
            centre = [(stack[len(stack) // 2], -2.0)] if len(stack) % 2 else []
            self._hold((node for node, _ in centre), [direction])
            for upper, lower in pairs:
                self._tie(direction, (upper, 1.0), (lower, 1.0), *(centre or self._anchor(upper, direction)))

    def _anchor(self, node: Node, direction: int) -> list[tuple[Node, float]]:
        """A spare node that stands in for the mid-plane where the stack has none, as the global stress moves it."""
        spare = node._replace(z=0.0)
        self.mesh.numbers.setdefault(spare, len(self.mesh.numbers) + 1)
        self._hold([spare], [direction])
        return [(spare, -2.0)]

    def _level(self, stack: Sequence[Node], direction: int) -> None:
        """Stop an edge turning, and let it slide."""
        for node in stack[1:]:
            self._tie(direction, (node, 1.0), (stack[0], -1.0))

    def _support(self, stack: Sequence[Node], edge: Edge, normal: int, held: bool) -> None:
        if edge is Edge.CLAMPED:
            self._hold(stack, [Z, X, Y] if held else [Z])
            self._level(stack, normal)
        elif edge is Edge.PINNED:
            self._hinge(stack, [Z, X, Y] if held else [Z])

    def _is_welded(self, y: float) -> bool:
        """Whether a girder holds the plate there."""
        margin = self.deck.ribs.thickness / 2 + 0.5
        return not any(wall.start[0] + margin < y < wall.end[0] - margin for wall in self._clear_walls)

    def _ends_and_girders(self) -> None:
        deck = self.deck
        length = self.mesh.plan.ends[0]
        lines = [(0.0, deck.edges.x0, True)]
        lines += [(x, Edge.PINNED, False) for x in deck.supports[1:-1] if not deck.girders]
        lines.append((length, deck.edges.x1 if length == deck.length else Edge.SYMMETRIC, True))
        for x, edge, is_end in lines:
            for column in (nodes for (at, _), nodes in self._columns.items() if at == rounded(x)):
                plate = self._in_plate(column)
                if edge is Edge.SYMMETRIC or (deck.stiffener and edge is Edge.CLAMPED):
                    self._hold(column, [X] if edge is Edge.SYMMETRIC else [X, Y, Z])
                elif deck.stiffener and edge is Edge.PINNED:
                    self._hinge(plate if is_end or self._is_welded(column[0].y) else [], [Y, Z])
                    self._hold(set(column) - set(plate), [Y, Z])
                else:
                    self._support(plate, edge, X, is_end and deck.in_plane is not InPlane.FREE)

    def _sides(self) -> None:
        deck = self.deck
        width = self.mesh.plan.ends[1]
        for y, edge in ((0.0, deck.edges.y0), (width, deck.edges.y1 if width == deck.width else Edge.SYMMETRIC)):
            for column in (nodes for (_, at), nodes in self._columns.items() if at == rounded(y)):
                if edge is Edge.SYMMETRIC:
                    self._hold((node for node in column if not node.loose), [Y])
                elif not deck.is_web_core:
                    held = not deck.stiffener and deck.in_plane is not InPlane.FREE
                    self._support(self._in_plate(column), edge, Y, held)
                elif edge is Edge.CLAMPED:
                    self._hold(self._in_plate(column) + self._in_bottom(column), [Y, Z])
                elif edge is Edge.PINNED:
                    self._hinge(self._in_bottom(column), [Z])

    def _welds(self) -> None:
        """The web's end follows the face, but for a rigid turn, which one spring at its edge resists."""
        lengths: dict[float, float] = defaultdict(float)
        for start, end in pairwise(self.mesh.plan.stations):
            for x, share in ((start, 1 / 6), ((start + end) / 2, 2 / 3), (end, 1 / 6)):
                lengths[rounded(x)] += share * (end - start)
        for node in self.mesh.numbers:
            if not (node.loose and (weld := on_weld(node.y, node.z, self.mesh.welds))):
                continue
            face = node._replace(loose=False)
            tip = node._replace(y=rounded(round(weld.y + weld.half_width, 6)))
            for direction in (X, Y):
                self._tie(direction, (node, 1.0), (face, -1.0))
            if node == tip:
                stiffness = max(weld.stiffness, 1e-3) * lengths[node.x] / weld.half_width**2
                self.springs[stiffness].append((self.mesh.numbers[node], self.mesh.numbers[face]))
            else:
                lever = round((node.y - weld.y) / weld.half_width, 3)
                turn = [(tip, -lever), (tip._replace(loose=False), lever)] if lever != 0 else []
                self._tie(Z, (node, 1.0), (face, -1.0), *turn)

    def _stop_drifting(self) -> None:
        along, across = (any(direction == axis for _, direction in self.held) for axis in (X, Y))
        middle = [node for column in self._columns.values() for node in column if abs(node.z) < 1e-6]
        first = min(middle)
        last = max(middle, key=lambda node: (node.x, -node.y))
        self._hold([first], ([X] if not along else []) + ([Y] if not across else []))
        self._hold([last], ([Y] if not along and not across else []))
