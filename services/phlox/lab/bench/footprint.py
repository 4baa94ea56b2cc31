"""A shard's memory and its longest pauses. Each is measured in a new process."""

import gc
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from itertools import pairwise
from multiprocessing import get_context
from statistics import median
from typing import TypeVar

import psutil

from phlox.engine.exchange import Engine
from phlox.lab.bench.order_flow import SYMBOL, Step, command_of
from phlox.lab.bench.quote_flow import QuoteFlow
from phlox.lab.bench.setting import engine_after, joining, listing
from phlox.matching.core import Core
from phlox.runtime.process import relax_collector

_T = TypeVar("_T")
_SERIES_A_CLASS = 1_000


def in_new_process(measure: Callable[[int], _T], size: int) -> _T:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measure, size).result()


def bytes_an_order(orders: int) -> float:
    """What the process grows by, which includes each order's id."""
    engine = engine_after(joining() + listing([SYMBOL]))
    before = _resident_bytes()
    for number in range(orders):
        engine.apply(command_of(Step(10**9 + number, True, 100 + number % 50, 1 + number % 20)))
    return (_resident_bytes() - before) / orders


def quoted_bytes(series: int) -> int:
    """The whole process, with five two-sided quotes in each series."""
    relax_collector()
    engine = Engine()
    _quote_all(engine, series)
    return _resident_bytes()


def pauses_ms(series: int) -> dict[str, float]:
    """The longest collection as it fills and quotes, a full one, and a snapshot's longest step."""
    relax_collector()
    core, marks = Core(0), list[float]()
    gc.callbacks.append(lambda *_: marks.append(time.process_time()))
    for flow in _quote_all(core.engine, series):
        engine_after(flow.commands(10 * _SERIES_A_CLASS), core.engine)
    core.last_offset = 0
    snapshots = [_longest_step(core) for _ in range(5)]
    collections = [end - start for start, end in zip(marks[::2], marks[1::2], strict=True)]
    return {
        "collection": 1_000 * max(collections, default=0),
        "full_collection": 1_000 * median(_seconds(gc.collect) for _ in range(5)),
        "snapshot": 1_000 * median(snapshots),
    }


def _quote_all(engine: Engine, series: int) -> list[QuoteFlow]:
    engine_after(joining(), engine)
    flows: list[QuoteFlow] = []
    for start in range(0, series, _SERIES_A_CLASS):
        flows.append(QuoteFlow(min(_SERIES_A_CLASS, series - start), f"B{len(flows)}"))
        engine_after(flows[-1].opening(), engine)
    return flows


def _longest_step(core: Core) -> float:
    marks = [time.process_time()]
    capture = core.capture()
    marks.append(time.process_time())
    marks += [time.process_time() for _ in capture.encode()]
    del capture
    marks.append(time.process_time())
    return max(later - earlier for earlier, later in pairwise(marks))


def _seconds(action: Callable[[], object]) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def _resident_bytes() -> int:
    return psutil.Process().memory_info().rss
