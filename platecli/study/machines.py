"""What a pool needs of its workers, and the local processes that are its default."""

import os
import signal
from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from platecli.core.threads import BLAS_THREADS
from platecli.study import interrupts

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor
    from multiprocessing.process import BaseProcess

Done = TypeVar("Done")
_MOST_ON_WINDOWS = 61


class NoWorkersError(Exception):
    """Nothing more can be run; the message says why."""


class Machines(Protocol):
    jobs: int

    def submit(self, function: Callable[..., Done], *arguments: Any) -> "Future[Done]": ...

    def watch(self) -> None:
        """Raise `NoWorkersError` if waiting is in vain."""

    def recover(self) -> None:
        """Get ready for more work after a task was lost."""

    def close(self) -> None:
        """Abandon whatever still runs."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def use_one_thread() -> None:
    """Use one thread in the libraries that this process has loaded, and in those that it will."""
    from threadpoolctl import threadpool_limits

    os.environ.update(dict.fromkeys(BLAS_THREADS, "1"))
    threadpool_limits(1)


def _start_worker() -> None:
    """The parent alone answers an interrupt, and a worker never outlives it."""
    import threading

    for number in interrupts.SIGNALS:
        signal.signal(number, signal.SIG_DFL if number == signal.SIGTERM else signal.SIG_IGN)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, interrupts.SIGNALS)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    use_one_thread()


def _die_with_parent() -> None:
    from multiprocessing import parent_process

    if parent := parent_process():
        parent.join()
        os._exit(1)


class Processes:
    def __init__(self, jobs: int) -> None:
        self.jobs = min(jobs, _MOST_ON_WINDOWS) if os.name == "nt" else jobs
        self._executor: ProcessPoolExecutor | None = None
        self._others: set[BaseProcess] = set()
        self._pending: list[Future[Any]] = []

    def submit(self, function: Callable[..., Done], *arguments: Any) -> "Future[Done]":
        if self._executor is None:
            import multiprocessing
            from concurrent.futures import ProcessPoolExecutor

            self._others = set(multiprocessing.active_children())
            self._executor = ProcessPoolExecutor(self.jobs, initializer=_start_worker)
        with interrupts.blocked():
            self._pending = [
                *(pending for pending in self._pending if not pending.done()),
                self._executor.submit(function, *arguments),
            ]
        return self._pending[-1]

    def watch(self) -> None:
        """A dead process fails its futures by itself."""

    def recover(self) -> None:
        self.close()

    def close(self) -> None:
        if self._executor is not None:
            import multiprocessing

            if not all(pending.done() for pending in self._pending):
                for process in set(multiprocessing.active_children()) - self._others:
                    process.kill()
            self._executor.shutdown(cancel_futures=True)
            self._executor = None
