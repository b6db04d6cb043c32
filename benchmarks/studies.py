"""`size` from a cold start, and what a second core gives to many cases."""

from pathlib import Path

from timing import process, report

CASES = Path(__file__).parent.parent / "cases"
SHIP, DENTED, HATCH = (CASES / f"{name}.toml" for name in ("trailer-deck", "roro-permanent-set", "hatch-cover"))


def seconds(*arguments, repeats=3):
    return min(process("-m", "platecli", *arguments)[0] for _ in range(repeats))


def main():
    catalogue = ("--profile", "HP", "--spacing", "500:800:50")
    for name, case, options in (
        ("the plate", SHIP, ()),
        ("plate, 77 profiles and 7 spacings", SHIP, catalogue),
        ("the plate, for a limit on permanent set", DENTED, ()),
    ):
        taken, single = seconds("size", case, *options), seconds("run", case)
        report(f"size: {name}, s", taken, at_most=5, note=f"{taken / single:.1f} times one run")
    for name, arguments in {
        "a sweep of 10 nonlinear decks": ("sweep", DENTED, "--vary", "plate.thickness=10:14.5:0.5"),
        "a sweep of 30 limit analyses": ("sweep", HATCH, "--vary", "plate.width=800:1090:10"),
        "2,000 closed-form decks": ("sweep", SHIP, "--vary", "stiffeners.spacing=500:699.9:0.1"),
    }.items():
        one, two = (seconds(*arguments, "--jobs", jobs, repeats=2) for jobs in (1, 2))
        report(f"two cores over one: {name}", one / two, at_least=1.7, note=f"{one:.1f} s, {two:.1f} s")


if __name__ == "__main__":
    main()
