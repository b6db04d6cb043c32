"""A bar on a terminal, for any run that takes more than a moment."""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_FIRST_SECONDS = 1.0  # a quicker run shows nothing, and never loads the bar
_REDRAW_SECONDS = 0.2

_drawing = threading.Lock()
if hasattr(os, "register_at_fork"):  # a worker must not inherit a stream that is half written
    os.register_at_fork(before=_drawing.acquire, after_in_parent=_drawing.release, after_in_child=_drawing.release)


class _Ticker(threading.Thread):
    """A thread that keeps the bar moving while a long step reports nothing."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.ended = threading.Event()
        self._count: tuple[int, int | None] = 0, None

    def report(self, done: int, total: int) -> None:
        self._count = done, total if total > 1 else None

    def run(self) -> None:
        if self.ended.wait(_FIRST_SECONDS):
            return
        with _drawing:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

            count = TaskProgressColumn("{task.completed}/{task.total}")
            columns = "checking", BarColumn(), count, TimeElapsedColumn()
            bar = Progress(
                *columns,
                console=Console(stderr=True),
                transient=True,
                auto_refresh=False,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            task = bar.add_task("", total=None)
            bar.start()
        while True:
            with _drawing:
                done, total = self._count
                bar.update(task, completed=done, total=total, refresh=True)
            if self.ended.wait(_REDRAW_SECONDS):
                break
        with _drawing:
            bar.stop()


@contextmanager
def progress() -> Iterator[Callable[[int, int], None]]:
    """Yields a function that takes the number of finished steps and their total."""
    ticker = _Ticker()
    if sys.stderr is not None and sys.stderr.isatty():
        ticker.start()
    try:
        yield ticker.report
    finally:
        ticker.ended.set()
        if ticker.is_alive():
            ticker.join()
