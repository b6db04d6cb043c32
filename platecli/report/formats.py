"""Each output format as a module with two functions: `of_case` gives a case's text, and `of_batch` joins those."""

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
    of_case: Callable[[Checked], str]
    of_batch: Callable[[Sequence[Digest]], Iterable[str | bytes]]


def writer(kind: Format, screen: Screen) -> Writer:
    module = import_module(f"platecli.report.{_MODULES.get(kind, kind)}")
    return Writer(partial(module.of_case, screen), partial(module.of_batch, screen))
