"""A sweep as a table with a column for each key."""

from collections.abc import Iterator, Sequence

from platecli.case.ranges import Axis
from platecli.report import rating
from platecli.report.digest import Digest
from platecli.report.summary import cause, coloured, ending, preamble
from platecli.report.text import Screen, defused, number, one_line, ratio, setting_text


def _results(screen: Screen, digest: Digest) -> list[str]:
    if not screen.is_rated:
        return [screen.units.number(digest.mass, "kg/m2"), ratio(digest.utilisation)]
    figures = ["-"] * 3
    if rated := digest.rating:
        figures = [screen.units.number(rated.force, "kN"), f"{rating.tonnes(rated):g}", number(rated.factor)]
    return [*figures, ratio(digest.utilisation)]


def sweep_text(axes: Sequence[Axis], screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    """The table of a sweep. Each key's last part is on a second line of the head, to keep the columns narrow."""
    units = screen.units
    keys = {axis.key.name: axis.unit for axis in axes}
    upper = ["May have", "", "", "As given"] if screen.is_rated else ["", ""]
    lower = [units.name("kN"), "t", "Factor", "Util."] if screen.is_rated else [units.name("kg/m2"), "Util."]
    heads = [[*(one_line(key).rpartition(".")[part] for key in keys), *more] for part, more in ((0, upper), (2, lower))]
    rows = [
        [*(setting_text(digest.overrides.get(key, ""), keys[key], units) for key in keys), *_results(screen, digest)]
        for digest in batch
    ]
    widths = [max(map(len, column)) for column in zip(*heads, *rows, strict=True)]

    def aligned(cells: Sequence[str]) -> str:
        return defused("  ".join(map(str.rjust, cells, widths)))

    yield from preamble(batch)
    yield f"{aligned(heads[0]).rstrip()}\n{aligned(heads[1])}  {'Verdict':9} Governed by\n"
    for cells, digest in zip(rows, batch, strict=True):
        why = one_line(rating.cause(digest.rating)) if digest.rating else cause(digest)
        yield f"{aligned(cells)}  {coloured(digest.verdict, screen, 9)} {why}\n"
    yield from ending(screen, batch)
