"""Waiting, after a line, until the services have nothing left to do and the run has heard it."""

import asyncio
from collections.abc import Awaitable
from typing import TypeVar

from phlox.client import Unknown
from phlox.lab.away.dealer import DEALER
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.tape import POLL_SECONDS
from phlox.runtime.clock import VirtualLoop, settle

LONGEST_SECONDS = 60

_T = TypeVar("_T")


async def come_to_rest(stage: Stage) -> None:
    if isinstance(asyncio.get_running_loop(), VirtualLoop):
        await settle()
    else:
        await in_time(_ask_each_service(stage))


async def in_time(waiting: Awaitable[_T]) -> _T:
    try:
        async with asyncio.timeout(LONGEST_SECONDS):
            return await waiting
    except TimeoutError:
        raise Unknown(f"the exchange did not come to rest in {LONGEST_SECONDS} s") from None


async def _ask_each_service(stage: Stage) -> None:
    if stage.away_sequences:
        # A venue quotes again after a route, so its quotes are awaited on both sides of them.
        await _away_quotes_logged(stage)
        await _routes_answered(stage)
        await _away_quotes_logged(stage)
    if any(not leg.series for legs in stage.declared.strategies.values() for leg in legs):
        await _stock_answered(stage)
    if stage.multi_trigger_badge:
        # The risk monitor answers once each purge that is due is in the log.
        await stage.risk.removals(stage.multi_trigger_badge)
    await asyncio.gather(_feeds_heard(stage), stage.members.catch_up())


async def _away_quotes_logged(stage: Stage) -> None:
    for class_symbol, wanted in stage.away_sequences.items():
        while True:
            held = {q.venue: q.sequence for q in await stage.router.away_quotes(class_symbol)}
            if all(held.get(venue, 0) >= sequence for venue, sequence in wanted.items()):
                break
            await asyncio.sleep(POLL_SECONDS)


async def _routes_answered(stage: Stage) -> None:
    """Only `wait` waits for a venue that the scenario has told to delay."""
    while True:
        await stage.staff.sync()
        sent = [route.sent for route in await stage.router.routes()]
        ours = {route.venue for route in sent if stage.names.series(route.symbol)}
        if ours <= stage.delaying_venues:
            return
        await asyncio.sleep(POLL_SECONDS)


async def _stock_answered(stage: Stage) -> None:
    """Likewise for the broker-dealer."""
    while DEALER not in stage.delaying_venues:
        await stage.staff.sync()
        sent = [each.sent for each in await stage.router.stock_legs()]
        if not any(stage.names.classes.knows(each.stock.underlying) for each in sent):
            return
        await asyncio.sleep(POLL_SECONDS)


async def _feeds_heard(stage: Stage) -> None:
    if stage.partition is not None:
        goal, any_class = await stage.staff.sync(), next(iter(stage.class_symbols))
        await asyncio.gather(*(t.reach(goal, any_class, stage.partition) for t in stage.tapes))
