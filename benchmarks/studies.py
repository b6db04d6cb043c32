"""`size` from a cold start, and what a second core gives to many cases."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from timing import process, report

CASES = Path(__file__).parent.parent / "cases"
SHIP, DENTED, HATCH = (CASES / f"{name}.toml" for name in ("trailer-deck", "roro-permanent-set", "hatch-cover"))
STANDING = ("--set", "motion=standing")


def seconds(*arguments, repeats=3):
    return min(process("-m", "platecli", *arguments)[0] for _ in range(repeats))


def speed_up(arguments, repeats=3):
    """Of two jobs over one; and, as the most that this machine gives, of two separate one-job runs side by side."""

    def once(jobs):
        return seconds(*arguments, "--jobs", jobs, repeats=1)

    with ThreadPoolExecutor(2) as both:
        rounds = [(once(1), once(2), max(both.map(once, (1, 1)))) for _ in range(repeats)]
    one, two, side_by_side = map(min, zip(*rounds, strict=True))
    return one / two, 2 * one / side_by_side


def main():
    catalogue = ("--profile", "HP", "--spacing", "500:800:50")
    for name, case, options in (
        ("the plate", SHIP, ()),
        ("plate, 77 profiles and 7 spacings", SHIP, catalogue),
    ):
        taken, single = seconds("size", case, *options), seconds("run", case)
        report(f"size: {name}, s", taken, at_most=5, note=f"{taken / single:.1f} times one run")
    for name, arguments in {
        "a sweep of 10 nonlinear decks": ("sweep", DENTED, *STANDING, "--vary", "plate.thickness=10:14.5:0.5"),
        "a sweep of 12 limit analyses": ("sweep", HATCH, "--vary", "plate.width=800:1075:25"),
        "1,000 closed-form decks": ("sweep", SHIP, "--vary", "stiffeners.spacing=500:699.8:0.2"),
    }.items():
        gain, most = speed_up(arguments)
        report(f"two cores over one: {name}", gain, at_least=1.7, note=f"the machine gives {most:.2f}")


if __name__ == "__main__":
    main()
