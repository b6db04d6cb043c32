"""The entry point: set the process up, run the command, and never leave by a traceback."""

import gc
import io
import os
import signal
import sys

from platecli.core.errors import CaseError
from platecli.core.names import ExitCode
from platecli.core.threads import BLAS_THREADS


def main() -> None:
    for name in BLAS_THREADS:
        os.environ[name] = "1"
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # a cancelled CI job keeps its results too
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    gc.set_threshold(200_000)  # importing makes many objects and no garbage
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        from platecli.cli.commands import app

        app(prog_name="platecheck")
    except CaseError as error:
        _leave(str(error), ExitCode.UNDECIDED)
    except KeyboardInterrupt:
        _leave("interrupted", ExitCode.UNDECIDED)
    except Exception as error:
        _leave(f"a fault in platecheck, not in the design ({type(error).__name__}: {error})", ExitCode.FAULT)
    finally:
        gc.freeze()  # nothing need be collected on the way out


def _leave(message: str, code: ExitCode) -> None:
    from platecli.report.text import defused, printable

    sys.stderr.write(f"platecheck: {defused(printable(message))}\n")
    raise SystemExit(code)
