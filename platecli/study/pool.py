"""Running many tasks on one `concurrent.futures` executor, so that an interruption loses nothing that is finished."""

import os
import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Executor

Task = TypeVar("Task")
Done = TypeVar("Done")
Progress = Callable[[int, int], None]  # finished, total
_CHUNK_SECONDS = 0.1  # long enough to hide the cost of sending tasks, short enough to lose little


class Workers(NamedTuple):
    jobs: int | None = None  # None: one for each core
    progress: Progress = lambda *_: None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    function: Callable[[Task], Done], tasks: Sequence[Task], workers: Workers, lost: Callable[[Task, str], Done]
) -> list[Done]:
    """Results in the order of the tasks; `lost` stands in for one that did not finish, and is told why."""
    jobs = min(workers.jobs or available_cores(), len(tasks))
    done: dict[int, Done] = {}
    try:
        for index, result in _pooled(function, tasks, jobs, lost) if jobs > 1 else enumerate(map(function, tasks)):
            done[index] = result
            workers.progress(len(done), len(tasks))
    except KeyboardInterrupt:
        pass
    return [done[index] if index in done else lost(task, "it was interrupted") for index, task in enumerate(tasks)]


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _executor(jobs: int) -> Iterator["Executor"]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    executor = ProcessPoolExecutor(jobs, initializer=_start_worker)
    try:
        yield executor
    except BaseException:
        for process in set(multiprocessing.active_children()) - others:
            process.terminate()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


def _run_chunk(function: Callable[[Task], Done], tasks: Sequence[Task]) -> tuple[list[Done], float]:
    start = time.perf_counter()
    return [function(task) for task in tasks], time.perf_counter() - start


def _pooled(
    function: Callable[[Task], Done], tasks: Sequence[Task], jobs: int, lost: Callable[[Task, str], Done]
) -> Iterator[tuple[int, Done]]:
    """A dead worker takes every running task with it: those are tried again one by one, and the rest go on."""
    waiting = list(range(len(tasks)))[::-1]
    while waiting:
        suspects: list[int] = []
        with _executor(jobs) as executor:
            yield from _drain(executor, function, tasks, waiting, jobs, suspects)
        for index in suspects:
            died: list[int] = []
            with _executor(1) as executor:
                yield from _drain(executor, function, tasks, [index], 1, died)
            if died:
                yield index, lost(tasks[index], "its worker died, perhaps for lack of memory")


def _drain(
    executor: "Executor",
    function: Callable[[Task], Done],
    tasks: Sequence[Task],
    waiting: list[int],
    jobs: int,
    suspects: list[int],
) -> Iterator[tuple[int, Done]]:
    """Feed `waiting` to the executor in chunks that grow while tasks are quick, until it is empty or broken."""
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

    running: dict[Future[tuple[list[Done], float]], list[int]] = {}
    size = 1
    while running or (waiting and not suspects):
        while waiting and not suspects and len(running) < jobs + (size > 1):
            chunk = [waiting.pop() for _ in range(max(1, min(size, len(waiting) // jobs)))]
            try:
                running[executor.submit(_run_chunk, function, [tasks[index] for index in chunk])] = chunk
            except BrokenExecutor:
                suspects += chunk
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            chunk = running.pop(future)
            try:
                results, seconds = future.result()
            except BrokenExecutor:
                suspects += chunk
                continue
            size = max(1, min(2 * size, int(_CHUNK_SECONDS * len(chunk) / (seconds + 1e-6))))
            yield from zip(chunk, results, strict=True)
