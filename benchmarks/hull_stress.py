"""A RoRo main deck under hull girder stress, checked and sized on one core, in cold starts."""

from pathlib import Path

from timing import processor_time, report

CASES = Path(__file__).parent.parent / "cases"
AS_FIRST_DRAWN = ("--set", "stiffeners.profile=HP 260x10", "--set", "stiffeners.spacing=650")


def measured(command, case, *options):
    return processor_time("-m", "platecli", command, CASES / f"{case}.toml", "--jobs", 1, *options)


if __name__ == "__main__":
    cold = min(measured("run", "roro-test-deck")[0] for _ in range(7))
    for name, command, options, target in (
        ("as first drawn", "run", AS_FIRST_DRAWN, 10),
        ("over all bulb flats and three spacings", "size", ("--profile", "HP", "--spacing", "600,650,700"), 200),
    ):
        seconds, memory = measured(command, "roro-main-deck", *options)
        report(f"{command}, {name}: cold starts", seconds / cold, at_most=target, note=f"{seconds:.1f} s, {cold:.2f} s")
        report("its memory, MB", memory, at_most=500)
