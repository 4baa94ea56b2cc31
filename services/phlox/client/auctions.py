"""Beginning auctions, crossing orders, and responding."""

from collections.abc import AsyncGenerator, Sequence
from contextlib import aclosing
from typing import Any, Literal, NamedTuple, Self, TypedDict, Unpack

from phlox.api import commands_pb2 as commands
from phlox.api.commands_pb2 import Command
from phlox.api.terms_pb2 import SIDE_BUY
from phlox.client import words
from phlox.client.entry import accepted
from phlox.client.errors import Rejected
from phlox.client.orders import Order
from phlox.client.placing import OrderSession
from phlox.client.terms import Capacity, Price, Side, price_of


class ResponseTerms(TypedDict, total=False):
    """As in OrderTerms."""

    id: str
    capacity: Capacity
    position: Literal["open", "close"]
    mnemonic: str
    badge: str


class PartyTerms(ResponseTerms, total=False):
    """One order of a cross."""

    # Only for one of several contra orders.
    quantity: int


class Auction(NamedTuple):
    """A notice. The side is the agency order's. Only a Solicitation tells its stop price."""

    mechanism: Literal["pixl", "solicitation"]
    symbol: str
    number: int
    side: Side
    size: int
    stop_price: int | None = None

    @classmethod
    def of(cls, message: Any) -> Self:
        """From a feed's message or an AuctionNotice."""
        is_pixl = message.HasField("pixl")
        notice = message.pixl if is_pixl else message.solicitation
        side: Side = "buy" if notice.side == SIDE_BUY else "sell"
        known = notice.symbol, notice.auction, side, notice.size
        return cls("pixl", *known) if is_pixl else cls("solicitation", *known, notice.stop_price)


class Cross(NamedTuple):
    agency: Order
    contras: list[Order]

    @property
    def contra(self) -> Order:
        return self.contras[0]


class AuctionSession(OrderSession):
    """Unless told otherwise, an agency order is a Public Customer's and a contra order a firm's."""

    async def pixl(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        stop_price: Price | None = None,
        *,
        agency: PartyTerms | None = None,
        contra: PartyTerms | None = None,
        limit: Price | None = None,
        auto_match: bool = False,
        not_worse_than: Price | None = None,
        surrender: bool = False,
        iso: bool = False,
    ) -> Cross:
        """Options 3, Section 13. Returns once the auction has begun."""
        cross = self.new_cross("pixl", side, symbol, quantity, agency, [contra or {}])
        _set_prices(cross.cross, stop_price=stop_price, limit=limit, not_worse_than=not_worse_than)
        cross.cross.auto_match, cross.cross.surrender, cross.cross.iso = auto_match, surrender, iso
        return await self._cross(cross)

    async def solicit(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        stop_price: Price,
        *,
        agency: PartyTerms | None = None,
        contra: PartyTerms | None = None,
        limit: Price | None = None,
    ) -> Cross:
        """Rule 1081. Returns once the auction has begun."""
        cross = self.new_cross("solicitation", side, symbol, quantity, agency, [contra or {}])
        _set_prices(cross.cross, stop_price=stop_price, limit=limit)
        return await self._cross(cross)

    async def qcc(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        price: Price,
        *,
        agency: PartyTerms | None = None,
        contras: Sequence[PartyTerms] = (),
    ) -> Cross:
        """Options 3, Section 12. Its orders come back filled, or cancelled."""
        cross = self.new_cross("qcc", side, symbol, quantity, agency, contras or [{}])
        _set_prices(cross.cross, stop_price=price)
        return await self._cross(cross)

    def new_cross(
        self,
        mechanism: Literal["pixl", "solicitation", "qcc"],
        side: Side,
        symbol: str,
        quantity: int,
        agency: PartyTerms | None,
        contras: Sequence[PartyTerms],
    ) -> Command:
        """The command alone and without its prices, for `send`."""
        cross = commands.Cross(
            mechanism=words.MECHANISM.value(mechanism),
            symbol=symbol,
            side=words.SIDE.value(side),
            quantity=quantity,
            agency=commands.Party(**self._party(agency or {}, "customer")),
            contras=[commands.Party(**self._party(each, "firm")) for each in contras],
            trading_date=self.trading_date,
        )
        return Command(cross=cross)

    async def improve(
        self,
        cross: Cross,
        *,
        stop_price: Price | None = None,
        not_worse_than: Price | None = None,
        auto_match: bool = False,
    ) -> None:
        """Improves a running PIXL Auction's terms for the PIXL Order."""
        improve = commands.ImproveCross(
            id=cross.agency.id,
            symbol=cross.agency.symbol,
            auto_match=auto_match,
            trading_date=self.trading_date,
        )
        _set_prices(improve, stop_price=stop_price, not_worse_than=not_worse_than)
        accepted(await self.ask(Command(improve_cross=improve)))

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
        **terms: Unpack[ResponseTerms],
    ) -> Order:
        """A Market Maker's, unless it has another capacity. `sweep` uses the quote stream."""
        respond = commands.Respond(
            symbol=auction.symbol,
            side=words.SIDE.value("sell" if auction.side == "buy" else "buy"),
            quantity=quantity,
            price=price_of(price),
            auction=auction.number,
            sweep=sweep,
            trading_date=self.trading_date,
            **self._party(terms, "maker"),
        )
        return await self._place(Command(respond=respond), respond.id, auction.symbol, quantity)

    def _party(self, terms: ResponseTerms, capacity: Capacity) -> dict[str, Any]:
        if unknown := terms.keys() - PartyTerms.__annotations__.keys():
            raise TypeError(f"an order has no term {', '.join(sorted(unknown))}")
        return {
            **terms,
            "id": terms["id"] if "id" in terms else self._new_id(),
            "capacity": words.CAPACITY.value(terms.get("capacity", capacity)),
            "position": words.POSITION.value(terms.get("position", "open")),
        }

    async def _cross(self, command: Command) -> Cross:
        cross = command.cross
        contras = [
            self._orders.track(each.id, cross.symbol, each.quantity or cross.quantity)
            for each in cross.contras
        ]
        try:
            agency = await self._place(command, cross.agency.id, cross.symbol, cross.quantity)
        except Rejected:
            for contra in contras:
                self._orders.forget_if_unheard(contra)
            raise
        return Cross(agency, contras)


def _set_prices(message: Any, **prices: Price | None) -> None:
    for name, price in prices.items():
        if price is not None:
            setattr(message, name, price_of(price))
