"""Processor time on one core beside the first release, which is taken from git: two real decks, and every case."""

import compileall
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from timing import processor_time, report

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "37015e4"
DECKS_IN_ITS_KEYS = "005668a"  # since then the two decks also state what the release assumed
MAIN_DECK = ROOT / "benchmarks" / "main-deck.toml"
ROAD_DECK = ROOT / "benchmarks" / "road-deck.toml"
DENTED = ROOT / "cases" / "roro-permanent-set.toml"


def unpack(folder, commit, *paths):
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", commit, *paths, "-o", archive], cwd=ROOT, check=True)
    with tarfile.open(archive) as tar:
        tar.extractall(folder, filter="data")


def unpack_release(folder):
    unpack(folder, RELEASE, "platecli", "cases")
    unpack(folder, DECKS_IN_ITS_KEYS, "benchmarks/*.toml")


def run(package, case, *options):
    """Seconds and MB, with the package that is in this folder."""
    return processor_time("-m", "platecli", "run", case, "--jobs", 1, *options, cwd=package)


def standing(*loads):
    """The release knows no other motion."""
    return [option for load in loads for option in ("--set", f"loads.{load}.motion=standing")]


def main_deck(release):
    before, _ = run(release, MAIN_DECK.relative_to(ROOT))
    for name, options, target in (("standing", standing("mafi", "forklift", "legs"), 8), ("rolling", [], 3)):
        seconds, memory = run(ROOT, MAIN_DECK, *options)
        note = f"{seconds:.1f} s against {before:.0f} s"
        report(f"main deck, {name}: times faster", before / seconds, at_least=target, note=note)
        report("its memory, MB", memory, at_most=500)


def road_deck(release):
    """Beside 0.2.0. That release has its own copy of the deck, which states less."""
    folder = Path(release, "second")
    folder.mkdir()
    unpack(folder, DECKS_IN_ITS_KEYS, "platecli", "benchmarks/road-deck.toml")
    compileall.compile_dir(folder / "platecli", quiet=1)
    (before, _), (seconds, memory) = run(folder, ROAD_DECK.relative_to(ROOT)), run(ROOT, ROAD_DECK)
    note = f"{seconds:.1f} s against {before:.0f} s"
    report("road deck: times faster than 0.2.0", before / seconds, at_least=2.5, note=note)
    report("its memory, MB", memory, at_most=1000)


def every_case(release):
    """Of those that the release has too, each in the copy that it ships."""
    for old in sorted(Path(release, "cases").glob("*.toml")):
        case = ROOT / "cases" / old.name
        options = standing("forklift") * (case == DENTED)
        rounds = [(run(release, old)[0], run(ROOT, case, *options)[0]) for _ in range(3)]
        before, now = map(min, zip(*rounds, strict=True))
        report(f"{case.stem}: time over the release's", now / before, at_most=1.1, note=f"{now:.2f} s")


def sizing():
    commands = [("-m", "platecli", name, DENTED, "--jobs", 1, *standing("forklift")) for name in ("run", "size")]
    rounds = [[processor_time(*command) for command in commands] for _ in range(3)]
    (one, _), (seconds, memory) = map(min, zip(*rounds, strict=True))
    report("size for a limit on set, standing: in runs", seconds / one, at_most=3, note=f"{seconds:.1f} s, {one:.1f} s")
    report("its memory, MB", memory, at_most=500)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        unpack_release(Path(name))
        for folder in (name, ROOT):
            compileall.compile_dir(Path(folder, "platecli"), quiet=1)  # as installing does
        parts = {"main-deck": main_deck, "road-deck": road_deck, "cases": every_case, "size": lambda _: sizing()}
        for part in sys.argv[1:] or parts:
            parts[part](name)
