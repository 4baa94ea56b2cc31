"""Hearing of auctions, and responding to them."""

from collections.abc import AsyncGenerator
from contextlib import aclosing
from typing import Any, Literal, NamedTuple, Self, TypedDict, Unpack

from phlox.api import commands_pb2 as commands
from phlox.api.commands_pb2 import Command
from phlox.api.feeds_pb2 import ComplexNotice
from phlox.api.terms_pb2 import REASON_AUCTION_PRICE, REASON_NO_AUCTION, SIDE_BUY
from phlox.client import words
from phlox.client.errors import Rejected
from phlox.client.orders import Order
from phlox.client.placing import OrderSession
from phlox.client.terms import Capacity, Position, Price, ShortSale, Side, mark_of, price_of

# No responder can avoid these: the auction may end, or the market move, while a response travels.
_LOST_RACES = (REASON_NO_AUCTION, REASON_AUCTION_PRICE)


class ResponseTerms(TypedDict, total=False):
    """As in OrderTerms."""

    id: str
    capacity: Capacity
    position: Position
    mnemonic: str
    badge: str
    account: str
    short_sale: ShortSale | None


class Auction(NamedTuple):
    """A notice. The side is the agency order's, and a strategy is in its canonical form.

    A COOP tells of the best-priced interest on its larger side, and with none has a size of zero.
    """

    mechanism: Literal["pixl", "solicitation", "cola", "coop"]
    symbol: str
    number: int
    side: Side
    size: int
    # Only a Solicitation tells it.
    stop_price: int | None = None
    # Only PIXL in a series does not.
    start_time_ms: int | None = None
    # The limit of a COLA's order, or of a COOP's interest. None for a Market Order.
    price: int | None = None

    @classmethod
    def of(cls, message: Any) -> Self:
        """From a feed's message or an AuctionNotice."""
        if message.HasField("complex_notice"):
            return cls._of_strategy(message.complex_notice)
        is_pixl = message.HasField("pixl")
        notice = message.pixl if is_pixl else message.solicitation
        side: Side = "buy" if notice.side == SIDE_BUY else "sell"
        known = notice.symbol, notice.auction, side, notice.size
        if is_pixl:
            return cls("pixl", *known)
        return cls("solicitation", *known, notice.stop_price, notice.start_time_ms)

    @classmethod
    def _of_strategy(cls, notice: ComplexNotice) -> Self:
        mechanism: Any = words.COMPLEX_AUCTION.word(notice.kind)
        side: Side = "buy" if notice.side == SIDE_BUY else "sell"
        known = mechanism, notice.symbol, notice.auction, side, notice.size
        price = notice.price if notice.HasField("price") else None
        if mechanism == "solicitation":
            return cls(*known, price, notice.start_time_ms)
        return cls(*known, None, notice.start_time_ms, price)


class ResponseSession(OrderSession):
    async def auctions(self) -> AsyncGenerator[Auction, None]:
        """Each auction that begins in a class where the member has a Market Maker."""
        async with aclosing(self.reports()) as reports:
            async for report in reports:
                if report.HasField("auction_notice"):
                    yield Auction.of(report.auction_notice)

    async def respond(
        self,
        auction: Auction,
        quantity: int,
        price: Price,
        *,
        sweep: bool = False,
        side: Side | None = None,
        **terms: Unpack[ResponseTerms],
    ) -> Order:
        """A Market Maker's, unless it has another capacity. `sweep` uses the quote stream.
        It is on the other side, unless in a COOP or a COLA it has a `side`.

        One that is too late, or whose price the auction will not take, is not raised: it comes back
        done, with its `reason`.
        """
        respond = commands.Respond(
            symbol=auction.symbol,
            side=words.SIDE.value(side or ("sell" if auction.side == "buy" else "buy")),
            quantity=quantity,
            price=price_of(price),
            auction=auction.number,
            sweep=sweep,
            trading_date=self.trading_date,
            **self._party(terms, "maker"),
        )
        try:
            return await self._place(Command(respond=respond), respond.id, auction.symbol, quantity)
        except Rejected as refusal:
            if refusal.reason not in _LOST_RACES:
                raise
            reason, text = words.REASON.word(refusal.reason), refusal.report.text
            return Order(respond.id, auction.symbol, quantity, "rejected", reason=reason, text=text)

    def _party(self, terms: ResponseTerms, capacity: Capacity) -> dict[str, Any]:
        if unknown := terms.keys() - {*ResponseTerms.__annotations__, "quantity"}:
            raise TypeError(f"an order has no term {', '.join(sorted(unknown))}")
        return {
            **terms,
            "id": terms["id"] if "id" in terms else self._new_id(),
            "capacity": words.CAPACITY.value(terms.get("capacity", capacity)),
            "position": words.POSITION.value(terms.get("position", "open")),
            "short_sale": mark_of(terms.get("short_sale")),
        }
