"""What staff do to the load's classes. An episode ends what it began, and names its class in every
command, since a command without one is for the whole exchange."""

from collections.abc import Awaitable, Callable
from typing import Any, get_args

from phlox.api import commands_pb2 as commands
from phlox.api import terms_pb2 as terms
from phlox.client import Quote
from phlox.client.terms import Increments
from phlox.client.words import INCREMENTS
from phlox.lab.load.auctions import begin_for_a_stoppage
from phlox.lab.load.complex_orders import attend_coops, await_coop
from phlox.lab.load.draws import (
    SIDES,
    SIZES,
    STOCK_MIDDLE,
    Action,
    any_class,
    any_maker,
    any_series,
    opposite,
    price,
)
from phlox.lab.load.driver import Driver
from phlox.lab.load.market import Listed, option_class
from phlox.lab.load.orders import PUBLIC, place
from phlox.lab.load.quotes import quote_class, send_quotes, send_reentry, send_sweep
from phlox.lab.load.strategies import any_quiet

# The opening's delay, all four timers of Price Discovery, and a COOP.
OPENING_SECONDS = 0.4
_MOMENT_SECONDS = 0.1
_LATE = (terms.TRADE_CONDITION_LATE, terms.TRADE_CONDITION_OUT_OF_SEQUENCE)


def in_a_class(episode: Callable[[Driver, Listed], Awaitable[None]]) -> Action:
    def begin(driver: Driver) -> None:
        listed = any_class(driver)
        driver.begin_episode(listed.root, lambda: episode(driver, listed))

    return begin


async def halt(driver: Driver, listed: Listed) -> None:
    root, symbol = listed.root, driver.random.choice(listed.symbols)
    place(driver, symbol, driver.random.choice(SIDES), -2, capacity="firm", routing="find")
    symbols = driver.random.choice(([], [symbol]))
    if not symbols and driver.random.random() < 0.5:
        await begin_for_a_stoppage(driver, any_quiet(driver, listed))
    await driver.staff(halt=commands.Halt(class_symbol=root, symbols=symbols))
    await_opening(driver, symbol)
    await driver.staff(open_class=commands.OpenClass(class_symbol=root))
    await attend_coops(driver, listed, OPENING_SECONDS)
    # A series stays shut while nobody quotes it.
    await driver.staff(open_as_it_stands=commands.OpenAsItStands(class_symbol=root))


def await_opening(driver: Driver, symbol: str) -> None:
    """Quotes its class, and enters what may make a series trade, route or be forced open."""
    random, listed, maker = driver.random, driver.class_of(symbol), any_maker(driver)
    if (maker, listed.root) in driver.removed:
        send_reentry(driver, maker, listed)
    quote_class(driver, maker, listed)
    side, public = random.choice(SIDES), random.choice(PUBLIC)
    orders: list[tuple[int | None, dict[str, Any]]] = [
        (None, {"capacity": public, "size": 400}),
        (4, {"capacity": public, "routing": random.choice(("find", "srch")), "size": 40}),
        (2, {"time_in_force": "opg"}),
        (1, {"capacity": "customer", "all_or_none": True}),
    ]
    for steps, given in random.sample(orders, 2):
        place(driver, symbol, side, steps, **given)
    send_sweep(driver, maker, symbol, opposite(side), random.randint(-1, 2), opening=True)
    await_coop(driver, listed)


async def confine_to_closing(driver: Driver, listed: Listed) -> None:
    symbol = driver.random.choice(listed.symbols)
    symbols = driver.random.choice(([], [symbol], [symbol]))
    for closing_only in (True, False):
        body = commands.SetClosingOnly(
            class_symbol=listed.root, symbols=symbols, closing_only=closing_only
        )
        await driver.staff(set_closing_only=body)
        if closing_only:
            place(driver, symbol, driver.random.choice(SIDES), 1)
            await driver.wait(_MOMENT_SECONDS)


async def change_class(driver: Driver, listed: Listed) -> None:
    """Its terms change for good, and some order types are off for a moment."""
    random = driver.random
    changed = option_class(
        listed.root,
        random.choice(driver.market.badges),
        increments=INCREMENTS.value(random.choice(get_args(Increments))),
        switched_off=[terms.ORDER_TYPE_GTC, random.choice(terms.OrderType.values()[1:])],
    )
    changed.settings.route_timer_ms = random.choice((1, 50, 80))
    await driver.staff(set_class=commands.SetClass(option_class=changed))
    place(driver, random.choice(listed.symbols), random.choice(SIDES), -1, time_in_force="gtc")
    await driver.wait(_MOMENT_SECONDS)
    del changed.switched_off[:]
    await driver.staff(set_class=commands.SetClass(option_class=changed))


async def list_for_a_moment(driver: Driver, listed: Listed) -> None:
    """A series that expires today. Its book is empty, so a few orders decide what happens."""
    symbols = [f"{listed.root}{driver.clients[0].trading_date % 1_000_000:06}P00045000"]
    await driver.staff(list_series=commands.ListSeries(symbols=symbols))
    for play in driver.random.sample((_meet_no_market, _climb_the_range, _share_an_odd_lot), 2):
        play(driver, symbols[0])
    await driver.wait(2 * _MOMENT_SECONDS)
    await driver.staff(delist_series=commands.DelistSeries(symbols=symbols))


def quote_underlying(driver: Driver) -> None:
    random = driver.random
    bid = STOCK_MIDDLE + random.choice((-40_000, 0, 10_000))
    body = commands.UnderlyingQuote(
        underlying=any_class(driver).root,
        bid=bid,
        ask=bid + random.choice((100, 30_000)),
        restricted=random.random() < 0.2,
    )
    driver.run_errand(lambda: driver.staff(underlying_quote=body))


def report_late_trade(driver: Driver) -> None:
    random = driver.random
    body = commands.ReportTrade(
        symbol=any_series(driver),
        price=price("buy", random.randint(-4, 4)),
        quantity=random.choice(SIZES),
        condition=random.choice(_LATE),
    )
    driver.run_errand(lambda: driver.staff(report_trade=body))


def _meet_no_market(driver: Driver, symbol: str) -> None:
    place(driver, symbol, "buy", None, capacity="customer")
    place(driver, symbol, "sell", -12, time_in_force="gtc")
    place(driver, symbol, "buy", None, capacity="customer")


def _climb_the_range(driver: Driver, symbol: str) -> None:
    side = driver.random.choice(SIDES)
    send_quotes(
        driver, any_maker(driver), [Quote(symbol, 2, price("buy", -1), price("sell", -1), 2)]
    )
    place(driver, symbol, opposite(side), -10, capacity="firm")
    place(driver, symbol, side, 12, capacity="firm", size=100)


def _share_an_odd_lot(driver: Driver, symbol: str) -> None:
    side = driver.random.choice(SIDES)
    for _ in range(2):
        place(driver, symbol, side, 0, capacity="firm", size=5)
    place(driver, symbol, opposite(side), 0, size=3)
