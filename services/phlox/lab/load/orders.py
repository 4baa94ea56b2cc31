"""Members' orders, and what they do with them."""

from collections.abc import Callable
from typing import Any, get_args

from phlox.api import commands_pb2 as commands
from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.client.terms import MARKET, Capacity, Side
from phlox.lab.load.draws import MIDDLE, SIDES, SIZES, Action, any_series, price
from phlox.lab.load.floor import Floor, Placed

PUBLIC = ("customer", "customer", "professional")
_CAPACITIES = ("customer", "customer", *get_args(Capacity))


def place(floor: Floor, symbol: str, side: Side, steps: int | None, **given: Any) -> Placed:
    """With no steps it is a Market Order. What is not given is drawn, such as its `size`."""
    placed, command = draft(floor, symbol, side, steps, **given)
    send_about(floor, placed, command)
    return placed


def cancel(floor: Floor, placed: Placed) -> None:
    floor.resting.pop(placed.id, None)
    floor.cancelling[placed.id] = placed
    date = floor.clients[placed.member].trading_date
    body = commands.CancelOrder(id=placed.id, symbol=placed.symbol, trading_date=date)
    send_about(floor, placed, Command(cancel_order=body))


def limit_orders(least: int, most: int, **given: Any) -> Action:
    def act(floor: Floor) -> None:
        place(floor, *_anywhere(floor), floor.random.randint(least, most), **given)

    return act


def directed_order(floor: Floor) -> None:
    badge = floor.random.choice(floor.market.badges)
    limit_orders(1, 3, capacity="customer", directed_to=badge)(floor)


def search_order(floor: Floor) -> None:
    limit_orders(0, 3, capacity=floor.random.choice(PUBLIC), routing="srch")(floor)


def market_order(floor: Floor) -> None:
    routing = floor.random.choice(("dnr", "dnr", "find", "srch"))
    place(floor, *_anywhere(floor), None, capacity=floor.random.choice(PUBLIC), routing=routing)


def stop_order(floor: Floor) -> None:
    (symbol, side), random = _anywhere(floor), floor.random
    place(
        floor,
        symbol,
        side,
        random.choice((None, 1, 3)),
        capacity="customer",
        stop_price=price(side, random.randint(-1, 2)),
        all_or_none=random.random() < 0.15,
        time_in_force=random.choice(("day", "gtc")),
    )


def all_or_none_order(floor: Floor) -> None:
    steps = floor.random.choice((None, -1, 0, 0, 1, 1, 2))
    (symbol, side), lasts = _anywhere(floor), floor.random.choice(("day", "day", "gtc", "ioc"))
    place(floor, symbol, side, steps, capacity="customer", all_or_none=True, time_in_force=lasts)


def intermarket_sweep(floor: Floor) -> None:
    limit_orders(0, 3, iso=True, time_in_force=floor.random.choice(("ioc", "day")))(floor)


def deep_order(floor: Floor) -> None:
    """Large and far through the market, so that it exhausts quotes and meets the trade range."""
    cancels, routing = floor.random.random() < 0.3, floor.random.choice(("dnr", "dnr", "find"))
    limit_orders(6, 14, size=150, cancels_at_trade_range=cancels, routing=routing)(floor)


def order_and_cancel(floor: Floor) -> None:
    cancel(floor, place(floor, *_anywhere(floor), floor.random.randint(-2, 2)))


def refused_order(floor: Floor) -> None:
    placed, command = draft(floor, *_anywhere(floor), floor.random.randint(-3, -1))
    field, value = floor.random.choice(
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
    send_about(floor, placed, command)


def wrong_id(floor: Floor) -> None:
    """Two orders under one id, or the cancel of an id that no order has."""
    symbol, side = _anywhere(floor)
    placed = place(floor, symbol, side, -2, capacity="firm")
    if floor.random.random() < 0.5:
        place(floor, symbol, side, -3, capacity="firm", id=placed.id, member=placed.member)
    else:
        cancel(floor, placed._replace(id=floor.new_id()))


def on_resting(action: Callable[[Floor, Placed], None]) -> Action:
    def choose(floor: Floor) -> None:
        if not floor.resting:
            limit_orders(-4, -1)(floor)
            return
        # Often the newest, which is the likeliest to be exposed, paused or away.
        orders = list(floor.resting.values())
        action(floor, floor.random.choice(orders[-4:] if floor.random.random() < 0.3 else orders))

    return choose


def replace(floor: Floor, placed: Placed, **given: int) -> None:
    side: Side = "buy" if placed.side == terms.SIDE_BUY else "sell"
    body = commands.ReplaceOrder(
        id=placed.id,
        symbol=placed.symbol,
        new_id=floor.new_id(),
        quantity=given.get("quantity", floor.random.choice(SIZES)),
        price=given.get("price", price(side, floor.random.randint(-4, 1), placed.symbol)),
        trading_date=floor.clients[placed.member].trading_date,
    )
    send_about(floor, placed, Command(replace_order=body))


def query(floor: Floor, placed: Placed) -> None:
    body = commands.QueryOrder(id=placed.id, symbol=placed.symbol)
    send_about(floor, placed, Command(query_order=body))


def draft(
    floor: Floor, symbol: str, side: Side, steps: int | None, **given: Any
) -> tuple[Placed, Command]:
    random, market = floor.random, floor.market
    capacity = given.setdefault("capacity", random.choice(_CAPACITIES))
    senders = market.badges if capacity == "maker" else market.members
    member = given.pop("member", random.randrange(len(senders)))
    size, id = given.pop("size", random.choice(SIZES)), given.setdefault("id", floor.new_id())
    given.setdefault("position", random.choice(("open", "open", "close")))
    limit = MARKET if steps is None else price(side, steps, symbol)
    command = floor.clients[member].new_order(side, symbol, size, limit, **given)
    return Placed(member, id, symbol, command.new_order.side), command


def send_about(floor: Floor, placed: Placed, command: Command) -> None:
    floor.send(placed.member, floor.class_of(placed.symbol), command)


def _anywhere(floor: Floor) -> tuple[str, Side]:
    return any_series(floor), floor.random.choice(SIDES)
