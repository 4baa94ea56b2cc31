"""Making an order from a command. Its form is checked here, and nothing is changed."""

from phlox.engine.book.order import Order
from phlox.engine.book.quote import Quoter
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import strategy_of
from phlox.engine.complex.terms import check_leg_sizes, check_net_price, instruct, write
from phlox.engine.messages import (
    Capacity,
    NewOrder,
    Position,
    Reason,
    ReplaceOrder,
    Respond,
    Routing,
    Side,
    Sweep,
    TimeInForce,
)
from phlox.engine.prices import MARKET_BUY, MARKET_SELL, dollars
from phlox.engine.reference.members import Account, Members
from phlox.engine.refusal import Refusal, check_choice, quoted
from phlox.engine.trading.checks import check_cents, check_price, check_size


def order_of(command: NewOrder, account: Account, series: Series, members: Members) -> Order:
    check_choice("side", command.side, Side.BUY, Side.LAST)
    check_choice("capacity", command.capacity, Capacity.CUSTOMER, Capacity.LAST)
    check_choice("time in force", command.time_in_force, 0, TimeInForce.LAST)
    check_choice("routing strategy", command.routing, 0, Routing.LAST)
    check_choice("position", command.position, 0, Position.LAST)
    order = Order(account, command.id, 0, series, command.side, command.capacity)
    write(order, command.symbol, command.short_sale)
    if command.no_auction or command.leg_positions:
        instruct(order, command.no_auction, command.leg_positions)
    _enter(order, command.market, command.price, command.stop_price, command.quantity, 0)
    order.time_in_force = command.time_in_force or TimeInForce.DAY
    order.routing = command.routing or Routing.DNR
    order.position = command.position or Position.OPEN
    order.all_or_none, order.iso = command.all_or_none, command.iso
    order.cancels_at_trade_range, order.mnemonic = command.cancels_at_trade_range, command.mnemonic
    order.owner = command.account
    if command.directed_to:
        order.directed = members.makers.get(command.directed_to)
        if order.directed is None:
            raise Refusal(
                Reason.MALFORMED, f"no Market Maker has the badge {quoted(command.directed_to)}"
            )
    if command.capacity == Capacity.MAKER:
        order.maker = account.maker(command.badge)
    elif command.badge:
        raise Refusal(Reason.MALFORMED, "a badge goes only with the Market Maker capacity")
    return order


def sweep_of(command: Sweep, quoter: Quoter, series: Series) -> Order:
    check_choice("side", command.side, Side.BUY, Side.LAST)
    order = Order(quoter.maker.account, command.id, 0, series, command.side, Capacity.MAKER)
    write(order, command.symbol, command.short_sale)
    _enter(order, False, command.price, 0, command.quantity, 0)
    order.time_in_force = TimeInForce.OPG if command.opening else TimeInForce.IOC
    order.maker, order.quoter, order.iso = quoter.maker, quoter, command.iso
    return order


def response_of(command: Respond, account: Account, series: Series) -> Order:
    check_choice("side", command.side, Side.BUY, Side.LAST)
    check_choice("capacity", command.capacity, Capacity.CUSTOMER, Capacity.LAST)
    check_choice("position", command.position, 0, Position.LAST)
    order = Order(account, command.id, 0, series, command.side, command.capacity)
    order.is_response = True
    write(order, command.symbol, command.short_sale)
    _enter(order, False, command.price, 0, command.quantity, 0)
    order.position, order.mnemonic = command.position or Position.OPEN, command.mnemonic
    order.owner = command.account
    if command.capacity == Capacity.MAKER:
        order.maker = account.maker(command.badge)
    elif command.badge or command.sweep:
        raise Refusal(
            Reason.MALFORMED, "a badge and the quote stream go only with the Market Maker capacity"
        )
    return order


def replacement_of(command: ReplaceOrder, original: Order) -> Order:
    account, series, id = original.account, original.series, quoted(original.id)
    if command.symbol != original.symbol:
        raise Refusal(Reason.MALFORMED, f"{id} is in {original.symbol}")
    if original.quoter is not None and not original.is_response:
        raise Refusal(Reason.NOT_PERMITTED, f"{id} is a Sweep: cancel it, or send another")
    if original.ticket is not None:
        raise Refusal(Reason.NOT_PERMITTED, f"{id} is a ticket, which only another ticket replaces")
    if original.away:
        whose = "an away market's" if original.written is None else "the broker-dealer's"
        raise Refusal(Reason.CONTRACTS_AWAY, f"{original.away} contracts await {whose} answer")
    if command.stop_price and not original.stop_price:
        raise Refusal(Reason.MALFORMED, f"{id} is no Stop Order that awaits election")
    order = Order(account, command.new_id, 0, series, original.side, original.capacity)
    order.is_response, order.auction = original.is_response, original.auction
    order.quoter, order.written = original.quoter, original.written
    if command.market and original.is_response:
        raise Refusal(Reason.MALFORMED, "a response has a price")
    market = command.market or (original.is_market and not command.price and not original.written)
    stop_price = command.stop_price or original.stop_price
    _enter(order, market, command.price, stop_price, command.quantity, original.filled)
    order.maker = None if original.maker is None else account.maker(original.maker.badge)
    order.time_in_force, order.routing = original.time_in_force, original.routing
    order.directed, order.mnemonic = original.directed, original.mnemonic
    order.all_or_none, order.position = original.all_or_none, original.position
    order.cancels_at_trade_range, order.owner = original.cancels_at_trade_range, original.owner
    return order


def _enter(
    order: Order, market: bool, price: int, stop_price: int, quantity: int, filled: int
) -> None:
    listing = order.series.listing
    check_size(quantity, listing)
    if market and price:
        raise Refusal(
            Reason.MALFORMED, f"a Market Order has no price, but this has {dollars(price)}"
        )
    if order.written is not None:
        check_leg_sizes(quantity, strategy_of(order))
        check_net_price(price)
        price = order.sign * MARKET_BUY if market else order.flip * price
    elif order.is_response:
        check_cents(price)
    elif market:
        price = MARKET_BUY if order.sign > 0 else MARKET_SELL
    else:
        check_price(price, listing)
    if stop_price:
        check_price(stop_price, listing)
    order.enter(price, quantity, filled)
    order.stop_price = stop_price
