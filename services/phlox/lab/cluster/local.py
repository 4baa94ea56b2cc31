"""A whole cluster: brought up in order, taken down in reverse, and changed while it runs."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Self

from phlox.lab.chains import read_chain
from phlox.lab.cluster import interrupts
from phlox.lab.cluster.kafka_node import KafkaNode, new_cluster_id
from phlox.lab.cluster.layout import (
    LANES,
    MOST_INSTANCES,
    REQUEST_OFFSET,
    SOUP_OFFSET,
    Layout,
    Slot,
    Stage,
    stage_of,
)
from phlox.lab.cluster.node import Node, Status, wait_all_ready
from phlox.lab.cluster.process import kill_together, run_to_end, stop_together
from phlox.lab.cluster.redis_node import RedisNode, redis_url
from phlox.lab.cluster.service_node import ServiceNode, serve_command
from phlox.lab.cluster.state import Saved, StateDirectory, Tokens
from phlox.lab.cluster.tools import check_tools, fetch_kafka
from phlox.lab.feeds.access import FeedAccess
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.settings import Settings
from phlox.runtime.tls import Tls

_SETUP_SECONDS = 120


class LocalCluster:
    """The cluster in a directory. Any number of these, in any process, see the same one.

    Without a layout it has the one saved there, or else the default. As a context manager it is
    up inside the block and down after it. With `services=False` it is only Kafka and Redis.
    """

    def __init__(
        self, directory: str | Path, layout: Layout | None = None, *, services: bool = True
    ) -> None:
        self.directory = Path(directory).resolve()
        self.state = StateDirectory(self.directory)
        if layout is None:
            saved = self.state.load()
            layout = saved.layout if saved else Layout()
        self.layout = layout
        self._with_services = services
        self._nodes = {slot.name: self._make_node(slot) for slot in layout.all_slots()}

    def __enter__(self) -> Self:
        self.up()
        return self

    def __exit__(self, *_: object) -> None:
        self.down()

    def up(self, report: Callable[[str], None] = lambda _: None) -> None:
        """Starts whatever is not running, and returns when all is ready.

        If that fails or is interrupted, what this call started is ended again.
        """
        try:
            Settings.from_environment(self.layout.environment)
            self._check_chain()
            check_tools(self.layout.secure)
            self.state.create()
            with self.state.exclusively(), interrupts.raised():
                saved = self._plan()
                absent = [self.node(name) for name in saved.roster if self.node(name).pid is None]
                for node in absent:
                    node.check_ports()
                fetch_kafka(report)
                self.state.save(saved)
                self.state.make_tokens()
                if self.layout.secure:
                    self.state.credentials.make()
                self._start(absent, report)
        except OSError as error:
            raise PhloxError(f"cannot start the cluster in {self.directory}: {error}") from None

    def down(self, *, wipe: bool = False) -> list[str]:
        """Stops every process, and returns the names of those that ran. The data stays, unless
        it is wiped along with the logs, the tokens and the saved layout."""
        if not self.state.holds_cluster:
            return []
        with self.state.exclusively():
            processes = self.state.processes()
            running = [process.name for process in processes if process.pid is not None]
            for stage in reversed(Stage):
                stop_together([each for each in processes if stage_of(each.name) is stage])
            if wipe:
                self.state.wipe()
        return running

    def kill(self) -> None:
        """SIGKILL for every process, paused ones too. It is quick, and takes no lock."""
        with interrupts.postponed():
            kill_together(self.state.processes())

    def status(self) -> list[Status]:
        return [node.status() for node in self.nodes()]

    def node(self, name: str) -> Node:
        """The process with a name such as "kafka-1", "redis", "risk" or "matching-a2"."""
        if name not in self._nodes:
            known = ", ".join(slot.name for slot in self.layout.slots())
            raise BadInput(f"the cluster has no process {name!r}, only {known}")
        return self._nodes[name]

    def nodes(self, program: str | None = None) -> list[Node]:
        """The processes that should be running: all, or those of a program such as "matching"."""
        saved = self.state.load()
        roster = saved.roster if saved else self._first_roster()
        return [
            node
            for node in self._nodes.values()
            if node.name in roster and program in (None, node.slot.program)
        ]

    def add_shard(self, lane: str = LANES[0], overrides: Mapping[str, str] | None = None) -> Node:
        """Starts one more matching process, without waiting for it. It lasts until `down`."""
        with self.state.exclusively():
            saved = self.state.require()
            for node in self._nodes.values():
                if node.slot.lane == lane and node.name not in saved.roster:
                    node.overrides = dict(overrides or {})
                    node.start()
                    self.state.save(replace(saved, roster=[*saved.roster, node.name]))
                    return node
        lanes = " and ".join(LANES[: self.layout.lanes])
        raise BadInput(f"no room in lane {lane!r}: {MOST_INSTANCES} shards fit in lane {lanes}")

    def remove_shard(self, name: str) -> None:
        """Stops a matching process, which `status` then no longer expects."""
        with self.state.exclusively():
            saved = self.state.require()
            if name not in saved.roster or self.node(name).slot.lane is None:
                raise BadInput(f"{name!r} is not one of the cluster's shards")
            self.node(name).stop()
            self.state.save(replace(saved, roster=[each for each in saved.roster if each != name]))

    def addresses(self, program: str) -> list[str]:
        """host:port of each process of a program such as "order-entry"."""
        return [node.address for node in self.nodes(program)]

    @property
    def is_running(self) -> bool:
        """Whether any of its processes is."""
        return any(process.pid is not None for process in self.state.processes())

    @property
    def kafka_bootstrap(self) -> str:
        return self._address_list("kafka")

    @property
    def redis_url(self) -> str:
        return redis_url(self.node("redis").address, self.layout.secure)

    @property
    def tls(self) -> Tls | None:
        """For its gRPC clients."""
        return Tls(self.state.credentials.ca) if self.layout.secure else None

    @property
    def tokens(self) -> Tokens:
        return self.state.tokens()

    @property
    def feeds(self) -> FeedAccess | None:
        if not (self.layout.feeds and self.nodes("market-data")):
            return None
        ports = self.layout.base_port + SOUP_OFFSET, self.layout.base_port + REQUEST_OFFSET
        return FeedAccess.local(self.layout.partitions, *ports, self.state.feed_password())

    def environment(self) -> dict[str, str]:
        """The settings that every Phlox process of this cluster is given."""
        tokens = self.tokens
        chain = {"PHLOX_CHAIN": self.layout.chain, "PHLOX_SYMBOL": self.layout.symbol}
        return {
            "PHLOX_KAFKA": self.kafka_bootstrap,
            "PHLOX_REDIS_URL": self.redis_url,
            "PHLOX_PARTITIONS": str(self.layout.partitions),
            "PHLOX_REPLICATION": str(self.layout.brokers),
            "PHLOX_STAFF_TOKEN": tokens.staff,
            "PHLOX_AWAY_ADDRESS": self.node("away-markets").address,
            "PHLOX_AWAY_TOKEN": tokens.away,
            "PHLOX_MEMBER_TOKEN": tokens.member,
            "PHLOX_ORDER_ENTRY": self._address_list("order-entry"),
            "PHLOX_MARKET_DATA": self._address_list("market-data"),
            **(self.state.credentials.environment() if self.layout.secure else {}),
            **({"PHLOX_SCHEDULE": "on"} if self.layout.schedule else {}),
            **{name: value for name, value in chain.items() if value is not None},
            **self.layout.environment,
        }

    def _check_chain(self) -> None:
        """A fault in the file is better told now than from a log, once all else has started."""
        if self.layout.chain and "traders" in self._first_roster():
            read_chain(self.layout.chain, self.layout.symbol)

    def _plan(self) -> Saved:
        """What should run, or BadInput if the layout does not fit what is in the directory."""
        saved = self.state.load()
        roster = self._first_roster()
        if saved is None:
            return Saved(self.layout, new_cluster_id(), roster)
        old, new = saved.layout, self.layout
        if (old.brokers, old.partitions) != (new.brokers, new.partitions):
            raise BadInput(
                f"the data in {self.directory} is for --brokers {old.brokers} --partitions"
                f" {old.partitions}: keep those, or delete it with `phlox cluster down --wipe`"
            )
        if self.is_running:
            if old != new:
                raise BadInput(
                    f"the cluster in {self.directory} is running with another layout:"
                    " stop it first with `phlox cluster down`"
                )
            if any(self.node(name).slot.is_service for name in saved.roster):
                roster = saved.roster
        return Saved(new, saved.kafka_id, roster)

    def _start(self, absent: list[Node], report: Callable[[str], None]) -> None:
        try:
            for stage in Stage:
                nodes = [node for node in self.nodes() if stage_of(node.name) is stage]
                starting = [node for node in nodes if node in absent]
                if starting and stage is Stage.SERVICES:
                    report("Creating the topics")
                    self._create_topics()
                if starting:
                    report(f"Starting {', '.join(node.name for node in starting)}")
                for node in starting:
                    node.start()
                wait_all_ready(nodes)
        except BaseException:
            with interrupts.postponed():
                for node in reversed(absent):
                    node.kill()
            raise

    def _create_topics(self) -> None:
        command, log = serve_command("setup"), self.state.log_path("setup")
        run_to_end("creating the topics", command, log, _SETUP_SECONDS, self._inherited())

    def _inherited(self) -> dict[str, str]:
        # Settings left in the caller's shell belong to some other exchange.
        ambient = {key: value for key, value in os.environ.items() if not key.startswith("PHLOX_")}
        return ambient | self.environment()

    def _console_environment(self) -> dict[str, str]:
        own = {
            "PHLOX_CONSOLE_PUBLIC": "on",
            "PHLOX_RISK": self._address_list("risk"),
            "PHLOX_ROUTER": self._address_list("router"),
            "PHLOX_MATCHING": ",".join(self.addresses("matching")),
        }
        return own | self._inherited()

    def _make_node(self, slot: Slot) -> Node:
        if slot.program == "console":
            return ServiceNode(slot, self.state, self._console_environment)
        if slot.is_service:
            return ServiceNode(slot, self.state, self._inherited)
        if slot.program == "kafka":
            return KafkaNode(slot, self.state, self._slots("kafka"))
        return RedisNode(slot, self.state)

    def _slots(self, program: str) -> list[Slot]:
        return [slot for slot in self.layout.slots() if slot.program == program]

    def _address_list(self, program: str) -> str:
        return ",".join(self.node(slot.name).address for slot in self._slots(program))

    def _first_roster(self) -> list[str]:
        slots = self.layout.slots()
        return [slot.name for slot in slots if self._with_services or not slot.is_service]
