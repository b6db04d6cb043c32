"""Where results and progress go: standard output, a file written atomically, a bar on a terminal."""

import math
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from platecli.core.errors import CaseError, Message
from platecli.core.names import Code
from platecli.report.text import Screen

if TYPE_CHECKING:
    from rich.progress import Progress

_WIDEST = 120
_REDRAW_SECONDS = 0.1


def screen(output: Path | None, *, details: bool = False, cases: int = 1) -> Screen:
    terminal = output is None and sys.stdout.isatty()
    ansi = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    colour = output is None and not os.environ.get("NO_COLOR") and ((terminal and ansi) or "FORCE_COLOR" in os.environ)
    width = max(min(shutil.get_terminal_size().columns, _WIDEST), 60) if output is None else 80
    return Screen(width, colour, terminal and (sys.stdout.encoding or "").lower().startswith("utf"), details, cases)


def _unwritable(path: Path, message: str) -> CaseError:
    return CaseError([Message(Code.UNWRITABLE, message)], str(path))


def check_targets(paths: Sequence[Path | None], force: bool, inputs: Sequence[str] = ()) -> None:
    """Refuse before any work is done. None stands for standard output."""
    files = [path for path in paths if path]
    for index, path in enumerate(files):
        _check_target(path, force, inputs)
        if path.resolve() in (other.resolve() for other in files[:index]):
            raise _unwritable(path, "is named for two outputs; give each its own file")


def _check_target(path: Path, force: bool, inputs: Sequence[str]) -> None:
    try:
        exists, is_folder, has_folder = path.exists(), path.is_dir(), path.parent.is_dir()
    except OSError as error:
        raise _unwritable(path, f"cannot be written ({error.strerror}); choose another path") from None
    if is_folder or not has_folder:
        raise _unwritable(path, "is a folder; name a file" if is_folder else "its folder does not exist; make it first")
    if exists and any(path.resolve() == Path(given).resolve() for given in inputs):
        raise _unwritable(path, "is an input of this run; choose another name")
    if exists and path.is_file() and not force:
        raise _unwritable(path, "exists already; choose another name, or add --force to replace it")


def write(parts: Iterable[str], path: Path | None) -> None:
    if path is None:
        _to_stdout(parts)
    else:
        write_bytes((part.encode(errors="backslashreplace") for part in parts), path)


def write_bytes(parts: Iterable[bytes], path: Path) -> None:
    device = path.exists() and not path.is_file()
    target = path if device else path.resolve()
    draft = path if device else target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as stream:
            stream.writelines(parts)
        if not device:
            draft.replace(target)
    except OSError as error:
        raise _unwritable(path, f"cannot be written ({error.strerror}); choose another path") from None
    finally:
        if not device and draft.exists():
            draft.unlink()


def _to_stdout(parts: Iterable[str]) -> None:
    """A reader that leaves early, like `head`, does not change the exit code."""
    try:
        sys.stdout.writelines(parts)
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise _unwritable(Path("standard output"), f"cannot be written ({error.strerror})") from None


@contextmanager
def progress() -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. It appears with the first report, so a single quick case never loads it."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    drawn = -math.inf
    with ExitStack() as stack:
        bar = cache(lambda: stack.enter_context(_bar()))

        def show(done: int, total: int) -> None:
            nonlocal drawn
            if time.monotonic() - drawn > _REDRAW_SECONDS:
                drawn = time.monotonic()
                bar().update(bar().task_ids[0], completed=done, total=total, refresh=True)

        yield show


def _bar() -> "Progress":
    """Without a refresh thread: worker processes are forked while the bar is live."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    bar = Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False)
    bar.add_task("checking", total=None)
    return bar
