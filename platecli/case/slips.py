"""Sizes that are accepted, but can hardly be meant in millimetres."""

from collections.abc import Iterator

from platecli.case.tables import CaseFile
from platecli.core.deck import Deck
from platecli.core.errors import Message
from platecli.core.names import Code


def perhaps_inches(file: CaseFile, deck: Deck) -> Iterator[Message]:
    """Each key has its size in mm, and the least that is usual."""
    sizes = {"plate.thickness": (file.plate and file.plate.thickness, 1.5)}
    if file.stiffeners:
        height = "profile" if file.stiffeners.profile else "core_height" if deck.is_web_core else "height"
        sizes[f"stiffeners.{height}"] = deck.ribs.height, 15 if deck.is_web_core else 25
        sizes["stiffeners.spacing"] = deck.ribs.spacing, 50
    for index, load in enumerate(file.loads):
        sizes[f"loads[{index}].print_width"] = load.print_width and max(load.print_width, load.print_length or 0), 25
    for key, (size, least) in sizes.items():
        if size and size < least:
            remedy = f'add "in" after it, as in "{"L 8x6x1" if key.endswith("profile") else f"{size:g}"} in"'
            yield Message(Code.PERHAPS_INCHES, f"{key} is read as only {size:g} mm; if inches are meant, {remedy}", key)
