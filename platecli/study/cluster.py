"""A Dask cluster as the workers of a pool."""

import logging
import threading
import time
from collections.abc import Callable, Mapping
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


def _on_worker(version: str, function: Callable[..., Done], *arguments: Any) -> Done:
    """A worker that came late may be given a task before its versions were asked for."""
    if version != platecli.__version__:
        raise NoWorkersError(f"a worker has platecheck {platecli.__version__}, and this run has {version}")
    with _ONE_AT_A_TIME:
        use_one_thread()
        return function(*arguments)


def _versions(answer: Mapping[str, Any]) -> dict[str, str | None]:
    """A task can be sent only between the same minor versions of Python."""
    packages = answer["packages"]
    python = ".".join(packages["python"].split(".")[:2])
    return {"Python": python, "Dask": packages["distributed"], "platecheck": packages.get("platecheck")}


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
        self._known: set[str] = set()  # the workers whose versions were asked for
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
        """Count the workers, which must all fit. Another version would give other results under this one's name."""
        try:
            self._client.wait_for_workers(1, timeout=PATIENCE)
        except TimeoutError:
            raise _refusal("the cluster has no workers; start some with: dask worker ADDRESS --nthreads 1") from None
        if mismatch := self._mismatch():
            raise _refusal(mismatch)
        return len(self._known)

    def _mismatch(self) -> str | None:
        """Dask's own question sends no code, which a worker of another Python could not read."""
        answers = self._client.get_versions(packages=["platecheck"])
        self._known = set(answers["workers"])
        machines = {"the scheduler": answers["scheduler"]}
        machines |= {f"the worker at {address}": answer for address, answer in answers["workers"].items()}
        for machine, answer in machines.items():
            theirs = _versions(answer)
            for name, version in _versions(answers["client"]).items():
                if version and theirs[name] != version:
                    found = f"{name} {theirs[name]}" if theirs[name] else f"no {name}"
                    return f"{machine} has {found}, and this run has {name} {version}; install that there"
        return None

    def submit(self, function: Callable[..., Done], *arguments: Any) -> Future[Done]:
        if self._client.status != "running":
            raise NoWorkersError("the scheduler was lost")
        future: Future[Done] = self._executor.submit(_on_worker, platecli.__version__, function, *arguments)
        return future

    def watch(self) -> None:
        """Dask itself would wait for ever for a worker."""
        if time.monotonic() - self._asked_at >= 1:
            self._look()

    def _look(self) -> None:
        self._asked_at = time.monotonic()
        try:
            workers = self._client.sync(self._client.scheduler.ncores, callback_timeout=PATIENCE)
            mismatch = self._mismatch() if workers.keys() - self._known else None
        except Exception:  # whichever way the connection broke
            raise NoWorkersError("the scheduler was lost") from None
        if mismatch:
            raise NoWorkersError(mismatch)
        if workers:
            self._seen_at = self._asked_at
            self.jobs = self._asked_for or len(workers)
        elif self._asked_at - self._seen_at > PATIENCE:
            raise NoWorkersError("every worker of the cluster died")

    def recover(self) -> None:
        """The cluster replaces its own workers. The task may have been lost on a new one that does not fit."""
        self._look()

    def close(self) -> None:
        with suppress(OSError):
            self._client.close(timeout=2)
