"""The entry point: set the process up, run the command, and never leave by a traceback."""

import gc
import io
import os
import sys
from contextlib import suppress

from platecli.core.errors import CaseError
from platecli.core.names import ExitCode
from platecli.core.threads import BLAS_THREADS
from platecli.study import interrupts


def main() -> None:
    for name in BLAS_THREADS:
        os.environ[name] = "1"
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    gc.set_threshold(20_000)  # importing makes many objects and no garbage, but compiling makes much
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        interrupts.listen()
        _run()
    except CaseError as error:
        _leave(str(error), ExitCode.UNDECIDED)
    except KeyboardInterrupt:
        _leave("interrupted", ExitCode.UNDECIDED)
    except OSError as error:
        _leave(f"the system refused a read or a write ({error.strerror})", ExitCode.UNDECIDED)
    except Exception as error:
        _leave(f"a fault in platecheck, not in the design ({type(error).__name__}: {error})", ExitCode.FAULT)
    finally:
        interrupts.ignore()  # on its way out, Python would die of one
        gc.freeze()  # nothing need be collected on the way out


def _run() -> None:
    """Typer has exit codes of its own for an interrupt and for a closed pipe. One of them would mean a failed deck."""
    from platecli.cli.commands import app

    try:
        app(prog_name="platecheck")
    except SystemExit as leaving:
        if isinstance(leaving.__context__, OSError):
            raise leaving.__context__ from None
        if interrupts.came() and leaving.code not in (ExitCode.UNDECIDED, ExitCode.FAULT):
            raise KeyboardInterrupt from None
        raise


def _leave(message: str, code: ExitCode) -> None:
    from platecli.report.text import defused, printable

    with suppress(OSError):
        if sys.stderr:
            print(f"platecheck: {defused(printable(message))}", file=sys.stderr, flush=True)
    for stream in (1, 2):  # what they still hold could not be written, and Python would try again
        interrupts.discard(stream)
    raise SystemExit(code)
