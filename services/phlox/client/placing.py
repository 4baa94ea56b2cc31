"""Placing orders, and following them."""

from collections import deque
from collections.abc import AsyncGenerator, Sequence
from typing import Any, Unpack

from phlox.api import commands_pb2 as commands
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Filled, OrderState, Report
from phlox.api.terms_pb2 import REASON_WRONG_DATE
from phlox.client import words
from phlox.client.entry import accepted
from phlox.client.errors import Unknown
from phlox.client.orders import OpenOrders, Order
from phlox.client.protections import ProtectedSession
from phlox.client.terms import (
    MARKET,
    OrderTerms,
    Price,
    ShortSale,
    Side,
    limit_of,
    mark_of,
    names,
    price_of,
)
from phlox.runtime.errors import PhloxError

MOST_UNREAD_REPORTS = 1_000_000


class OrderSession(ProtectedSession):
    def __init__(self, addresses: str | Sequence[str], token: str, **options: Any) -> None:
        super().__init__(addresses, token, **options)
        self._orders = OpenOrders()
        self._listeners.insert(0, self._orders.take)
        self._id_prefix = f"{self._random.getrandbits(48):012x}"
        self._last_id = 0

    @property
    def open_orders(self) -> list[Order]:
        """Those that this client has placed."""
        return list(self._orders.by_id.values())

    async def buy(
        self, symbol: str, quantity: int, price: Price, **terms: Unpack[OrderTerms]
    ) -> Order:
        return await self.order("buy", symbol, quantity, price, **terms)

    async def sell(
        self, symbol: str, quantity: int, price: Price, **terms: Unpack[OrderTerms]
    ) -> Order:
        return await self.order("sell", symbol, quantity, price, **terms)

    async def order(
        self, side: Side, symbol: str, quantity: int, price: Price, **terms: Unpack[OrderTerms]
    ) -> Order:
        """Returns once it is accepted, with what it traded at once. The price may be "market"."""
        command = self.new_order(side, symbol, quantity, price, **terms)
        return await self._place(command, command.new_order.id, symbol, quantity)

    def new_order(
        self, side: Side, symbol: str, quantity: int, price: Price, **terms: Unpack[OrderTerms]
    ) -> Command:
        """The command alone, for `send`."""
        if unknown := terms.keys() - OrderTerms.__annotations__.keys():
            raise TypeError(f"an order has no term {', '.join(sorted(unknown))}")
        order = commands.NewOrder(
            id=terms["id"] if "id" in terms else self._new_id(),
            symbol=symbol,
            side=words.SIDE.value(side),
            quantity=quantity,
            price=limit_of(price),
            market=price == MARKET,
            stop_price=price_of(terms.get("stop_price", 0)),
            all_or_none=terms.get("all_or_none", False),
            iso=terms.get("iso", False),
            position=words.POSITION.value(terms.get("position", "open")),
            cancels_at_trade_range=terms.get("cancels_at_trade_range", False),
            capacity=words.CAPACITY.value(terms.get("capacity", "customer")),
            time_in_force=words.TIME_IN_FORCE.value(terms.get("time_in_force", "day")),
            routing=words.ROUTING.value(terms.get("routing", "dnr")),
            trading_date=self.trading_date,
            directed_to=terms.get("directed_to", ""),
            mnemonic=terms.get("mnemonic", ""),
            badge=terms.get("badge", ""),
            account=terms.get("account", ""),
            no_auction=terms.get("no_auction", False),
            short_sale=mark_of(terms.get("short_sale")),
            leg_positions=map(words.POSITION.value, names(terms.get("leg_positions", ()))),
        )
        return Command(new_order=order)

    async def sweep(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        price: Price,
        *,
        opening: bool = False,
        iso: bool = False,
        id: str = "",
        badge: str = "",
        short_sale: ShortSale | None = None,
    ) -> Order:
        """A Market Maker's IOC order through the quote stream, or its Opening Sweep.

        In a strategy it waits for the end of a COOP or a COLA that is running.
        """
        sweep = commands.Sweep(
            id=id or self._new_id(),
            symbol=symbol,
            side=words.SIDE.value(side),
            quantity=quantity,
            price=price_of(price),
            badge=badge,
            opening=opening,
            iso=iso,
            short_sale=mark_of(short_sale),
            trading_date=self.trading_date,
        )
        return await self._place(Command(sweep=sweep), sweep.id, symbol, quantity)

    async def cancel(self, order: Order) -> None:
        """While contracts are away or await stock, the status becomes "cancel-pending" first."""
        cancel = commands.CancelOrder(
            id=order.id, symbol=order.symbol, trading_date=self.trading_date
        )
        accepted(await self.ask(Command(cancel_order=cancel)))

    async def replace(
        self, order: Order, quantity: int, price: Price, *, id: str = "", stop_price: Price = 0
    ) -> Order:
        """`quantity` is the new total, which includes what has traded. Returns the replacement."""
        replace = commands.ReplaceOrder(
            id=order.id,
            symbol=order.symbol,
            new_id=id or self._new_id(),
            quantity=quantity,
            price=limit_of(price),
            market=price == MARKET,
            stop_price=price_of(stop_price),
            trading_date=self.trading_date,
        )
        command = Command(replace_order=replace)
        return await self._place(command, replace.new_id, order.symbol, quantity)

    async def query(self, id: str, symbol: str) -> OrderState:
        """How any of the member's orders of the day stands."""
        query = commands.QueryOrder(id=id, symbol=symbol)
        return accepted(await self.ask(Command(query_order=query))).order_state

    async def fills(self, order: Order) -> AsyncGenerator[Filled, None]:
        """Each fill of an order, past and to come, until the order is done."""
        told = 0
        while told < len(order.fills) or not order.is_done:
            await self._wait(lambda: told < len(order.fills) or order.is_done, patient=True)  # noqa: B023
            for fill in order.fills[told:]:
                told += 1
                yield fill

    async def done(self, order: Order) -> Order:
        """Waits, for as long as it takes, until an order is filled or cancelled."""
        await self._wait(lambda: order.is_done, patient=True)
        return order

    async def reports(self) -> AsyncGenerator[Report, None]:
        """Every report of the member, from when the iteration begins."""
        unread: deque[Report] = deque(maxlen=MOST_UNREAD_REPORTS)
        self._listeners.append(unread.append)
        try:
            while True:
                await self._wait(lambda: unread, patient=True)
                if len(unread) == MOST_UNREAD_REPORTS:
                    raise PhloxError(f"more than {MOST_UNREAD_REPORTS:,} reports went unread")
                yield unread.popleft()
        finally:
            self._listeners.remove(unread.append)

    async def _place(self, command: Command, id: str, symbol: str, quantity: int) -> Order:
        order = self._orders.track(id, symbol, quantity)
        # An id names an order only for one day, so a retry on the next must not be a new order.
        body = getattr(command, command.WhichOneof("kind") or "")
        first_date = self._orders.claim(order)
        body.trading_date = first_date or body.trading_date
        try:
            answer = await self.ask(command)
        except Unknown:
            self._orders.set_aside(order, body.trading_date)
            raise
        # The rejection of a malformed id does not repeat it.
        self._orders.forget_if_unheard(order)
        is_past = first_date and answer.rejected.reason == REASON_WRONG_DATE
        if not (is_past and order.status not in ("", "rejected")):
            accepted(answer)
        return order

    def _new_id(self) -> str:
        self._last_id += 1
        return f"{self._id_prefix}-{self._last_id}"
