"""The order in which a shell model's unknowns are eliminated: nested dissection (George 1973).

The folds at which a face runs on past a web come last. Their four unknowns part the cross-section into strips, each a
field or a stiffener. A strip is halved again and again, along or across, whichever takes the shorter cut.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from platecli.core.errors import TooLargeError
from platecli.core.walls import Part
from platecli.solvers.numerics.arrays import Indices
from platecli.solvers.numerics.cholesky import Pattern
from platecli.solvers.shell.kinematics import Couplings
from platecli.solvers.shell.mesh import ShellMesh
from platecli.solvers.shell.section import Section

MOST_UNKNOWNS = 40_000
_UNCUT = 100  # unknowns: smaller fronts cost more in calls than they save


def check_size(mesh: ShellMesh) -> None:
    """Refuse a model that would be too large."""
    if mesh.free.size > MOST_UNKNOWNS:
        raise TooLargeError("the shell model would be too large; check a narrower part, fewer spans or fewer prints")


def pattern_of(mesh: ShellMesh, couplings: Couplings) -> Pattern:
    """That of the tangent stiffness, whose entries are [pair of section unknowns, pair of functions along x]."""
    (a, b), (i, j) = np.nonzero(np.triu(couplings.across)), np.nonzero(couplings.along)
    unknowns = np.arange(mesh.free.size).reshape(mesh.free.shape)
    junctions = _junctions(mesh.section)
    groups: list[Indices] = []
    for strip in _strips(couplings.across, np.setdiff1d(np.arange(mesh.section.size), junctions)):
        groups += _dissected(unknowns[strip], couplings.across[np.ix_(strip, strip)], couplings.along)
    groups += [unknowns[fold].ravel() for fold in junctions]
    free = [group[mesh.free.ravel()[group]] for group in groups]
    return Pattern(unknowns[a][:, i].ravel(), unknowns[b][:, j].ravel(), [*filter(len, free)], mesh.free.size)


def _junctions(section: Section) -> list[list[int]]:
    """The unknowns of each fold between two walls of a face, from one side of the deck to the other."""
    faces = [piece.wall for piece in section.pieces if piece.wall.part in (Part.PLATE, Part.BOTTOM)]
    ends = Counter(tuple(section.fold(corner)) for wall in faces for corner in (wall.start, wall.end))
    return [fold for _, fold in sorted(section.folds.items()) if ends[tuple(fold)] > 1]


def _strips(coupled: NDArray[np.bool_], inside: Indices) -> list[Indices]:
    """The sets of these unknowns that hang together, each in its order across the strip."""
    graph = csr_matrix(coupled[np.ix_(inside, inside)].astype(float))
    count, strip_of = connected_components(graph)
    order = reverse_cuthill_mckee(graph, symmetric_mode=True)
    return [inside[order[strip_of[order] == strip]] for strip in range(count)]


def _dissected(unknowns: Indices, across: NDArray[np.bool_], along: NDArray[np.bool_]) -> Iterator[Indices]:
    """The groups of a rectangle of unknowns: those of either half, and then the cut that parts them."""
    if unknowns.size <= _UNCUT:
        yield unknowns.ravel()
        return
    (start, end), (other_start, other_end) = _cut(across), _cut(along)
    if (other_end - other_start) / len(along) < (end - start) / len(across):
        unknowns, across, along, start, end = unknowns.T, along, across, other_start, other_end
    if end - start < len(across):
        for half in (slice(start), slice(end, None)):
            yield from _dissected(unknowns[half], across[half, half], along)
    yield unknowns[start:end].ravel()


def _cut(coupled: NDArray[np.bool_]) -> tuple[int, int]:
    """The rows in the middle of a band that part those before them from those after; or all rows, if none do."""
    count = len(coupled)
    ends = np.maximum.accumulate(count - coupled[:, ::-1].argmax(axis=1))  # of a cut that starts after each row
    start = int(abs(np.arange(1, count + 1) + ends - count).argmin()) + 1
    end = int(ends[start - 1])
    return (start, end) if end < count else (0, count)
