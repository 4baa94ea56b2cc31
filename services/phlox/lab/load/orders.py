"""Members' orders, and what they do with them."""

from collections.abc import Callable
from typing import Any, get_args

from phlox.api import commands_pb2 as commands
from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.client.terms import MARKET, Capacity, Side
from phlox.lab.load.draws import MIDDLE, SIDES, SIZES, Action, any_series, price
from phlox.lab.load.driver import Driver, Placed

PUBLIC = ("customer", "customer", "professional")
_CAPACITIES = ("customer", "customer", *get_args(Capacity))


def place(driver: Driver, symbol: str, side: Side, steps: int | None, **given: Any) -> Placed:
    """With no steps it is a Market Order. What is not given is drawn, such as its `size`."""
    placed, command = draft(driver, symbol, side, steps, **given)
    send_about(driver, placed, command)
    return placed


def cancel(driver: Driver, placed: Placed) -> None:
    driver.resting.pop(placed.id, None)
    driver.cancelling[placed.id] = placed
    date = driver.clients[placed.member].trading_date
    body = commands.CancelOrder(id=placed.id, symbol=placed.symbol, trading_date=date)
    send_about(driver, placed, Command(cancel_order=body))


def limit_orders(least: int, most: int, **given: Any) -> Action:
    def act(driver: Driver) -> None:
        place(driver, *_anywhere(driver), driver.random.randint(least, most), **given)

    return act


def directed_order(driver: Driver) -> None:
    badge = driver.random.choice(driver.market.badges)
    limit_orders(1, 3, capacity="customer", directed_to=badge)(driver)


def search_order(driver: Driver) -> None:
    limit_orders(0, 3, capacity=driver.random.choice(PUBLIC), routing="srch")(driver)


def market_order(driver: Driver) -> None:
    routing = driver.random.choice(("dnr", "dnr", "find", "srch"))
    place(driver, *_anywhere(driver), None, capacity=driver.random.choice(PUBLIC), routing=routing)


def stop_order(driver: Driver) -> None:
    (symbol, side), random = _anywhere(driver), driver.random
    place(
        driver,
        symbol,
        side,
        random.choice((None, 1, 3)),
        capacity="customer",
        stop_price=price(side, random.randint(-1, 2)),
        all_or_none=random.random() < 0.15,
        time_in_force=random.choice(("day", "gtc")),
    )


def all_or_none_order(driver: Driver) -> None:
    steps = driver.random.choice((None, -1, 0, 0, 1, 1, 2))
    (symbol, side), lasts = _anywhere(driver), driver.random.choice(("day", "day", "gtc", "ioc"))
    place(driver, symbol, side, steps, capacity="customer", all_or_none=True, time_in_force=lasts)


def intermarket_sweep(driver: Driver) -> None:
    limit_orders(0, 3, iso=True, time_in_force=driver.random.choice(("ioc", "day")))(driver)


def deep_order(driver: Driver) -> None:
    """Large and far through the market, so that it exhausts quotes and meets the trade range."""
    cancels, routing = driver.random.random() < 0.3, driver.random.choice(("dnr", "dnr", "find"))
    limit_orders(6, 14, size=150, cancels_at_trade_range=cancels, routing=routing)(driver)


def order_and_cancel(driver: Driver) -> None:
    cancel(driver, place(driver, *_anywhere(driver), driver.random.randint(-2, 2)))


def refused_order(driver: Driver) -> None:
    placed, command = draft(driver, *_anywhere(driver), driver.random.randint(-3, -1))
    field, value = driver.random.choice(
        (
            ("price", MIDDLE + 1),
            ("price", 4 * MIDDLE if placed.side == terms.SIDE_BUY else MIDDLE // 4),
            ("market", True),
            ("quantity", 0),
            ("trading_date", 20000101),
            ("mnemonic", "nobody"),
            ("time_in_force", terms.TIME_IN_FORCE_OPG),
            ("symbol", placed.symbol[:-1] + "1"),
            # Order entry refuses this one, so that it never reaches the log.
            ("symbol", "unlisted"),
        )
    )
    setattr(command.new_order, field, value)
    send_about(driver, placed, command)


def wrong_id(driver: Driver) -> None:
    """Two orders under one id, or the cancel of an id that no order has."""
    symbol, side = _anywhere(driver)
    placed = place(driver, symbol, side, -2, capacity="firm")
    if driver.random.random() < 0.5:
        place(driver, symbol, side, -3, capacity="firm", id=placed.id, member=placed.member)
    else:
        cancel(driver, placed._replace(id=driver.new_id()))


def on_resting(action: Callable[[Driver, Placed], None]) -> Action:
    def choose(driver: Driver) -> None:
        if not driver.resting:
            limit_orders(-4, -1)(driver)
            return
        # Often the newest, which is the likeliest to be exposed, paused or away.
        orders = list(driver.resting.values())
        action(
            driver, driver.random.choice(orders[-4:] if driver.random.random() < 0.3 else orders)
        )

    return choose


def replace(driver: Driver, placed: Placed, **given: int) -> None:
    side: Side = "buy" if placed.side == terms.SIDE_BUY else "sell"
    body = commands.ReplaceOrder(
        id=placed.id,
        symbol=placed.symbol,
        new_id=driver.new_id(),
        quantity=given.get("quantity", driver.random.choice(SIZES)),
        price=given.get("price", price(side, driver.random.randint(-4, 1), placed.symbol)),
        trading_date=driver.clients[placed.member].trading_date,
    )
    send_about(driver, placed, Command(replace_order=body))


def query(driver: Driver, placed: Placed) -> None:
    body = commands.QueryOrder(id=placed.id, symbol=placed.symbol)
    send_about(driver, placed, Command(query_order=body))


def draft(
    driver: Driver, symbol: str, side: Side, steps: int | None, **given: Any
) -> tuple[Placed, Command]:
    random, market = driver.random, driver.market
    capacity = given.setdefault("capacity", random.choice(_CAPACITIES))
    senders = market.badges if capacity == "maker" else market.members
    member = given.pop("member", random.randrange(len(senders)))
    size, id = given.pop("size", random.choice(SIZES)), given.setdefault("id", driver.new_id())
    given.setdefault("position", random.choice(("open", "open", "close")))
    limit = MARKET if steps is None else price(side, steps, symbol)
    command = driver.clients[member].new_order(side, symbol, size, limit, **given)
    return Placed(member, id, symbol, command.new_order.side), command


def send_about(driver: Driver, placed: Placed, command: Command) -> None:
    driver.send(placed.member, driver.class_of(placed.symbol), command)


def _anywhere(driver: Driver) -> tuple[str, Side]:
    return any_series(driver), driver.random.choice(SIDES)
