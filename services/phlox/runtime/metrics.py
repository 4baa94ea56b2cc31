"""What the services' metrics share. docs/monitoring.md lists them all."""

import asyncio
from collections.abc import Callable

from prometheus_client import REGISTRY, CollectorRegistry, Gauge, Histogram, disable_created_metrics

from phlox.api.terms_pb2 import Reason
from phlox.runtime.clock import now_ms

# The buckets of every latency. The log's times are whole milliseconds, and a call ends at 20 s.
SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 20)
# Each reason as a label.
REASONS: dict[int, str] = {
    number: name.removeprefix("REASON_").lower() for name, number in Reason.items()
}
# After this long without a record, a reader asks Kafka whether there really is none.
QUIET_SECONDS = 2
# So one that has neither read nor been told so for this long is stuck, or out of touch.
STUCK_SECONDS = 3 * QUIET_SECONDS

_READY = Gauge("phlox_ready", "1 while its gRPC health is SERVING.", ["program"])
_SHOWN_BY: dict[CollectorRegistry, tuple[str, ...]] = {}


def _shown_by(*programs: str) -> CollectorRegistry:
    part = CollectorRegistry()
    _SHOWN_BY[part] = programs
    REGISTRY.register(part)
    return part


# A metric is registered in one of these, unless every program has it.
MATCHING = _shown_by("matching")
ORDER_ENTRY = _shown_by("order-entry")
MARKET_DATA = _shown_by("market-data")
RISK = _shown_by("risk")
ROUTER = _shown_by("router")
STREAMS = _shown_by("order-entry", "market-data")
FOLLOWERS = _shown_by("order-entry", "market-data", "risk", "router")


def show_only(program: str, is_ready: Callable[[], bool]) -> None:
    """Every process imports all the services, and their zeros would pass for failures."""
    for part, programs in _SHOWN_BY.items():
        if program not in programs:
            REGISTRY.unregister(part)
    disable_created_metrics()  # type: ignore[no-untyped-call]
    _READY.labels(program).set_function(is_ready)


class Lag:
    """How far behind the log a reader is.

    The age of the last record would stay high in a quiet market, and low in a reader that has
    stopped. So the reader must keep saying where it is, and its silence counts against it.
    """

    def __init__(self, delays: Histogram) -> None:
        self._delays = delays
        self._loop = asyncio.get_running_loop()
        self._known = 0.0, self._loop.time()

    def read(self, first_ms: int, last_ms: int) -> None:
        """Takes the times at which the ends of a batch were appended, once it is dealt with."""
        here_ms = now_ms()
        self._delays.observe(max(here_ms - first_ms, 0) / 1_000)
        self._known = max(here_ms - last_ms, 0) / 1_000, self._loop.time()

    def reached_end(self) -> None:
        self._known = 0.0, self._loop.time()

    def seconds(self) -> float:
        """A scrape calls this from its own thread, so it needs no turn of the event loop."""
        lag, known_at = self._known
        silence = self._loop.time() - known_at
        return lag + silence if silence > STUCK_SECONDS else lag
