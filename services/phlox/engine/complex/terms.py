"""The terms of a Complex Order, and who may send which (Options 3, Section 14(b))."""

from typing import Final

from phlox.engine.book.order import Order, Written, side_of
from phlox.engine.book.strategy import Strategy, strategy_of
from phlox.engine.messages import Capacity, Position, Reason, Routing, ShortSale, TimeInForce
from phlox.engine.prices import CENT, HIGHEST_PRICE, dollars
from phlox.engine.refusal import Refusal, check_choice
from phlox.engine.strategy_symbols import flip_of, read_legs
from phlox.engine.symbols import STOCK

MOST_SHARES_AN_ORDER: Final = 1_000_000_000
_RULE: Final = "Options 3, Section 14(b)"


def write(order: Order, symbol: str, short_sale: int) -> None:
    """For a new order with the side that the member sent. A Complex Order turns canonical."""
    strategy = order.series
    if isinstance(strategy, Strategy):
        order.written = written = Written(symbol, flip_of(symbol, strategy.symbol), short_sale)
        order.sign *= written.flip
        order.side = side_of(order.sign)
    if short_sale:
        check_choice("short-sale mark", short_sale, 0, ShortSale.LAST)
        if not isinstance(strategy, Strategy) or not strategy.shares or order.sign > 0:
            raise Refusal(Reason.MALFORMED, "only an order that sells stock is marked short")


def instruct(order: Order, no_auction: bool, positions: list[int]) -> None:
    written = order.written
    if written is None:
        raise Refusal(Reason.MALFORMED, "Do Not Auction and leg positions are for Complex Orders")
    written.no_auction = no_auction
    if positions:
        names = [name for _, name in read_legs(written.symbol) if name != STOCK]
        if len(positions) != len(names):
            raise Refusal(
                Reason.MALFORMED, f"there are {len(positions)} positions for {len(names)} legs"
            )
        for position in positions:
            check_choice("position", position, Position.OPEN, Position.LAST)
        legs = strategy_of(order).legs
        written.leg_positions = [positions[names.index(leg.series.symbol)] for leg in legs]


def check_net_price(price: int) -> None:
    if abs(price) > HIGHEST_PRICE or price % CENT:
        raise Refusal(
            Reason.INCREMENT,
            f"{_RULE}: {dollars(price)} is not a multiple of 0.01, from {dollars(-HIGHEST_PRICE)}"
            f" to {dollars(HIGHEST_PRICE)}",
        )


def check_leg_sizes(quantity: int, strategy: Strategy) -> None:
    largest = strategy.listing.settings.largest_order
    contracts = quantity * max([leg.contracts for leg in strategy.legs])
    for size, most in ((contracts, largest), (quantity * strategy.shares, MOST_SHARES_AN_ORDER)):
        if size > most:
            raise Refusal(
                Reason.SIZE,
                f"Options 3, Section 7, size limit: a leg of {size:,} is more than {most:,}",
            )


def check_form(order: Order) -> None:
    if order.iso or order.stop_price or order.cancels_at_trade_range:
        raise Refusal(
            Reason.MALFORMED,
            f"{_RULE}(v): a Complex Order is no ISO or Stop Order, and has no trade range",
        )
    if order.routing != Routing.DNR:
        raise Refusal(Reason.MALFORMED, f"{_RULE}: a Complex Order does not route")
    if order.time_in_force == TimeInForce.OPG:
        raise Refusal(Reason.MALFORMED, f"{_RULE}(i): a Complex Order is Day, GTC or IOC")
    is_maker = order.capacity in (Capacity.MAKER, Capacity.AWAY_MAKER)
    if is_maker and order.time_in_force == TimeInForce.GTC:
        raise Refusal(
            Reason.NOT_PERMITTED, f"{_RULE}(ii): a market maker's Complex Order is Day or IOC"
        )
