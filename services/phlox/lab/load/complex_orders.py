"""Complex Orders: on the CBOOK, against the legs, in a COLA or a COOP, and with stock."""

from typing import Any

from phlox.api import commands_pb2 as commands
from phlox.api import terms_pb2 as terms
from phlox.api.away_markets_pb2 import Conduct
from phlox.api.commands_pb2 import Command
from phlox.api.feeds_pb2 import ComplexNotice
from phlox.client.terms import Side
from phlox.client.words import CAPACITY, SIDE
from phlox.lab.away.dealer import DEALER
from phlox.lab.load import auctions, crosses, orders
from phlox.lab.load.draws import (
    SIDES,
    SIZES,
    STOCK_MIDDLE,
    Action,
    any_class,
    any_maker,
    cents,
    opposite,
    short_mark,
)
from phlox.lab.load.driver import Driver, Placed
from phlox.lab.load.market import CALL_MS, Listed
from phlox.lab.load.quotes import quote_class, send_sweep
from phlox.lab.load.strategies import (
    OF_OPTIONS,
    ONE_TO_ONE,
    QUIET,
    QUIET_WITH_STOCK,
    WITH_STOCK,
    any_strategy,
    rewritten,
)
from phlox.lab.load.symbols import legs_of, series_of, symbol_of

_KINDS: tuple[dict[str, Any], ...] = (
    *[{}] * 5,
    {"time_in_force": "ioc"},
    {"time_in_force": "gtc", "capacity": "professional"},
    {"all_or_none": True, "capacity": "customer"},
)
_DEALER_SECONDS = 0.2


def place(driver: Driver, symbol: str, side: Side, steps: int | None, **given: Any) -> Placed:
    """As `orders.place`, but the member writes the strategy its own way."""
    random, no_auction = driver.random, given.pop("no_auction", False)
    symbol, side = rewritten(driver, symbol, side)
    placed, command = orders.draft(driver, symbol, side, steps, **given)
    order = command.new_order
    order.no_auction, order.short_sale = no_auction, short_mark(driver, symbol, order.side)
    if random.random() < 0.2:
        positions = terms.POSITION_OPEN, terms.POSITION_CLOSE
        order.leg_positions.extend(random.choice(positions) for _ in series_of(symbol))
    orders.send_about(driver, placed, command)
    return placed


def complex_order(driver: Driver) -> None:
    random = driver.random
    symbol = any_strategy(driver, any_class(driver), (*OF_OPTIONS, *OF_OPTIONS, *WITH_STOCK))
    steps = random.choice((None, -3, -2, -1, -1, 0, 0, 1, 2, 4, 6))
    given = {**random.choice(_KINDS), "no_auction": random.random() < 0.4}
    if random.random() < 0.1:
        given["directed_to"] = random.choice(driver.market.badges)
    place(driver, symbol, random.choice(SIDES), steps, **given)


def cbook_trade(driver: Driver) -> None:
    """An order rests, and an order or a CBOOK Sweep meets it."""
    random, symbol = driver.random, any_strategy(driver, any_class(driver), OF_OPTIONS)
    place(driver, symbol, "buy", random.randint(-1, 1), no_auction=True)
    if random.random() < 0.3:
        send_sweep(driver, any_maker(driver), *rewritten(driver, symbol, "sell"), 1)
    else:
        place(driver, symbol, "sell", random.randint(0, 2), no_auction=True)


def refused_order(driver: Driver) -> None:
    """A ratio that does not conform, or a bid for less than a vertical spread can be worth."""
    low, _, high = any_class(driver).symbols
    ratio, steps = driver.random.choice(((-4, 0), (-1, -10)))
    place(driver, symbol_of([(low, 1), (high, ratio)]), "buy", steps, capacity="firm")


def hit_a_legging_order(driver: Driver) -> None:
    random, listed = driver.random, any_class(driver)
    symbol = any_strategy(driver, listed, ONE_TO_ONE)

    async def episode() -> None:
        quote_class(driver, any_maker(driver), listed)
        place(driver, symbol, "buy", random.choice((0, 1, 1)), capacity="firm")
        await driver.wait(CALL_MS / 4_000)
        if random.random() < 0.3:
            other = any_strategy(driver, listed, OF_OPTIONS)
            place(driver, other, random.choice(SIDES), 4, capacity="firm", time_in_force="ioc")
        for series, ratio in legs_of(symbol).items():
            side: Side = "sell" if ratio > 0 else "buy"
            orders.place(driver, series, side, 1, time_in_force="ioc", iso=True)

    driver.begin_episode(f"{listed.root} legs", episode)


