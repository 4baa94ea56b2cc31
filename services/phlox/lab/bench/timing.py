"""CPU time of contenders that take turns, so that a busy moment costs each of them alike."""

import gc
import os
import platform
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median

from phlox.engine.exchange import is_compiled
from phlox.runtime.process import relax_collector

# Sets up, untimed. What it returns is timed, and says how many things it did.
Contender = Callable[[], Callable[[], int]]


def median_rates(contenders: Mapping[str, Contender], repeats: int) -> dict[str, float]:
    """Things a second of CPU time."""
    rates: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(repeats):
        for name, prepare in contenders.items():
            rates[name].append(_rate(prepare))
    return {name: median(each) for name, each in rates.items()}


@contextmanager
def shard_collector() -> Iterator[None]:
    """The garbage collector as a shard runs it. What exists already is left out of its walks."""
    thresholds = gc.get_threshold()
    gc.collect()
    relax_collector()
    try:
        yield
    finally:
        gc.unfreeze()
        gc.set_threshold(*thresholds)


def machine() -> dict[str, str | int | bool]:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        processor = next(line for line in lines if "model name" in line).partition(": ")[2]
    return {
        "processor": processor,
        "cores": os.cpu_count() or 1,
        "python": platform.python_version(),
        "compiled": is_compiled(),
    }


def _rate(prepare: Contender) -> float:
    run = prepare()
    with shard_collector():
        start = time.process_time()
        count = run()
        return count / max(time.process_time() - start, 1e-9)
