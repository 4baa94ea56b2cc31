"""Strategies, the broker-dealer of their stock legs, and what only they can be expected to do."""

import asyncio
import re

from phlox.api.away_markets_pb2 import Conduct
from phlox.api.feeds_pb2 import Top
from phlox.client import CallFailed
from phlox.engine.symbols import STOCK
from phlox.lab.away.dealer import DEALER
from phlox.lab.files.faults import shown
from phlox.lab.scenario import notation
from phlox.lab.scenario.barrier import in_time
from phlox.lab.scenario.declared import Declared, Leg
from phlox.lab.scenario.events import Event, check
from phlox.lab.scenario.notation import Lot, write_lots, write_market
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.away import delay
from phlox.lab.scenario.statements.comparing import compare, lots, write_list
from phlox.lab.scenario.statements.orders import POSITION
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.tape import POLL_SECONDS
from phlox.lab.scenario.words import Words, list_of

_LEG = re.compile(r"([+-]?)([0-9][0-9,]*)\*(.+)")


def _strategy(words: Words, declared: Declared) -> Action:
    """Whether the legs make a strategy is for the exchange to say, to each order."""
    name = words.take("strategy's name", declared.new_instrument)
    declared.strategies[name] = [_leg(word, declared) for word in words.rest("first leg")]

    async def run(stage: Stage) -> None:
        stage.names.add_strategy(name)

    return run


def _leg(word: str, declared: Declared) -> Leg:
    found = _LEG.fullmatch(notation.with_plain_sign(word))
    if found is None:
        raise ValueError(f"{shown(word)} is not a leg such as +1*C50, -2*C55 or +100*stock")
    ratio = notation.number(found[2])
    return Leg(-ratio if found[1] == "-" else ratio, declared.a_leg(found[3]))


def _broker_dealer(words: Words, declared: Declared) -> Action:
    options = words.options({"refuse": None, "delay": delay})
    # It takes one of the venues' places, under a name that no word can be.
    declared.a_venue("the broker-dealer")

    async def run(stage: Stage) -> None:
        delay_ms = options.get("delay", 0) * stage.stretch
        conduct = Conduct(refusal_percent=100 if "refuse" in options else 0, delay_ms=delay_ms)
        await stage.away.quote(DEALER, [], conduct)
        (stage.delaying_venues.add if delay_ms else stage.delaying_venues.discard)(DEALER)

    return run


def _legs(words: Words, declared: Declared) -> Action:
    id = words.take(
        "order's id", lambda name: name if name in declared.speakers else declared.an_order(name)
    )
    series, expected = words.take(f"series or {STOCK}", declared.a_leg), lots(words)
    return compare(expected, lambda ledger: write_lots(ledger.fills.by_leg[id, series]))


def _legging(words: Words, declared: Declared) -> Action:
    series = words.take("series", declared.a_series)
    expected = write_market(words.take("bid", notation.bid), words.take("offer", notation.offer))
    feed = "depth" if words.options({"depth": None}) else "orders"
    declared.watches_depth |= feed == "depth"
    return compare(
        expected, lambda ledger: write_market(*ledger.board.complex.leggings(feed, series))
    )


def _positions(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", declared.an_order)
    expected = [] if words.skip("none") else words.take("list of positions", list_of(POSITION))
    return compare(
        write_list(expected), lambda ledger: write_list(ledger.board.complex.positions.get(id, []))
    )


def expect_cpbbo(strategy: str, bid: Lot, offer: Lot) -> Action:
    """No feed has it, so a shard is asked."""

    async def run(stage: Stage) -> Event:
        top = await in_time(_cpbbo(stage, stage.names.symbol(strategy)))
        sides = [Lot(top.bid_size, top.bid), Lot(top.ask_size, top.ask)]
        if stage.names.flip(strategy) < 0:
            sides = [Lot(size, -price) for size, price in reversed(sides)]
        return check(write_market(bid, offer, net=True), write_market(*sides, net=True))

    return run


async def _cpbbo(stage: Stage, symbol: str) -> Top:
    """Empty for legs that are no strategy. A shard of another lane may be behind."""
    cursors = await stage.staff.sync()
    goal = max((each.sequence for each in cursors if each.partition == stage.partition), default=0)
    while True:
        books = []
        for shard in stage.shards:
            try:
                books.append(await shard.book(symbol))
            except CallFailed:
                # It has other partitions.
                continue
        if not books:
            return Top()
        if (newest := max(books, key=lambda book: book.sequence)).sequence >= goal:
            return newest.pbbo
        await asyncio.sleep(POLL_SECONDS)


STATEMENTS = (
    Statement("strategy", "NAME +1*SERIES -2*SERIES [+100*stock]", _strategy),
    Statement("broker-dealer", "[refuse] [delay=50ms]", _broker_dealer),
    Statement("expect legs", "ID SERIES|stock 10@2.60|none", _legs),
    Statement("expect legging", "SERIES 5x2.65 2.70x5 [depth]", _legging),
    Statement("expect positions", "ID open,close|none", _positions),
)
