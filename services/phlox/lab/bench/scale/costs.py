"""The CPU time that services have used: asked of this machine, or of their metrics."""

import re
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import closing
from http.client import HTTPConnection, HTTPException
from itertools import chain

import psutil

from phlox.lab.addresses import spread
from phlox.lab.cluster import Node
from phlox.lab.cluster.node import PROBE_SECONDS
from phlox.lab.cluster.process import failure
from phlox.runtime.errors import BadInput, PhloxError

COLUMN_OF = {
    "matching": "shard_us",
    "order-entry": "order_entry_us",
    "market-data": "market_data_us",
    "router": "router_us",
    "risk": "risk_us",
    "kafka": "kafka_us",
}
_CPU_SECONDS = re.compile(
    rb"^process_cpu_seconds_total ([0-9]+\.?[0-9]*(?:[eE][+-]?[0-9])?)$", re.M
)
_LONGEST_PAGE = 16 * 2**20

# Totals so far, by the column that each belongs in: microseconds of CPU, or bytes of log.
Costs = dict[str, float]


def per_quote(before: Costs, after: Costs, quotes: int) -> Costs:
    for column in before:
        if after[column] < before[column]:
            raise PhloxError(
                f"the total behind {column} fell during a run: a process has restarted, or one"
                " address leads to several"
            )
    return {column: (after[column] - before[column]) / quotes for column in before}


def cpu_of(services: Mapping[str, Sequence[Node]]) -> Costs:
    return {column: 1e6 * sum(map(_cpu_seconds, nodes)) for column, nodes in services.items()}


def scraped(addresses: Mapping[str, Sequence[str]]) -> Costs:
    return {column: 1e6 * sum(map(_scrape, listed)) for column, listed in addresses.items()}


def metrics_addresses(given: Sequence[str]) -> dict[str, list[str]]:
    """By column, from words such as "matching=host:9100,host:9101"."""
    found: dict[str, list[str]] = {}
    for word in given:
        program, _, listed = word.partition("=")
        if program not in COLUMN_OF:
            raise BadInput(
                f"--metrics begins with one of {', '.join(COLUMN_OF)}, not {program[:40]!r}"
            )
        known = found.setdefault(COLUMN_OF[program], [])
        for address in chain.from_iterable(map(spread, listed.split(","))):
            parts = re.fullmatch(r"(?:[\w.-]+|\[[0-9a-fA-F:]+\]):([0-9]{1,5})", address, re.ASCII)
            if not parts or not 0 < int(parts[1]) < 2**16:
                raise BadInput(f"--metrics {program}= takes host:port, not {address[:80]!r}")
            if address not in known:
                known.append(address)
    return found


def _cpu_seconds(node: Node) -> float:
    if (pid := node.pid) is None:
        raise failure(f"{node.name} has ended by itself", node.log_path)
    if sys.platform == "linux":
        # The clock of clock_getcpuclockid(3). A light service uses only a few of psutil's ticks.
        return time.clock_gettime(~pid << 3 | 2)
    times = psutil.Process(pid).cpu_times()
    return times.user + times.system


def _scrape(address: str) -> float:
    try:
        with closing(HTTPConnection(address, timeout=PROBE_SECONDS)) as link:
            link.request("GET", "/metrics")
            found = _CPU_SECONDS.search(link.getresponse().read(_LONGEST_PAGE))
    except (OSError, HTTPException, UnicodeError) as error:
        raise PhloxError(f"cannot read the metrics at {address}: {error!r}") from None
    if found is None:
        raise PhloxError(f"the metrics at {address} have no process_cpu_seconds_total")
    return float(found[1])
