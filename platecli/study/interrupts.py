"""Ctrl-C, a termination or a closed terminal stops the work, but never the keeping of what is finished."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@dataclass
class _State:
    came: bool = False
    is_held: bool = False


_state = _State()
_terminals: list[int] = []  # which a hang-up leaves unwritable


def discard(stream: int) -> None:
    """Discard all that is written to this file descriptor from now on, as it can no longer be written."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream)


def _on_signal(number: int, _: object) -> None:
    """Only the first one raises, and only where it is not held back."""
    if signal.Signals(number).name == "SIGHUP":
        for stream in _terminals:
            discard(stream)
    is_first = not _state.came
    _state.came = True
    if is_first and not _state.is_held:
        raise KeyboardInterrupt


def listen() -> None:
    """Install the command's handlers. A signal that it was started with ignored, as by nohup, stays so."""
    _terminals.extend(stream for stream in (1, 2) if os.isatty(stream))
    for number in SIGNALS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, _on_signal)


def ignore() -> None:
    for number in SIGNALS:
        signal.signal(number, signal.SIG_IGN)


def came() -> bool:
    return _state.came


@contextmanager
def held(back: bool = True) -> Iterator[None]:
    """An interrupt waits; or with `back` false it is raised, also if it has been waiting."""
    before = _state.is_held
    try:
        _state.is_held = back
        if _state.came and not back:
            raise KeyboardInterrupt
        yield
    finally:
        _state.is_held = before


@contextmanager
def blocked() -> Iterator[None]:
    """A process that starts now inherits that, so it cannot be interrupted before it has its own handlers."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
