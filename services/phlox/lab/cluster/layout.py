"""Which processes a cluster has, what they are called, and where they listen.

Every port is the base port plus an offset:

    0       order-entry-1           21-27   order-entry-2 to -8
    1       market-data-1           28-34   market-data-2 to -8
    2       risk                    35      traders
    3       router                  40      redis
    4       away-markets            41-43   kafka-1 to -3
    5-12    matching-a1 to -a8      44-46   their controllers
    13-20   matching-b1 to -b8      47-49   their listeners for a relay
                                    50-85   metrics, at each service's own port plus 50
    36      FIX of order-entry-1    86-88   FIX of order-entry-2 to -4
    37      SoupBinTCP              91-93   the relays
    38      Mold and its re-requests, by UDP
    39      console                 89, 98  its metrics, and its page
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum

from phlox.lab.cluster.ports import HIGHEST_PORT, LOWEST_PORT, PORTS_PER_CLUSTER
from phlox.runtime.errors import BadInput

LANES = ("a", "b")
MOST_INSTANCES = 8
MOST_PARTITIONS = 256
FIX_OFFSET = 36
SOUP_OFFSET = 37
REQUEST_OFFSET = 38
CONSOLE_OFFSET = 39
PAGE_OFFSET = 98

_STORES = ("kafka", "redis")
_METRICS_OFFSET = 50
_CONTROLLER_OFFSET = 3
_RELAYED_OFFSET = 6
_RELAY_OFFSET = 50
# From a replica's own port. Only the first four have room for FIX.
_FIX_OFFSETS = {1: FIX_OFFSET, 2: 65, 3: 65, 4: 65}
_VARIABLE = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


class Stage(IntEnum):
    """A stage starts once those before it are ready, and stops while they still answer."""

    STORES = 1
    SERVICES = 2
    TRADERS = 3


def stage_of(name: str) -> Stage:
    if name.startswith(_STORES):
        return Stage.STORES
    return Stage.TRADERS if name == "traders" else Stage.SERVICES


@dataclass(frozen=True)
class Slot:
    """A place for one process. `program` is "kafka", "redis", or what `phlox serve` takes."""

    name: str
    program: str
    port: int
    number: int = 1
    lane: str | None = None

    @property
    def is_service(self) -> bool:
        return self.program not in _STORES

    @property
    def second_port(self) -> int | None:
        """Where a service shows its metrics, or a broker's controller listens."""
        if self.program == "redis":
            return None
        return self.port + (_METRICS_OFFSET if self.is_service else _CONTROLLER_OFFSET)

    @property
    def fix_port(self) -> int | None:
        if self.program != "order-entry" or self.number not in _FIX_OFFSETS:
            return None
        return self.port + _FIX_OFFSETS[self.number]

    @property
    def page_port(self) -> int | None:
        return self.port - CONSOLE_OFFSET + PAGE_OFFSET if self.program == "console" else None

    @property
    def relay_ports(self) -> tuple[int, int]:
        """Where a relay to this broker is to listen, and where the broker listens for it."""
        return self.port + _RELAY_OFFSET, self.port + _RELAYED_OFFSET


@dataclass(frozen=True)
class Layout:
    """The shape of a cluster. `environment` is added to that of every Phlox process.

    `traders` adds simulated traders. They list the series of the file `chain`, an absolute path,
    which is read with `symbol`. With `relayed`, each broker has one more listener, which advertises
    a relay's port, so a client that begins at a relay never goes around it. With `schedule`, the
    trading day follows New York's clock. With `secure`, every link has TLS and authentication.
    With `feeds`, market-data-1 serves the binary feeds. `console` adds the web page.
    """

    brokers: int = 1
    partitions: int = 4
    shards_per_lane: int = 2
    lanes: int = 1
    order_entry_replicas: int = 1
    market_data_instances: int = 1
    base_port: int = 7700
    relayed: bool = False
    schedule: bool = False
    secure: bool = False
    traders: bool = False
    feeds: bool = False
    console: bool = False
    chain: str | None = None
    symbol: str | None = None
    environment: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.brokers not in (1, 3):
            raise BadInput(f"a cluster has 1 or 3 brokers, not {self.brokers}")
        for what, value, least, most in (
            ("partitions", self.partitions, 1, MOST_PARTITIONS),
            ("shards per lane", self.shards_per_lane, 1, MOST_INSTANCES),
            ("lanes", self.lanes, 1, len(LANES)),
            ("order-entry replicas", self.order_entry_replicas, 1, MOST_INSTANCES),
            ("market-data instances", self.market_data_instances, 1, MOST_INSTANCES),
            ("the base port", self.base_port, LOWEST_PORT, HIGHEST_PORT + 1 - PORTS_PER_CLUSTER),
        ):
            if not least <= value <= most:
                raise BadInput(f"{what} must be from {least} to {most}, not {value}")
        for name in self.environment:
            if not _VARIABLE.fullmatch(name):
                raise BadInput(f"{name!r} is not the name of an environment variable")

    def slots(self) -> list[Slot]:
        """The processes that the cluster starts with."""
        counts = {
            "kafka": self.brokers,
            "matching": self.shards_per_lane,
            "order-entry": self.order_entry_replicas,
            "market-data": self.market_data_instances,
            "traders": int(self.traders),
            "console": int(self.console),
        }
        return [slot for slot in self.all_slots() if slot.number <= counts.get(slot.program, 1)]

    def all_slots(self) -> list[Slot]:
        """Those, and the processes that it has room for."""
        base = self.base_port
        numbers = range(1, MOST_INSTANCES + 1)

        def instances(program: str, first: int, second: int) -> list[Slot]:
            offsets = [first, *range(second, second + MOST_INSTANCES - 1)]
            return [Slot(f"{program}-{n}", program, base + offsets[n - 1], n) for n in numbers]

        return [
            *(Slot(f"kafka-{n}", "kafka", base + 40 + n, n) for n in numbers[: self.brokers]),
            Slot("redis", "redis", base + 40),
            *instances("order-entry", 0, 21),
            *instances("market-data", 1, 28),
            Slot("risk", "risk", base + 2),
            Slot("router", "router", base + 3),
            Slot("away-markets", "away-markets", base + 4),
            *(
                Slot(f"matching-{lane}{n}", "matching", base + 4 + i * MOST_INSTANCES + n, n, lane)
                for i, lane in enumerate(LANES[: self.lanes])
                for n in numbers
            ),
            Slot("console", "console", base + CONSOLE_OFFSET),
            Slot("traders", "traders", base + 35),
        ]
