"""One seed: a layout, a load and faults, and then the verdict once all is mended."""

import asyncio
import gc
import logging
import signal
import traceback
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from random import Random
from typing import Any, NoReturn, Self

from phlox.lab.away import AwayMarkets
from phlox.lab.embedded import START_MS
from phlox.lab.load import Plan, run_load
from phlox.lab.simulation.exchange import FaultyExchange
from phlox.lab.simulation.faults import READERS, Faults
from phlox.lab.simulation.findings import Findings
from phlox.lab.simulation.traffic import draw_traffic
from phlox.lab.verify import verify
from phlox.runtime.clock import run_virtual
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import stop

LOAD_SECONDS = 3
RATE = 28
MOST_FAULTS = 10
# A run that takes longer than either of these has hung.
LONGEST_SECONDS = 300
MOST_CPU_SECONDS = 60

_SETTINGS = Settings(
    staff_token="simulated-staff-token", away_token="simulated-away-token", session_ms=1_000
)


@dataclass(frozen=True)
class Layout:
    partitions: int
    lanes: int
    shards_per_lane: int
    # The readers that have a second replica.
    doubled: tuple[str, ...]
    snapshot_bytes: int
    trims: bool

    @classmethod
    def draw(cls, random: Random) -> Self:
        return cls(
            partitions=random.choice((1, 2, 2)),
            lanes=random.choice((1, 2)),
            shards_per_lane=random.choice((1, 2)),
            doubled=tuple(program for program in READERS if random.random() < 0.35),
            snapshot_bytes=random.choice((4_000, 12_000, 24_000)),
            trims=random.random() < 0.2,
        )

    def settings(self) -> Settings:
        return replace(
            _SETTINGS,
            partitions=self.partitions,
            snapshot_bytes=self.snapshot_bytes,
            retention_seconds=1 if self.trims else _SETTINGS.retention_seconds,
        )

    async def fill(self, exchange: FaultyExchange) -> None:
        lanes = [lane for lane in "ab"[: self.lanes] for _ in range(self.shards_per_lane)]
        for lane in lanes[1:]:
            await exchange.add("matching", lane=lane)
        for program in self.doubled:
            await exchange.add(program)
        await exchange.ready()


@dataclass
class Outcome:
    seed: int
    layout: Layout
    faults: Counter[str] = field(default_factory=Counter)
    crashes: Counter[str] = field(default_factory=Counter)
    story: list[tuple[float, str]] = field(default_factory=list)
    acknowledged: int = 0
    violations: list[str] = field(default_factory=list)
    reached: set[str] = field(default_factory=set)
    digest: str = ""


class _Spinning(SystemExit):
    """An event loop lets only an exit through."""


def run_seed(seed: int) -> Outcome:
    """Call it in a process's main thread."""
    random = Random(seed)
    outcome = Outcome(seed, Layout.draw(random))
    with _watched(outcome.violations):
        try:
            run_virtual(_run(outcome, random), START_MS)
        except (_Spinning, RuntimeError) as error:
            # The alarm may strike as the loop wakes a task, which can then never be cancelled.
            if _Spinning not in (type(error), type(error.__context__)):
                raise
            outcome.violations.append("the run hangs: it works, and time stands still")
    return outcome


async def _run(outcome: Outcome, random: Random) -> None:
    def failed(_: object, context: dict[str, Any]) -> None:
        outcome.violations.append(f"{context['message']}: {_tell(context.get('exception'))}")

    asyncio.get_running_loop().set_exception_handler(failed)
    exchange = FaultyExchange(outcome.layout.settings(), seed=random.getrandbits(64))
    venues, findings = None, Findings()
    try:
        async with asyncio.timeout(LONGEST_SECONDS), exchange:
            await outcome.layout.fill(exchange)
            await _exercise(exchange, outcome, random)
            venues = exchange.of("away-markets")[0].service
    except TimeoutError:
        outcome.violations.append(f"the run hangs: it has not ended after {LONGEST_SECONDS} s")
    except Exception as error:
        outcome.violations.append(f"a service or a client failed: {_tell(error)}")
    await findings.read(exchange.bus.archive)
    if isinstance(venues, AwayMarkets):
        outcome.violations += findings.against(venues)
    outcome.reached, outcome.digest = findings.reached, findings.digest


async def _exercise(exchange: FaultyExchange, outcome: Outcome, random: Random) -> None:
    faults = Faults(exchange, Random(random.getrandbits(64)), spare_readers=outcome.layout.trims)
    outcome.faults, outcome.crashes, outcome.story = faults.counts, faults.crashes, faults.story
    plan = Plan(rate=RATE, seconds=LOAD_SECONDS, seed=random.getrandbits(32), classes=2, members=4)
    count, started = random.randint(3, MOST_FAULTS), asyncio.Event()
    traffic = draw_traffic(random)

    async def trouble() -> None:
        await started.wait()
        await faults.run(count, LOAD_SECONDS)

    troubling = asyncio.create_task(trouble())
    try:
        history = await run_load(exchange.access, plan, on_start=started.set, traffic=traffic)
        await troubling
    finally:
        await stop(troubling)
    await exchange.ready()
    async with exchange.access.router() as router:
        while await router.routes() or await router.stock_legs():  # noqa: ASYNC110
            await asyncio.sleep(1)
    verdict = await verify(history, exchange.bus.archive, exchange.access)
    outcome.acknowledged = verdict.acknowledged
    outcome.violations += verdict.violations


def _tell(error: BaseException | None) -> str:
    frames = traceback.extract_tb(error.__traceback__) if error else []
    return f"{error!r} in {frames[-1].name}" if frames else repr(error)


class _Alarms(logging.Handler):
    """Faults make the services complain. A divergence or a traceback is more than that."""

    def __init__(self, violations: list[str]) -> None:
        super().__init__()
        self._violations = violations

    def emit(self, record: logging.LogRecord) -> None:
        if record.exc_info:
            self._violations.append(f"{record.getMessage()}: {_tell(record.exc_info[1])}")
        elif record.levelno >= logging.CRITICAL:
            self._violations.append(f"{record.getMessage()}: {getattr(record, 'cause', '')}")


@contextmanager
def _watched(violations: list[str]) -> Iterator[None]:
    def spinning(*_: object) -> NoReturn:
        raise _Spinning

    logger, alarms = logging.getLogger("phlox"), _Alarms(violations)
    logger.addHandler(alarms)
    previous = signal.signal(signal.SIGVTALRM, spinning)
    # Again each second, since the tasks that are then cancelled may spin too.
    signal.setitimer(signal.ITIMER_VIRTUAL, MOST_CPU_SECONDS, 1)
    # The collector closes abandoned generators, at moments that depend on what ran before.
    gc.disable()
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
        # This also brings out the failure of any task that nobody waited for.
        gc.collect(0)
        gc.enable()
        logger.removeHandler(alarms)
