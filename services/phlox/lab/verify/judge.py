"""Reading the log once, and running every check on it."""

from contextlib import aclosing
from copy import deepcopy

from phlox.lab.access import Access
from phlox.lab.load import History
from phlox.lab.load.entries import Kind
from phlox.lab.verify.auctions import Auctions
from phlox.lab.verify.books import check_depth, check_twins
from phlox.lab.verify.calls import Calls
from phlox.lab.verify.commands import check_commands
from phlox.lab.verify.conditions import Conditions
from phlox.lab.verify.delivery import check_delivery
from phlox.lab.verify.feeds import check_feeds
from phlox.lab.verify.floor import FloorTrades
from phlox.lab.verify.ledger import Ledger
from phlox.lab.verify.legging import check_legging
from phlox.lab.verify.legs import check_legs
from phlox.lab.verify.log import Log, scan
from phlox.lab.verify.multi_trigger import check_multi_triggers
from phlox.lab.verify.notices import check_hidden, check_notices
from phlox.lab.verify.outcry import OutcryTrades
from phlox.lab.verify.replay import Replay, ShardDigest, ask_shards
from phlox.lab.verify.risk import check_risk
from phlox.lab.verify.routes import VenueAnswers, check_routes
from phlox.lab.verify.run import Run
from phlox.lab.verify.states import check_states
from phlox.lab.verify.stock import StockLegs
from phlox.lab.verify.tops import check_tops
from phlox.lab.verify.trades import check_trades
from phlox.lab.verify.verdict import MOST_TOLD_BY_A_CHECK, Verdict
from phlox.runtime.bus import Bus, Topic
from phlox.runtime.errors import BadInput, OutOfRange, Unavailable
from phlox.runtime.log import snapshots

_ATTEMPTS = 3


async def verify(history: History, bus: Bus, access: Access | None = None) -> Verdict:
    """With `access`, the shards are asked too. Raises Unavailable if the log cannot be read."""
    run = Run(history)
    if len(run.began) != bus.partitions:
        raise BadInput(
            f"the record is of an exchange with {len(run.began)} partitions, and this log has"
            f" {bus.partitions}"
        )
    verdict = Verdict(history.acknowledged, notes=list(dict.fromkeys(history.texts(Kind.NOTE))))
    for failure in history.texts(Kind.FAILURE):
        verdict.violate("load", failure)
    if not run.reached:
        verdict.notes.append(
            "the load was stopped early, so its record is checked as far as it goes"
        )
    shards = await ask_shards(access, verdict)

    logs, reports = [], {}
    for partition in range(bus.partitions):
        log, venues, verdict = await _read_patiently(run, bus, partition, shards, verdict)
        logs.append(log)
        reports[partition] = found = run.reports(log)
        _check_cursors(run, log, verdict)
        check_commands(run, found, verdict)
        Ledger(run, verdict).check(found)
        check_trades(run, log, found, verdict)
        check_depth(run, log, found, verdict)
        check_twins(run, log, verdict)
        check_states(run, log, found, verdict)
        Conditions(run, verdict).check(log, found)
        Auctions(run, log, verdict).check(found)
        FloorTrades(run, verdict).check(log, found)
        OutcryTrades(run, verdict).check(found)
        check_notices(run, log, found, verdict)
        check_hidden(run, log, found, verdict)
        check_routes(run, log, found, venues, verdict)
        check_legs(run, found, verdict)
        check_legging(run, log, found, verdict)
        Calls(run, log, verdict).check(found)
        StockLegs(run, log, venues, verdict).check(found)
    check_delivery(run, logs, reports, verdict)
    check_feeds(run, logs, verdict)
    check_tops(run, verdict)
    check_risk(run, logs, verdict)
    check_multi_triggers(run, logs, reports, verdict)

    for check, count in verdict.found.items():
        if count > MOST_TOLD_BY_A_CHECK:
            verdict.violations.append(f"{check}: and {count - MOST_TOLD_BY_A_CHECK:,} more")
    return verdict


async def _read_patiently(
    run: Run, bus: Bus, partition: int, shards: list[ShardDigest], verdict: Verdict
) -> tuple[Log, VenueAnswers, Verdict]:
    """A shard may trim the log while it is read. Each attempt then begins with the same verdict."""
    for _ in range(_ATTEMPTS - 1):
        try:
            return await _read(run, bus, partition, shards, deepcopy(verdict))
        except (OutOfRange, Unavailable):
            continue
    return await _read(run, bus, partition, shards, verdict)


async def _read(
    run: Run, bus: Bus, partition: int, shards: list[ShardDigest], verdict: Verdict
) -> tuple[Log, VenueAnswers, Verdict]:
    oldest = await snapshots.oldest(bus, partition)
    log = Log(partition, oldest, run.began[partition].sequence)
    # The events' end is taken first, so that the commands read include the cause of each.
    events = range(log.base.offset, (await bus.bounds(Topic.EVENTS, partition)).stop)
    first = 0 if oldest is None else oldest.command_offset + 1
    commands = range(first, (await bus.bounds(Topic.COMMANDS, partition)).stop)
    async with aclosing(scan(bus, Topic.EVENTS, partition, events)) as batches:
        async for batch in batches:
            for record in batch:
                log.take(record)
    log.check(verdict)
    replay, venues = Replay(log, oldest, shards, verdict), VenueAnswers()
    async with aclosing(scan(bus, Topic.COMMANDS, partition, commands)) as batches:
        async for batch in batches:
            for record in batch:
                replay.take(record)
                venues.take(record)
                log.take_command(record)
    replay.finish()
    return log, venues, verdict


def _check_cursors(run: Run, log: Log, verdict: Verdict) -> None:
    where, began = f"partition {log.partition}", run.began[log.partition]
    if log.base.sequence > began.sequence:
        verdict.notes.append(
            f"{where} is trimmed past the run's start: events {began.sequence + 1:,} to"
            f" {log.base.sequence:,} are not checked, nor the balance of orders accepted in them"
        )
    for moment, cursor in (("began", began), ("ended", run.ended.get(log.partition))):
        is_retained = cursor is not None and cursor.sequence >= log.base.sequence
        if cursor and is_retained and log.digest_at(cursor.sequence) != cursor.digest:
            verdict.violate(
                "log",
                f"{where} lacks event {cursor.sequence} as it was when the run {moment}: the log"
                " has lost records, or is another exchange's",
            )
