"""The errors of a run that are no fault of its case."""

from pathlib import Path

from platecli.core.errors import Message
from platecli.core.names import Code


def fault(error: BaseException) -> Message:
    import traceback

    frames = traceback.extract_tb(error.__traceback__)
    place = f" in {Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else ""
    cause = f"{type(error).__name__}: {error}{place}"
    return Message(Code.FAULT, f"a fault in platecheck, not in the design ({cause}); please report it with the case")


def unfinished(why: str) -> Message:
    return Message(Code.UNFINISHED, f"not finished, because {why}; run it again")
