"""Processor time on one core beside release 0.2.0, which is taken from git.

`python benchmarks/against_release.py [main-deck] [road-deck]`. That release needs `charset-normalizer`.
"""

import compileall
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from timing import processor_time, report

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "005668a"
MEMORY = {"main-deck": 500, "road-deck": 1000}  # the most MB for each workload


def unpack_release(folder):
    """With its own copies of the decks. Today's also state the supports that it assumed."""
    archive = folder / "release.tar"
    subprocess.run(["git", "archive", RELEASE, "platecli", "benchmarks", "-o", archive], cwd=ROOT, check=True)
    with tarfile.open(archive) as tar:
        tar.extractall(folder, filter="data")


def run(folder, name):
    """Seconds and MB, with the package and the deck that are in this folder."""
    compileall.compile_dir(folder / "platecli", quiet=1)  # as installing does
    return processor_time("-m", "platecli", "run", f"benchmarks/{name}.toml", "--jobs", 1, cwd=folder)


def main(names):
    with tempfile.TemporaryDirectory() as release:
        unpack_release(Path(release))
        for name in names:
            (before, _), (seconds, memory) = run(Path(release), name), run(ROOT, name)
            note = f"{seconds:.1f} s against {before:.0f} s"
            report(f"{name}: times faster than 0.2.0", before / seconds, at_least=2.5, note=note)
            report("its memory, MB", memory, at_most=MEMORY[name])


if __name__ == "__main__":
    main(sys.argv[1:] or list(MEMORY))
