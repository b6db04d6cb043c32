"""Measuring, and printing each figure beside its target."""

import os
import subprocess
import sys
import time

for _name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[_name] = "1"


def best(function, repeats=5):
    """The shortest of several runs, in seconds: noise only ever adds."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def _usage(arguments, cwd=None, codes=(0, 1)):
    child = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL, cwd=cwd)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in codes:
        raise RuntimeError(f"{arguments} ended with {child.returncode}")
    return usage


def process(*arguments, codes=(0, 1)):
    """Seconds, and the peak MB of the largest process, of `python ARGUMENTS`. It must exit with one of the `codes`."""
    start = time.perf_counter()
    usage = _usage(arguments, codes=codes)
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def processor_time(*arguments, cwd=None):
    """The same in seconds of the processor."""
    usage = _usage(arguments, cwd)
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def report(name, value, *, at_most=None, at_least=None, note=""):
    met = value <= at_most if at_least is None else value >= at_least
    target = f"<= {at_most}" if at_least is None else f">= {at_least}"
    print(f"{name:58} {value:8.3g}  target {target:7} {'met   ' if met else 'MISSED'} {note}", flush=True)
