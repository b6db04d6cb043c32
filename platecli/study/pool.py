"""Running many tasks on one `concurrent.futures` executor, so that an interruption loses nothing that is finished."""

import time
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar

from platecli.study import interrupts
from platecli.study.machines import Machines, NoWorkersError, Processes, available_cores

if TYPE_CHECKING:
    from concurrent.futures import Future

Task = TypeVar("Task")
Done = TypeVar("Done")
Progress = Callable[[int, int], None]  # finished, total
_CHUNK_SECONDS = 0.1  # long enough to hide the cost of sending tasks, short enough to lose little
_POLL_SECONDS = 1.0


class Workers(NamedTuple):
    jobs: int | None = None  # None: one for each core, or each worker of the cluster
    progress: Progress = lambda *_: None
    scheduler: str | None = None  # the address of a Dask cluster


def _run_chunk(function: Callable[[Task], Done], tasks: Sequence[Task]) -> tuple[list[Done], float]:
    start = time.perf_counter()
    return [function(task) for task in tasks], time.perf_counter() - start


class Pool:
    """Processes start when they are first needed, and serve every `map` until the pool is left."""

    def __init__(self, workers: Workers) -> None:
        self.workers = workers
        self.stopped: str | None = None  # why nothing more is run
        self._machines: Machines
        if workers.scheduler:
            from platecli.study.cluster import Cluster

            with interrupts.held(back=False):
                self._machines = Cluster(workers.scheduler, workers.jobs)
        else:
            self._machines = Processes(workers.jobs or available_cores())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._machines.close()

    @property
    def jobs(self) -> int:
        return self._machines.jobs

    def map(
        self, function: Callable[[Task], Done], tasks: Sequence[Task], lost: Callable[[Task, str], Done]
    ) -> list[Done]:
        """Results in the order of the tasks; `lost` stands in for one that did not finish, and is told why."""
        here = not self.workers.scheduler and min(self.jobs, len(tasks)) < 2
        results = enumerate(map(function, tasks)) if here else self._spread(function, tasks, lost)
        done: dict[int, Done] = {}
        try:
            with interrupts.held(back=False):
                self.workers.progress(0, len(tasks))
                for index, result in () if self.stopped else results:
                    done[index] = result
                    self.workers.progress(len(done), len(tasks))
        except KeyboardInterrupt:
            self.stopped = "it was interrupted"
        except NoWorkersError as error:
            self.stopped = str(error)
        return [done[i] if i in done else lost(task, self.stopped or "") for i, task in enumerate(tasks)]

    def _spread(
        self, function: Callable[[Task], Done], tasks: Sequence[Task], lost: Callable[[Task, str], Done]
    ) -> Iterator[tuple[int, Done]]:
        """A dead worker may take every running task with it: those are tried again one by one, and the rest go on."""
        waiting = list(range(len(tasks)))[::-1]
        while waiting:
            suspects: list[int] = []
            yield from self._drain(function, tasks, waiting, suspects)
            for index in suspects:
                died: list[int] = []
                yield from self._drain(function, tasks, [index], died)
                if died:
                    yield index, lost(tasks[index], "its worker died, perhaps for lack of memory")

    def _drain(
        self, function: Callable[[Task], Done], tasks: Sequence[Task], waiting: list[int], suspects: list[int]
    ) -> Iterator[tuple[int, Done]]:
        """Feed `waiting` to the workers in chunks that grow while tasks are quick, until it is empty or one is lost."""
        from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait

        running: dict[Future[tuple[list[Done], float]], list[int]] = {}
        size = 1
        while running or (waiting and not suspects):
            while waiting and not suspects and len(running) < self.jobs + (size > 1):
                chunk = [waiting.pop() for _ in range(max(1, min(size, len(waiting) // self.jobs)))]
                try:
                    running[self._machines.submit(_run_chunk, function, [tasks[index] for index in chunk])] = chunk
                except BrokenExecutor:
                    suspects += chunk
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                chunk = running.pop(future)
                if not future.cancelled() and isinstance(error := future.exception(), NoWorkersError):
                    raise error
                if future.cancelled() or future.exception():
                    suspects += chunk
                    continue
                results, seconds = future.result()
                size = max(1, min(2 * size, int(_CHUNK_SECONDS * len(chunk) / (seconds + 1e-6))))
                yield from zip(chunk, results, strict=True)
            self._machines.watch()
        if suspects:
            self._machines.recover()
