"""Where results go: standard output, or a file written atomically."""

import os
import shutil
import stat
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from platecli.core.errors import CaseError, Message
from platecli.core.names import Code
from platecli.report.text import Screen
from platecli.study import interrupts

_WIDEST = 120


def screen(output: Path | None, *, details: bool = False, cases: int = 1) -> Screen:
    terminal = output is None and sys.stdout is not None and sys.stdout.isatty()
    ansi = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    colour = output is None and not os.environ.get("NO_COLOR") and ((terminal and ansi) or "FORCE_COLOR" in os.environ)
    width = max(min(shutil.get_terminal_size().columns, _WIDEST), 60) if output is None else 80
    return Screen(width, colour, terminal and (sys.stdout.encoding or "").lower().startswith("utf"), details, cases)


def _unwritable(path: Path, message: str) -> CaseError:
    return CaseError([Message(Code.UNWRITABLE, message)], str(path))


def check_targets(paths: Sequence[Path | None], force: bool, inputs: Sequence[str] = ()) -> None:
    """Refuse before any work is done. None stands for standard output.

    A path that the system rejects does not keep the others from being written: its error comes at the end.
    """
    files = [path for path in paths if path]
    for index, path in enumerate(files):
        try:
            _check_target(path, force, inputs)
        except OSError as error:
            if len(paths) == 1:
                raise _rejected(path, error) from None
        if os.path.realpath(path) in map(os.path.realpath, files[:index]):
            raise _unwritable(path, "is named for two outputs; give each its own file")


def _rejected(path: Path, error: OSError) -> CaseError:
    return _unwritable(path, f"cannot be written ({error.strerror}); choose another path")


def _mode(path: Path) -> int | None:
    """The file's mode, or None if there is no such file."""
    try:
        return path.stat().st_mode
    except (FileNotFoundError, NotADirectoryError):
        return None


def _check_target(path: Path, force: bool, inputs: Sequence[str]) -> None:
    mode = _mode(path)
    if mode is None:
        if not path.parent.is_dir():
            raise _unwritable(path, "its folder does not exist; make it first")
    elif stat.S_ISDIR(mode):
        raise _unwritable(path, "is a folder; name a file")
    elif os.path.realpath(path) in map(os.path.realpath, set(inputs)):
        raise _unwritable(path, "is an input of this run; choose another name")
    elif stat.S_ISREG(mode) and not force:
        raise _unwritable(path, "exists already; choose another name, or add --force to replace it")


def encoded(part: str | bytes) -> bytes:
    return part.encode(errors="backslashreplace") if isinstance(part, str) else part


def write(parts: Iterable[str | bytes], path: Path | None) -> None:
    """A file is in UTF-8. On standard output, text takes the console's encoding, and bytes stay as they are."""
    if path is None:
        _to_stdout(parts)
        return
    try:
        _to_file(map(encoded, parts), path)
    except OSError as error:
        raise _rejected(path, error) from None


def write_each(jobs: Iterable[tuple[Callable[[], Iterable[str | bytes]], Path | None]]) -> None:
    """The files first, as a pipe may block. One output that cannot be written does not cost the others."""
    errors: list[Message] = []
    for parts, path in sorted(jobs, key=lambda job: job[1] is None):
        try:
            write(parts(), path)
        except CaseError as error:
            errors += [problem._replace(file=error.file) for problem in error.errors]
    if errors:
        raise CaseError(errors)


def _to_file(parts: Iterable[bytes], path: Path) -> None:
    """A file that is replaced keeps its mode, and a link to it stays a link."""
    mode = _mode(path)
    if mode is not None and not stat.S_ISREG(mode):
        with path.open("wb") as device:
            device.writelines(parts)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".platecheck-{os.getpid()}.tmp")
    try:
        with draft.open("wb") as stream:
            if mode is not None:
                draft.chmod(stat.S_IMODE(mode))
            stream.writelines(parts)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _to_stdout(parts: Iterable[str | bytes]) -> None:
    """A reader that leaves early, like `head`, does not change the exit code."""
    name = Path("standard output")
    if sys.stdout is None:
        raise _unwritable(name, "is closed; redirect it, or add --output")
    try:
        for part in parts:
            if isinstance(part, str):
                sys.stdout.write(part)
            else:
                sys.stdout.buffer.write(part)
        sys.stdout.flush()
    except OSError as error:
        interrupts.discard(sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise _unwritable(name, f"cannot be written ({error.strerror})") from None
