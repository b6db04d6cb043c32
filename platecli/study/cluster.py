"""A Dask cluster as the workers of a pool."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

import platecli
from platecli.core.errors import CaseError, refusal
from platecli.core.names import Code
from platecli.study.machines import NoWorkersError, use_one_thread

Done = TypeVar("Done")
PATIENCE = 15.0  # seconds to wait for the scheduler, or for a worker to come
_ONE_AT_A_TIME = threading.Lock()  # the solvers' caches and Matplotlib's settings belong to the whole process


def _on_worker(function: Callable[..., Done], *arguments: Any) -> Done:
    with _ONE_AT_A_TIME:
        use_one_thread()
        return function(*arguments)


def _refusal(message: str) -> CaseError:
    return refusal(Code.NO_CLUSTER, message, "--scheduler")


class Cluster:
    def __init__(self, address: str, jobs: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise _refusal('Dask is not installed; in a clone of platecheck, run: pip install ".[dask]"') from None
        for name in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)  # they log a lost connection with a traceback
        dask: Any = distributed
        try:
            self._client = dask.Client(address, timeout=PATIENCE, set_as_default=False)
        except (OSError, ValueError, TypeError):
            raise _refusal(f"no scheduler answers at {address}; start one, and write it like tcp://HOST:8786") from None
        self._asked_for = jobs
        self._asked_at = time.monotonic()
        self._seen_at = time.monotonic()
        try:
            count = self._fit_workers()
        except BaseException:
            self.close()
            raise
        self.jobs = jobs or count
        self._executor = self._client.get_executor(pure=False)

    def _fit_workers(self) -> int:
        """How many there are. Another version would give other results under this one's name."""
        try:
            self._client.wait_for_workers(1, timeout=PATIENCE)
        except TimeoutError:
            raise _refusal("the cluster has no workers; start some with: dask worker ADDRESS --nthreads 1") from None
        versions = self._client.run(lambda: __import__("platecli").__version__, on_error="return")
        if any(version != platecli.__version__ for version in versions.values()):
            raise _refusal(f"a worker lacks platecheck {platecli.__version__}; install that version on each")
        return len(versions)

    def submit(self, function: Callable[..., Done], *arguments: Any) -> Future[Done]:
        if self._client.status != "running":
            raise NoWorkersError("the scheduler was lost")
        future: Future[Done] = self._executor.submit(_on_worker, function, *arguments)
        return future

    def watch(self) -> None:
        """Dask itself would wait for ever for a worker."""
        if time.monotonic() - self._asked_at < 1:
            return
        self._asked_at = time.monotonic()
        try:
            workers = self._client.sync(self._client.scheduler.ncores, callback_timeout=PATIENCE)
        except Exception:  # whichever way the connection broke
            raise NoWorkersError("the scheduler was lost") from None
        if workers:
            self._seen_at = self._asked_at
            self.jobs = self._asked_for or len(workers)
        elif self._asked_at - self._seen_at > PATIENCE:
            raise NoWorkersError("every worker of the cluster died")

    def recover(self) -> None:
        """The cluster replaces its own workers."""

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=2)
