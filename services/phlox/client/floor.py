"""A Floor Broker's calls to the Floor Based Management System (Options 8)."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, TypedDict, Unpack

from phlox.api import floor_pb2 as floor
from phlox.api.commands_pb2 import Command
from phlox.api.terms_pb2 import STATUS_FILLED
from phlox.client import words
from phlox.client.auctions import AuctionSession
from phlox.client.entry import accepted
from phlox.client.orders import Order
from phlox.client.terms import MARKET, Price, Side, limit_of, price_of
from phlox.client.tickets import CrossKind, TicketTerms, Voice, response_of, ticket_fields


class TradeTerms(TypedDict, total=False):
    """What a floor trade may say beyond its ticket, price and other side."""

    # Like an order's.
    id: str
    kind: CrossKind
    # The default is all that is left of the ticket.
    quantity: int
    # The most to cross ahead of the crowd, if that is less than the firm's 40%.
    guarantee: int
    # The id of the Snapshot to validate it against.
    snapshot: str
    # First trade with what the book has at better prices.
    clears_book: bool
    # It was executed outside FBMS, and awaits staff's approval.
    manual: bool


class FloorTrade(NamedTuple):
    """Its fills are those of its tickets."""

    id: str
    symbol: str
    # Otherwise it awaits approval.
    is_executed: bool


class FloorSession(AuctionSession):
    async def ticket(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        price: Price,
        clearing_number: str,
        **terms: Unpack[TicketTerms],
    ) -> Order:
        """Records an order that the broker holds. `cancel` and `query` work on it."""
        command = self.new_ticket(side, symbol, quantity, price, clearing_number, **terms)
        return await self._place(command, command.floor_ticket.id, symbol, quantity)

    def new_ticket(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        price: Price,
        clearing_number: str,
        **terms: Unpack[TicketTerms],
    ) -> Command:
        """The command alone, for `send`."""
        ticket = floor.FloorTicket(
            symbol=symbol,
            side=words.SIDE.value(side),
            quantity=quantity,
            price=limit_of(price),
            market=price == MARKET,
            clearing_number=clearing_number,
            trading_date=self.trading_date,
            **ticket_fields(terms if "id" in terms else {**terms, "id": self._new_id()}),
        )
        return Command(floor_ticket=ticket)

    async def follow(self, id: str, symbol: str) -> Order:
        """A ticket that another connection recorded. It has only the fills from now on."""
        ticket = self._orders.track(id, symbol, quantity=0)
        try:
            await self.query(id, symbol)
        finally:
            self._orders.forget_if_unheard(ticket)
        return ticket

    async def send_to_book(
        self, ticket: Order, *, id: str = "", routing: Literal["dnr", "find", "srch"] = "dnr"
    ) -> Order:
        """Returns the order on the book, which replaces the ticket."""
        send = floor.SendToBook(
            id=ticket.id,
            symbol=ticket.symbol,
            new_id=id or self._new_id(),
            routing=words.ROUTING.value(routing),
            trading_date=self.trading_date,
        )
        command = Command(send_to_book=send)
        return await self._place(command, send.new_id, ticket.symbol, ticket.quantity)

    async def snapshot(self, symbol: str, *, id: str = "") -> floor.SnapshotTaken:
        """Records the market, for one trade. If it is a repeat, only its id and symbol are told."""
        take = floor.TakeSnapshot(
            id=id or self._new_id(), symbol=symbol, trading_date=self.trading_date
        )
        answer = accepted(await self.ask(Command(take_snapshot=take)))
        if answer.HasField("snapshot_taken"):
            return answer.snapshot_taken
        return floor.SnapshotTaken(id=take.id, symbol=symbol)

    async def floor_trade(
        self,
        ticket: Order,
        price: Price,
        *,
        contras: Iterable[Order] = (),
        crowd: Iterable[Voice] = (),
        **terms: Unpack[TradeTerms],
    ) -> FloorTrade:
        """Submits what was agreed in the crowd, to be validated and allocated."""
        command = self.new_floor_trade(ticket, price, contras=contras, crowd=crowd, **terms)
        answer = accepted(await self.ask(command))
        is_executed = (
            answer.HasField("floor_executed") or answer.order_state.status == STATUS_FILLED
        )
        return FloorTrade(command.floor_cross.id, ticket.symbol, is_executed)

    def new_floor_trade(
        self,
        ticket: Order,
        price: Price,
        *,
        contras: Iterable[Order] = (),
        crowd: Iterable[Voice] = (),
        **terms: Unpack[TradeTerms],
    ) -> Command:
        """The command alone, for `send`."""
        if unknown := terms.keys() - TradeTerms.__annotations__.keys():
            raise TypeError(f"a floor trade has no term {', '.join(sorted(unknown))}")
        cross = floor.FloorCross(
            id=terms["id"] if "id" in terms else self._new_id(),
            symbol=ticket.symbol,
            ticket=ticket.id,
            contra_tickets=[each.id for each in contras],
            kind=words.CROSS_KIND.value(terms["kind"])
            if "kind" in terms
            else floor.CROSS_KIND_UNSPECIFIED,
            price=price_of(price),
            quantity=terms.get("quantity", 0),
            crowd=map(response_of, crowd),
            guarantee=terms.get("guarantee"),
            snapshot=terms.get("snapshot", ""),
            clears_book=terms.get("clears_book", False),
            manual=terms.get("manual", False),
            trading_date=self.trading_date,
        )
        return Command(floor_cross=cross)

    async def cancel_floor_trade(self, id: str, symbol: str, *, broker: str = "") -> None:
        """Any party to a tied hedge may, if the hedge fails. The id is `broker`'s."""
        cancel = floor.CancelFloorTrade(
            broker=broker, id=id, symbol=symbol, trading_date=self.trading_date
        )
        accepted(await self.ask(Command(cancel_floor_trade=cancel)))
