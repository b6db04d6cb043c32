"""Cold start and batches of closed-form cases, against the time to import the libraries."""

import compileall
import random
import tempfile
from pathlib import Path

import random_decks
import tomli_w
from timing import process, report

CASE = Path(__file__).parent.parent / "cases" / "roro-test-deck.toml"
RUN = ("-m", "platecli", "run")
IMPORTS = "import numpy, pydantic, typer, rich"
IMPORTS_AS_USED = "import numpy, typer, rich.console, rich.table; from pydantic import BaseModel, Field"


def write_cases(folder, count):
    """Decks, stiffeners and vehicles of all kinds. No two are alike, so that no cache helps."""
    for seed in range(count):
        draw = random.Random(seed)
        raw = random_decks.stiffened(draw) | {"loads": [random_decks.vehicle(draw, 20)]}
        raw["plate"]["thickness"] += draw.random()
        if seed % 4:
            del raw["plate"]["width"]
        (folder / f"{seed:05}.toml").write_text(tomli_w.dumps(raw), encoding="utf-8")


def batch(count, *arguments, repeats=3):
    with tempfile.TemporaryDirectory() as folder:
        write_cases(Path(folder), count)
        return min(process(*RUN, folder, *arguments) for _ in range(repeats))


def main():
    compileall.compile_dir(CASE.parent.parent / "platecli", quiet=1)  # as installing does
    commands = [("-c", IMPORTS), ("-c", IMPORTS_AS_USED), (*RUN, CASE)]
    rounds = [[process(*command)[0] for command in commands] for _ in range(15)]
    bare, used, cold = map(min, zip(*rounds, strict=True))
    report("cold start / importing the four packages", cold / bare, at_most=1.5, note=f"{cold:.3f} s, {bare:.3f} s")
    report("cold start / importing the parts that are used", cold / used, at_most=1.5, note=f"{used:.3f} s")
    thousand = batch(1000)[0]
    report("1,000 cases / cold start", thousand / cold, at_most=10, note=f"{thousand:.2f} s")
    small, (large, memory) = batch(1000, "--format", "json")[0], batch(10000, "--format", "json", repeats=1)
    report("1,000 cases as JSON / cold start", small / cold, at_most=10, note=f"{small:.2f} s")
    report("10,000 cases / 1,000 cases, as JSON", large / small, at_most=10.5, note=f"{large:.1f} s")
    report("10,000 cases as JSON, MB", memory, at_most=500)


if __name__ == "__main__":
    main()
