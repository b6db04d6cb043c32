"""Each output format as two functions: the text of one case, and the whole from those texts."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib import import_module
from typing import NamedTuple

from platecli.core.names import Format
from platecli.report.digest import Digest
from platecli.report.text import Screen
from platecli.study.batch import Checked

SUFFIXES = {
    ".txt": Format.TABLE,
    ".json": Format.JSON,
    ".csv": Format.CSV,
    ".xml": Format.JUNIT,
    ".md": Format.MARKDOWN,
    ".html": Format.HTML,
    ".xlsx": Format.XLSX,
}
_MODULES = {Format.TABLE: "summary", Format.JSON: "as_json", Format.CSV: "as_csv", Format.HTML: "html.page"}


class Writer(NamedTuple):
    one: Callable[[Checked], str]
    whole: Callable[[Sequence[Digest]], Iterable[str | bytes]]


def writer(kind: Format, screen: Screen) -> Writer:
    module = import_module(f"platecli.report.{_MODULES.get(kind, kind)}")
    return Writer(partial(module.one, screen), partial(module.whole, screen))
