"""The application. Each command imports what it needs when it runs, so that `--version` and `--help` stay quick."""

from typing import Annotated

import typer

from platecli import __version__
from platecli.cli import comparing, designing, tools

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _version(asked: bool) -> None:
    if asked:
        print(f"platecheck {__version__}", flush=True)
        raise typer.Exit


@app.callback()
def platecheck(
    version: Annotated[bool, typer.Option("--version", callback=_version, is_eager=True, help="Show it.")] = False,
) -> None:
    """Design checks for steel ship and bridge decks under wheel loads.

    Exit code: 0 all pass, 1 a case fails, 2 an error or something unchecked, 3 a fault in platecheck.
    """


app.command()(tools.new)
app.command()(designing.run)
app.command()(designing.size)
app.command()(designing.rate)
app.command()(designing.sweep)
app.command()(comparing.diff)
app.command()(tools.section)
app.command()(tools.export)
app.command()(tools.verify)
app.command()(tools.schema)