def live_auction(driver: Driver) -> None:
    random, listed = driver.random, any_class(driver)
    symbol = any_strategy(driver, listed, OF_OPTIONS)

    async def episode() -> None:
        capacity = random.choice(("customer", "professional", "broker-dealer"))
        placed = place(driver, symbol, "buy", random.choice((None, 1, 2, 4)), capacity=capacity)
        await driver.wait(CALL_MS / 4_000)
        answer_calls(driver, listed)
        await driver.wait(CALL_MS / 2_000)
        place(driver, symbol, random.choice(SIDES), random.randint(0, 2))
        if random.random() < 0.1:
            orders.cancel(driver, placed)

    driver.begin_episode(f"{listed.root} COLA", episode)


def await_coop(driver: Driver, listed: Listed) -> None:
    symbol = any_strategy(driver, listed, ONE_TO_ONE)
    for side in SIDES:
        place(driver, symbol, side, driver.random.choice((None, 0, 1, 1)))


async def attend_coops(driver: Driver, listed: Listed, seconds: float) -> None:
    for _ in range(round(seconds * 2_000 / CALL_MS)):
        await driver.wait(CALL_MS / 2_000)
        answer_calls(driver, listed)


def answer_calls(driver: Driver, listed: Listed) -> None:
    """The last COOP or COLA that was announced in a class. It may be over by now."""
    notice = driver.calls.pop(listed.root, None)
    if notice is None:
        return
    other: Side = "buy" if notice.side == terms.SIDE_SELL else "sell"
    for _ in range(driver.random.randint(1, 3)):
        side = other if driver.random.random() < 0.8 else opposite(other)
        symbol, side = rewritten(driver, notice.symbol, side)
        if driver.random.random() < 0.7:
            send_sweep(driver, any_maker(driver), symbol, side, driver.random.choice((0, 0, 1)))
        else:
            _respond(driver, notice, symbol, side)


def auction(draft: crosses.Drafter) -> Action:
    def act(driver: Driver) -> None:
        listed = any_class(driver)
        symbol = any_strategy(driver, listed, (*QUIET, *QUIET, *ONE_TO_ONE))
        driver.begin_episode(
            f"{listed.root} auction", lambda: auctions.play(driver, draft(driver, symbol))
        )

    return act


def customer_cross(driver: Driver) -> None:
    shapes = *QUIET, *QUIET_WITH_STOCK
    crosses.cross_customers(driver, any_strategy(driver, any_class(driver), shapes))


def trade_with_stock(driver: Driver) -> None:
    """The broker-dealer is slow for a moment, and may refuse. It serves the whole exchange."""
    random, listed = driver.random, any_class(driver)

    async def episode() -> None:
        stock = commands.UnderlyingQuote(
            underlying=listed.root,
            bid=STOCK_MIDDLE - random.choice((0, 500)),
            restricted=random.random() < 0.4,
        )
        stock.ask = stock.bid + random.choice((0, 100, 1_000))
        await driver.staff(underlying_quote=stock)
        refusals, delay_ms = random.choice((0, 0, 60)), random.choice((40, 150, 400))
        await set_dealer(driver, Conduct(refusal_percent=refusals, delay_ms=delay_ms))
        symbol = any_strategy(driver, listed, WITH_STOCK)
        placed = [
            place(driver, symbol, side, random.randint(0, 1), no_auction=random.random() < 0.7)
            for side in (*SIDES, random.choice(SIDES))
        ]
        if random.random() < 0.4:
            draft = random.choice((crosses.draft_pixl, crosses.draft_solicitation))
            await auctions.play(
                driver, draft(driver, any_strategy(driver, listed, QUIET_WITH_STOCK))
            )
        await driver.wait(_DEALER_SECONDS / 2)
        random.choice((orders.cancel, orders.replace, orders.query))(driver, random.choice(placed))
        await driver.wait(_DEALER_SECONDS / 2)
        await set_dealer(driver, Conduct())

    driver.begin_episode(DEALER, episode)


async def set_dealer(driver: Driver, conduct: Conduct) -> None:
    if (away := driver.away) is not None:
        await driver.insist(lambda: away.quote(DEALER, [], conduct))


def _respond(driver: Driver, notice: ComplexNotice, symbol: str, side: Side) -> None:
    member = driver.random.randrange(len(driver.clients))
    body = commands.Respond(
        id=driver.new_id(),
        symbol=symbol,
        side=SIDE.value(side),
        quantity=driver.random.choice(SIZES),
        price=cents(side, driver.random.randint(-2, 3), symbol),
        capacity=CAPACITY.value("firm"),
        auction=notice.auction,
        trading_date=driver.clients[member].trading_date,
    )
    body.short_sale = short_mark(driver, symbol, body.side)
    driver.send(member, driver.class_of(symbol), Command(respond=body))
