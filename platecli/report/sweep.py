"""A sweep as a table with a column for each key."""

from collections.abc import Iterator, Sequence

from platecli.report.digest import Digest
from platecli.report.summary import cause, coloured, ending, preamble
from platecli.report.text import Screen, defused, number, one_line, ratio


def sweep_text(keys: Sequence[str], screen: Screen, batch: Sequence[Digest]) -> Iterator[str]:
    """Each key's last part is on a line of its own, to keep the columns narrow."""
    heads = [[*(one_line(key).rpartition(".")[part] for key in keys)] for part in (0, 2)]
    heads = [[*heads[0], "", ""], [*heads[1], "kg/m2", "Util."]]
    rows = [
        [
            *(one_line(str(digest.overrides.get(key, ""))) for key in keys),
            number(digest.mass),
            ratio(digest.utilisation),
        ]
        for digest in batch
    ]
    widths = [max(map(len, column)) for column in zip(*heads, *rows, strict=True)]

    def aligned(cells: Sequence[str]) -> str:
        return defused("  ".join(map(str.rjust, cells, widths)))

    yield from preamble(batch)
    yield f"{aligned(heads[0]).rstrip()}\n{aligned(heads[1])}  {'Verdict':9} Governed by\n"
    for cells, digest in zip(rows, batch, strict=True):
        yield f"{aligned(cells)}  {coloured(digest.verdict, screen, 9)} {cause(digest)}\n"
    yield from ending(screen, batch)
