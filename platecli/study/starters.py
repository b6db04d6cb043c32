"""The starter cases that ship in the package."""

from pathlib import Path

from platecli.case.catalogue import DATA
from platecli.case.words import choose

FOLDER: Path = DATA / "starters"


def starter(kind: str) -> tuple[str, str]:
    """A kind's proper name, and the text of its case."""
    name = choose(kind, sorted(file.stem for file in FOLDER.glob("*.toml")), "kind of case")
    return name, (FOLDER / f"{name}.toml").read_text(encoding="utf-8")
