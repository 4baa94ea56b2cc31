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
from phlox.lab.load.driver import Driver
from phlox.lab.load.market import Listed

VENUES = ("LOAD-A", "LOAD-B")
_TOO_MANY_QUOTES = 201


def send_quotes(driver: Driver, member: int, quotes: list[Quote]) -> None:
    block = commands.QuoteBlock(
        sequence=driver.new_sequence(),
        trading_date=driver.clients[member].trading_date,
        **quote_columns(quotes),
    )
    driver.send(member, driver.class_of(quotes[0].symbol), Command(quote_block=block))


def quote_class(driver: Driver, member: int, listed: Listed) -> None:
    send_quotes(driver, member, [_two_sides(driver, symbol) for symbol in listed.symbols])


def send_sweep(
    driver: Driver, member: int, symbol: str, side: Side, steps: int, **kind: Any
) -> None:
    body = commands.Sweep(
        id=driver.new_id(),
        symbol=symbol,
        side=SIDE.value(side),
        quantity=driver.random.choice(SIZES),
        price=price(side, steps, symbol),
        short_sale=short_mark(driver, symbol, SIDE.value(side)),
        trading_date=driver.clients[member].trading_date,
        **kind,
    )
    driver.send(member, driver.class_of(symbol), Command(sweep=body))


def send_thresholds(
    driver: Driver, member: int, listed: Listed, **limits: Any
) -> asyncio.Future[Report] | None:
    body = commands.SetThresholds(underlying=listed.root, **limits)
    return driver.send(member, listed, Command(set_thresholds=body))


def send_reentry(driver: Driver, member: int, listed: Listed) -> None:
    driver.removed.pop((member, listed.root), None)
    body = commands.Reenter(sequence=driver.new_sequence(), underlying=listed.root)
    driver.send(member, listed, Command(reenter=body))


def quote_away(driver: Driver, venue: str, classes: list[Listed]) -> None:
    away, random = driver.away, driver.random
    if away is not None:
        quotes = [_away_quote(driver, symbol) for listed in classes for symbol in listed.symbols]
        conduct = Conduct(
            refusal_percent=random.choice((0, 20, 50)),
            fade_percent=random.choice((0, 50, 80)),
            piece_size=random.choice((0, 4, 10)),
            delay_ms=random.choice((0, 5, 40, 150)),
        )
        driver.run_errand(lambda: away.quote(venue, quotes, conduct))


def quote(driver: Driver) -> None:
    quote_class(driver, any_maker(driver), any_class(driver))


def odd_quote(driver: Driver) -> None:
    """Too wide unless it is in the money, at the middle where it may lock, or too many."""
    usual = _two_sides(driver, any_series(driver))
    wide, locking = usual._replace(bid=MIDDLE // 2), usual._replace(bid=MIDDLE)
    blocks = [wide], [wide], [locking], [locking], [usual, *[Quote("")] * (_TOO_MANY_QUOTES - 1)]
    send_quotes(driver, any_maker(driver), driver.random.choice(blocks))


def sweep(driver: Driver) -> None:
    random = driver.random
    side, steps, iso = random.choice(SIDES), random.randint(0, 3), random.random() < 0.3
    send_sweep(driver, any_maker(driver), any_series(driver), side, steps, iso=iso)


def set_thresholds(driver: Driver) -> None:
    send_thresholds(
        driver,
        any_maker(driver),
        any_class(driver),
        period_ms=driver.random.choice((200, 1_000, 5_000)),
        percentage=driver.random.choice((0, 100, 300)),
        volume=driver.random.choice((0, 15, 80)),
    )


def reenter(driver: Driver) -> None:
    member, listed = any_maker(driver), any_class(driver)
    if driver.removed and driver.random.random() < 0.7:
        member, root = next(iter(driver.removed))
        del driver.removed[member, root]
        listed = driver.by_root.get(root, listed)
    send_reentry(driver, member, listed)


def purge(driver: Driver) -> None:
    listed = any_class(driver)
    body = commands.PurgeQuotes(sequence=driver.new_sequence(), underlying=listed.root)
    driver.send(any_maker(driver), listed, Command(purge_quotes=body))


def move_away_market(driver: Driver) -> None:
    quote_away(driver, driver.random.choice(VENUES), [any_class(driver)])


def _two_sides(driver: Driver, symbol: str) -> Quote:
    random = driver.random
    bid, ask = (price(side, -random.choice((1, 1, 2, 3))) for side in SIDES)
    return Quote(symbol, random.choice(SIZES), bid, ask, random.choice(SIZES))


def _away_quote(driver: Driver, symbol: str) -> Quote:
    """Often better than Phlx on one side, so that orders are routed or re-priced."""
    better: dict[str, Any] = driver.random.choice(({}, {"bid": MIDDLE}, {"ask": MIDDLE}))
    return _two_sides(driver, symbol)._replace(**better)
