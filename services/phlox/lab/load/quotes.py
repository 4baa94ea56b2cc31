"""What the Market Makers send, and what the away markets quote."""

import asyncio
from typing import Any

from phlox.api import commands_pb2 as commands
from phlox.api.away_markets_pb2 import Conduct
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Report
from phlox.client import Quote
from phlox.client.terms import Side, quote_columns
from phlox.client.words import SIDE
from phlox.lab.load.draws import (
    MIDDLE,
    SIDES,
    SIZES,
    any_class,
    any_maker,
    any_series,
    price,
    short_mark,
)
from phlox.lab.load.floor import Floor
from phlox.lab.load.market import Listed

VENUES = ("LOAD-A", "LOAD-B")
_TOO_MANY_QUOTES = 201


def send_quotes(floor: Floor, member: int, quotes: list[Quote]) -> None:
    block = commands.QuoteBlock(
        sequence=floor.new_sequence(),
        trading_date=floor.clients[member].trading_date,
        **quote_columns(quotes),
    )
    floor.send(member, floor.class_of(quotes[0].symbol), Command(quote_block=block))


def quote_class(floor: Floor, member: int, listed: Listed) -> None:
    send_quotes(floor, member, [_two_sides(floor, symbol) for symbol in listed.symbols])


def send_sweep(floor: Floor, member: int, symbol: str, side: Side, steps: int, **kind: Any) -> None:
    body = commands.Sweep(
        id=floor.new_id(),
        symbol=symbol,
        side=SIDE.value(side),
        quantity=floor.random.choice(SIZES),
        price=price(side, steps, symbol),
        short_sale=short_mark(floor, symbol, SIDE.value(side)),
        trading_date=floor.clients[member].trading_date,
        **kind,
    )
    floor.send(member, floor.class_of(symbol), Command(sweep=body))


def send_thresholds(
    floor: Floor, member: int, listed: Listed, **limits: Any
) -> asyncio.Future[Report] | None:
    body = commands.SetThresholds(underlying=listed.root, **limits)
    return floor.send(member, listed, Command(set_thresholds=body))


def send_reentry(floor: Floor, member: int, listed: Listed) -> None:
    floor.removed.pop((member, listed.root), None)
    body = commands.Reenter(sequence=floor.new_sequence(), underlying=listed.root)
    floor.send(member, listed, Command(reenter=body))


def quote_away(floor: Floor, venue: str, classes: list[Listed]) -> None:
    away, random = floor.away, floor.random
    if away is not None:
        quotes = [_away_quote(floor, symbol) for listed in classes for symbol in listed.symbols]
        conduct = Conduct(
            refusal_percent=random.choice((0, 20, 50)),
            fade_percent=random.choice((0, 50, 80)),
            piece_size=random.choice((0, 4, 10)),
            delay_ms=random.choice((0, 5, 40, 150)),
        )
        floor.run_errand(lambda: away.quote(venue, quotes, conduct))


def quote(floor: Floor) -> None:
    quote_class(floor, any_maker(floor), any_class(floor))


def odd_quote(floor: Floor) -> None:
    """Too wide unless it is in the money, at the middle where it may lock, or too many."""
    usual = _two_sides(floor, any_series(floor))
    wide, locking = usual._replace(bid=MIDDLE // 2), usual._replace(bid=MIDDLE)
    blocks = [wide], [wide], [locking], [locking], [usual, *[Quote("")] * (_TOO_MANY_QUOTES - 1)]
    send_quotes(floor, any_maker(floor), floor.random.choice(blocks))


def sweep(floor: Floor) -> None:
    random = floor.random
    side, steps, iso = random.choice(SIDES), random.randint(0, 3), random.random() < 0.3
    send_sweep(floor, any_maker(floor), any_series(floor), side, steps, iso=iso)


def set_thresholds(floor: Floor) -> None:
    send_thresholds(
        floor,
        any_maker(floor),
        any_class(floor),
        period_ms=floor.random.choice((200, 1_000, 5_000)),
        percentage=floor.random.choice((0, 100, 300)),
        volume=floor.random.choice((0, 15, 80)),
    )


def reenter(floor: Floor) -> None:
    member, listed = any_maker(floor), any_class(floor)
    if floor.removed and floor.random.random() < 0.7:
        member, root = next(iter(floor.removed))
        del floor.removed[member, root]
        listed = floor.by_root.get(root, listed)
    send_reentry(floor, member, listed)


def purge(floor: Floor) -> None:
    listed = any_class(floor)
    body = commands.PurgeQuotes(sequence=floor.new_sequence(), underlying=listed.root)
    floor.send(any_maker(floor), listed, Command(purge_quotes=body))


def move_away_market(floor: Floor) -> None:
    quote_away(floor, floor.random.choice(VENUES), [any_class(floor)])


def _two_sides(floor: Floor, symbol: str) -> Quote:
    random = floor.random
    bid, ask = (price(side, -random.choice((1, 1, 2, 3))) for side in SIDES)
    return Quote(symbol, random.choice(SIZES), bid, ask, random.choice(SIZES))


def _away_quote(floor: Floor, symbol: str) -> Quote:
    """Often better than Phlx on one side, so that orders are routed or re-priced."""
    better: dict[str, Any] = floor.random.choice(({}, {"bid": MIDDLE}, {"ask": MIDDLE}))
    return _two_sides(floor, symbol)._replace(**better)
