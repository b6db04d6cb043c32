"""What a shell model is made for: a deck, its loads, and the dent or the stiffener that is measured. In N and mm."""

from typing import NamedTuple

import numpy as np

from platecli.core.deck import Deck, Interval
from platecli.core.loads import GlobalStress, Patch, mirrored
from platecli.core.walls import is_mirrored

NEAR = 1e-6


class Signs(NamedTuple):
    """The signs of a stiffened deck's imperfection. The bow is always the way that the loads bend the span."""

    tilt: int = -1  # towards larger y. Negative is the way that the foot of a sagging angle moves
    waves: int = 1  # down at mid-span in the field before the measured stiffener


class Problem(NamedTuple):
    """A deck under loads that grow together. The dent is measured on the rectangle `x`, `y`, which is whole fields.

    With a `stiffener`, the deck is imperfect, and that stiffener's bend in the span `x` is measured instead.
    """

    deck: Deck
    patches: tuple[Patch, ...]
    x: Interval
    y: Interval
    stress: GlobalStress = GlobalStress()
    any_shape: bool = True  # otherwise compression is taken to keep a symmetric shape symmetric
    loose_sides: tuple[bool, bool] = (False, False)  # of a held plate: those that can pull in all the same
    swept: tuple[Patch, ...] = ()  # what each rolling tyre covers on its track
    rolls_along: bool = True  # or else across
    wanders: bool = False  # whether the tyres roll on several lines, so that no station is symmetric
    tension_block: float = 0.0  # beside each weld, in plate thicknesses; 0 for a deck without welding stresses
    stiffener: float | None = None  # its y
    signs: Signs = Signs()

    @property
    def halved(self) -> tuple[bool, bool]:
        """Whether symmetry halves the model along and across. Compression, shear and a tilt can all break it."""
        deck = self.deck
        if self.wanders or self.stress.shear or (self.any_shape and self.stress.can_buckle):
            return False, False
        along = deck.spans == deck.spans[::-1] and deck.edges.x0 is deck.edges.x1
        across = is_mirrored(deck) and self.loose_sides[0] == self.loose_sides[1] and self.stiffener is None
        if self.swept:
            along, across = along and not self.rolls_along, across and self.rolls_along
        loads = self.patches + self.swept
        return along and mirrored(loads, deck.length, along=True), across and mirrored(loads, deck.width, along=False)

    @property
    def short_side(self) -> float:
        """The short side of the widest field on the measured rectangle."""
        folds = [y for y in sorted({*self.y, *self.deck.web_lines}) if self.y[0] <= y <= self.y[1]]
        spans = [x for x in self.deck.supports if self.x[0] - NEAR <= x <= self.x[1] + NEAR]
        return float(min(max(np.diff(folds)), max(np.diff(spans))))
