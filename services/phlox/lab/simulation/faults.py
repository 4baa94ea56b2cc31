"""The faults that a seed chooses from. Each begins, lasts a while, and mends what it broke."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from random import Random

from phlox.lab.embedded import Process
from phlox.lab.simulation.broker import FAILURES, Fate, State
from phlox.lab.simulation.exchange import FaultyExchange
from phlox.lab.simulation.moments import (
    COMPLEX_MOMENTS,
    PAUSE,
    PRICE_DISCOVERY,
    RESPONSES,
    ROUTE_TIMER,
    ROUTER_STOCK,
    SIMPLE_MOMENTS,
    STOCK_LEG,
    moments_of,
)
from phlox.runtime.bus import Topic
from phlox.runtime.clock import now_ms
from phlox.runtime.log.commands import HEADER

READERS = ("order-entry", "market-data", "risk", "router")
LONGEST_SECONDS = 3
LONGEST_DELAY_SECONDS = 0.3
LONGEST_CLOCK_JUMP_MS = 6_000
# Shorter than the load's timers.
_WATCH_SECONDS = 0.025


class Faults:
    """With `spare_readers`, no fault holds a reader back for long. A log that is trimmed within
    seconds would rightly leave it behind."""

    def __init__(self, exchange: FaultyExchange, random: Random, *, spare_readers: bool) -> None:
        self.counts: Counter[str] = Counter()
        # The crashes of shards and routers, by what they were in the middle of.
        self.crashes: Counter[str] = Counter()
        # When each began, in seconds, and what it was.
        self.story: list[tuple[float, str]] = []
        self._exchange = exchange
        self._broker = exchange.bus
        self._random = random
        self._busy: list[Process] = []
        self._kinds: dict[str, Callable[[], Awaitable[None]]] = {
            "crash-shard": partial(self._crash, "matching"),
            "crash-risk": partial(self._crash, "risk"),
            "crash-router": partial(self._crash, "router"),
            "freeze-shard": partial(self._isolate, ("matching",), State.FROZEN),
            "cut-off-shard": partial(self._isolate, ("matching",), State.CUT_OFF),
            "rescale": self._rescale,
            "slow-link": self._slow_link,
            "slow-network": self._slow_network,
            "duplicate-commands": partial(self._doom, Topic.COMMANDS, (Fate.LANDS_TWICE,)),
            "duplicate-events": partial(self._doom, Topic.EVENTS, (Fate.LANDS_TWICE,)),
            "fail-commands": partial(self._doom, Topic.COMMANDS, FAILURES),
            "fail-events": partial(self._doom, Topic.EVENTS, FAILURES),
            "fail-snapshots": partial(self._doom, Topic.SNAPSHOTS, FAILURES),
            "damage-snapshots": partial(self._doom, Topic.SNAPSHOTS, (Fate.LANDS_DAMAGED,)),
            "junk": self._junk,
            "sever": self._sever,
            "redis-down": partial(self._trouble_store, "is_down"),
            "redis-refuses": partial(self._trouble_store, "refuses_writes"),
            "redis-flush": self._flush_store,
        }
        if not spare_readers:
            self._kinds |= {
                "crash-order-entry": partial(self._crash, "order-entry"),
                "crash-market-data": partial(self._crash, "market-data"),
                "crash-all": self._crash_all,
                "freeze-reader": partial(self._isolate, READERS, State.FROZEN),
                "cut-off-reader": partial(self._isolate, READERS, State.CUT_OFF),
                "kafka-down": self._kafka_down,
                "clock-jump": self._jump_clock,
            }

    async def run(self, count: int, seconds: float) -> None:
        """They begin within this time, and may overlap. All are mended when it returns."""
        names = self._random.choices(list(self._kinds), k=count)
        moment = self._random.choice(
            (*SIMPLE_MOMENTS, PAUSE, ROUTE_TIMER, RESPONSES, *[PRICE_DISCOVERY] * 3)
        )
        await asyncio.gather(
            self._ambush(moment, seconds),
            self._ambush(self._random.choice(COMPLEX_MOMENTS), seconds),
            *(self._run(name, self._random.uniform(0, seconds)) for name in names),
        )
        for fates in self._broker.fates.values():
            fates.clear()

    async def _run(self, name: str, after_seconds: float) -> None:
        await asyncio.sleep(after_seconds)
        self._tell(name)
        await self._kinds[name]()

    async def _ambush(self, moment: str, seconds: float) -> None:
        """Timers are too short for a crash at any time to meet them often."""
        for _ in range(round(seconds / _WATCH_SECONDS)):
            await asyncio.sleep(_WATCH_SECONDS)
            for process in self._of("matching", "router"):
                if process not in self._busy and moment in self._moments(process):
                    name = "crash-router" if process.program == "router" else "crash-shard"
                    self._tell(name, f" during {moment}")
                    with self._holding([process]):
                        await self._bounce([process])
                    return

    def _moments(self, process: Process) -> set[str]:
        if process.program != "router":
            return moments_of(process)
        is_awaited = any(STOCK_LEG in moments_of(shard) for shard in self._of("matching"))
        return {ROUTER_STOCK} if is_awaited else set()

    def _tell(self, name: str, detail: str = "") -> None:
        self.counts[name] += 1
        self.story.append((round(asyncio.get_running_loop().time(), 3), name + detail))

    async def _awhile(self) -> None:
        await asyncio.sleep(self._random.uniform(0, LONGEST_SECONDS))

    def _of(self, *programs: str) -> list[Process]:
        return [each for each in self._exchange.processes if each.program in programs]

    def _claim(
        self, programs: tuple[str, ...], most: int = 1
    ) -> AbstractContextManager[list[Process]]:
        """A process has one fault of its own at a time."""
        free = [each for each in self._of(*programs) if each.service and each not in self._busy]
        return self._holding(self._random.sample(free, min(most, len(free))))

    @contextmanager
    def _holding(self, chosen: list[Process]) -> Iterator[list[Process]]:
        self._busy += chosen
        yield chosen
        for process in chosen:
            self._busy.remove(process)

    async def _crash(self, *programs: str, most: int = 1) -> None:
        with self._claim(programs, most) as processes:
            await self._bounce(processes)

    async def _bounce(self, processes: list[Process]) -> None:
        for process in processes:
            self.crashes.update(self._moments(process))
            await self._exchange.crash(process)
        await self._awhile()
        for process in processes:
            await self._exchange.start(process)

    async def _crash_all(self) -> None:
        self._exchange.store.flush()
        await self._crash("matching", *READERS, most=len(self._exchange.processes))

    async def _isolate(self, programs: tuple[str, ...], state: State) -> None:
        with self._claim(programs) as processes:
            for link in map(self._exchange.link, processes):
                link.set_state(state)
                await self._awhile()
                link.set_state(State.UP)

    async def _rescale(self) -> None:
        with self._claim(("matching",)) as processes:
            for old in processes:
                await self._exchange.add("matching", lane=old.settings.lane)
                await self._awhile()
                await self._exchange.remove(old)

    async def _slow_link(self) -> None:
        link = self._exchange.link(self._random.choice(self._of("matching", *READERS)))
        link.delay_seconds = self._random.uniform(0, LONGEST_DELAY_SECONDS)
        await self._awhile()
        link.delay_seconds = 0

    async def _slow_network(self) -> None:
        self._exchange.network.delay_seconds = self._random.uniform(0, LONGEST_DELAY_SECONDS / 10)
        await self._awhile()
        self._exchange.network.delay_seconds = 0

    async def _doom(self, topic: Topic, fates: tuple[Fate, ...]) -> None:
        # Those that land among them put n + 1 in the log without n.
        rest = self._random.choices((*fates, Fate.LANDS), k=self._random.randrange(4))
        self._broker.fates[topic] += [self._random.choice(fates), *rest]
        await self._awhile()

    async def _junk(self) -> None:
        topic = self._random.choice([Topic.COMMANDS, Topic.EVENTS, Topic.SNAPSHOTS])
        partition = self._random.randrange(self._broker.partitions)
        header = self._random.choice((b"", HEADER, b"PE\x01", b"PS\x01"))
        header += self._random.randbytes(self._random.choice((0, 48, 80)))
        value = self._random.randbytes(self._random.randrange(40))
        self._broker.store(topic, partition, header, value, now_ms())

    async def _sever(self) -> None:
        for process in self._of(self._random.choice((*READERS, "away-markets"))):
            self._exchange.network.sever(process.address)

    async def _trouble_store(self, trouble: str) -> None:
        setattr(self._exchange.store, trouble, True)
        await self._awhile()
        setattr(self._exchange.store, trouble, False)

    async def _flush_store(self) -> None:
        self._exchange.store.flush()

    async def _kafka_down(self) -> None:
        self._broker.set_down(True)
        await self._awhile()
        self._broker.set_down(False)

    async def _jump_clock(self) -> None:
        jump_ms = self._random.randint(-LONGEST_CLOCK_JUMP_MS, LONGEST_CLOCK_JUMP_MS)
        self._broker.clock_ahead_ms += jump_ms
        await self._awhile()
        self._broker.clock_ahead_ms -= jump_ms
