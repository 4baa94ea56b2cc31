"""An exchange on virtual time, where a test plays the market and its program is the member `you`.

The test is ordinary blocking code. The event loop runs only while it is inside one of these calls.
"""

import asyncio
import logging
from collections.abc import Coroutine
from contextlib import AsyncExitStack
from dataclasses import replace
from typing import Any, Self, TypeVar

from phlox.api.reports_pb2 import Filled, Report
from phlox.client import Client, MarketData, Router, legs_of
from phlox.client.calls import Caller
from phlox.engine.symbols import is_strategy
from phlox.lab.embedded import SETTINGS, START_MS, Embedded
from phlox.lab.scenario.declared import Declared, Leg, Placed
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.reader import parse_scenario
from phlox.lab.scenario.runner import run_step
from phlox.lab.scenario.stage import FIRST_DAY, SEED, Stage
from phlox.runtime.clock import VirtualLoop, settle
from phlox.runtime.tasks import stop

_T = TypeVar("_T")
_C = TypeVar("_C", bound=Caller)

YOU = "you"
MARKET = """
maker you
maker MM
class XYZ
series C50 XYZ 2021-03-19 call 50
series C55 XYZ 2021-03-19 call 55
series P50 XYZ 2021-03-19 put 50
series P55 XYZ 2021-03-19 put 55
start
"""

# pytest shows it when a test fails.
_story = logging.getLogger("phlox.story")
_story.setLevel(logging.INFO)


class Sandbox:
    """Use it with `with`. If the exchange or a started program fails, the call under way raises."""

    def __init__(self) -> None:
        # Every report to `you`, in order.
        self.reports: list[Report] = []
        self._loop = VirtualLoop(START_MS)
        self._runner = asyncio.Runner(loop_factory=lambda: self._loop)
        self._declared = Declared(watches_depth=True)
        self._programs: list[asyncio.Task[Any]] = []
        self._callers = AsyncExitStack()

    def __enter__(self) -> Self:
        ready = self._loop.create_future()
        self._host = self._loop.create_task(self._serve(ready))
        try:
            self._runner.run(self._watch(ready))
            self.play(MARKET)
            self._drive(self._stage.members.keep(YOU))
            self.client(on_report=self._hear)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with self._runner:
            self._runner.run(self._close())

    @property
    def fills(self) -> list[Filled]:
        """Yours, of orders and quotes alike."""
        return [report.filled for report in self.reports if report.HasField("filled")]

    def symbol(self, name: str) -> str:
        """The exchange's symbol for a series or a strategy that a statement has named."""
        return self._stage.names.symbol(self._declared.an_instrument(name))

    def client(self, **options: Any) -> Client:
        return self._connect(self._access.client(self._token, **options))

    def market_data(self) -> MarketData:
        return self._connect(self._access.market_data(self._token))

    def router(self) -> Router:
        return self._connect(self._access.router(self._token))

    def play(self, *statements: str) -> None:
        """Runs scenario statements, one a line. An `expect` that is not met fails the test."""
        __tracebackhide__ = True
        lines = "\n".join(statements).strip().splitlines()
        for step in parse_scenario(lines, "play", self._declared).steps:
            _story.info("> %s", step.text)
            events = self._drive(run_step(step, self._stage))
            _tell(events)
            for event in events:
                if event.is_failure:
                    raise AssertionError(f"{step.text}: {event.text}")

    def start(self, program: Coroutine[Any, Any, _T]) -> asyncio.Task[_T]:
        """Runs a program until it waits. It goes on beside later calls, until the test ends."""
        task = self._loop.create_task(program)
        self._programs.append(task)
        self._come_to_rest()
        return task

    def run(self, program: Coroutine[Any, Any, _T], seconds: float = 60) -> _T:
        """Runs a program to its end, for which time may pass, and returns its result."""

        async def in_time() -> _T:
            try:
                async with asyncio.timeout(seconds) as limit:
                    return await program
            except TimeoutError:
                if not limit.expired():
                    raise
                raise TimeoutError(f"the program still waits after {seconds:g} s") from None

        try:
            return self._drive(in_time())
        finally:
            self._come_to_rest()

    @property
    def _token(self) -> str:
        return self._stage.members.tokens[YOU]

    def _connect(self, caller: _C) -> _C:
        self._drive(self._callers.enter_async_context(caller))
        return caller

    def _come_to_rest(self) -> None:
        self._drive(settle())
        _tell(self._stage.ledger.read())

    def _drive(self, job: Coroutine[Any, Any, _T]) -> _T:
        return self._runner.run(self._watch(self._loop.create_task(job)))

    async def _watch(self, job: asyncio.Future[_T]) -> _T:
        try:
            while not job.done():
                tasks: list[asyncio.Future[Any]] = [job, self._host, *self._programs]
                await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
                if self._host.done():
                    self._host.result()
                for program in [each for each in self._programs if each.done()]:
                    self._programs.remove(program)
                    if not program.cancelled():
                        program.result()
            return job.result()
        finally:
            await stop(job)

    async def _serve(self, ready: asyncio.Future[None]) -> None:
        async with Embedded(replace(SETTINGS, partitions=1), seed=SEED) as exchange:
            self._access = exchange.access
            self._stage = Stage(self._access, self._declared, tag="", stretch=1)
            async with self._stage.connected():
                await self._stage.start_day(FIRST_DAY)
                ready.set_result(None)
                await asyncio.Event().wait()

    async def _close(self) -> None:
        await stop(*self._programs)
        await self._callers.aclose()
        await stop(self._host)

    def _hear(self, report: Report) -> None:
        """Names the program's orders, as a statement would have, so that `expect` knows them."""
        self.reports.append(report)
        if not report.HasField("accepted"):
            return
        names, symbol = self._stage.names, report.accepted.symbol
        if is_strategy(symbol) and symbol not in self._declared.strategies:
            legs = [Leg(ratio, names.series(leg)) for ratio, leg in legs_of(symbol)]
            self._declared.strategies[symbol] = legs
            names.add_strategy(symbol)
        placed = Placed(YOU, names.series(symbol) or symbol)
        self._declared.orders.setdefault(names.ids.back(report.accepted.id), placed)


def _tell(events: list[Event]) -> None:
    for event in events:
        if event.text:
            _story.info("    %s", event.text)
