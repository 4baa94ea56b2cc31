"""Beginning auctions, and crossing orders."""

from collections.abc import Sequence
from hashlib import sha256
from typing import Any, Literal, NamedTuple

from phlox.api import commands_pb2 as commands
from phlox.api.commands_pb2 import Command
from phlox.client import words
from phlox.client.entry import accepted
from phlox.client.errors import Rejected, Unknown
from phlox.client.orders import Order
from phlox.client.responses import ResponseSession, ResponseTerms
from phlox.client.terms import Price, Side, price_of
from phlox.engine.refusal import LONGEST_ID


class PartyTerms(ResponseTerms, total=False):
    """One order of a cross."""

    # Only for one of several contra orders.
    quantity: int


class Cross(NamedTuple):
    agency: Order
    contras: list[Order]

    @property
    def contra(self) -> Order:
        return self.contras[0]


class AuctionSession(ResponseSession):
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

    async def customer_cross(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        price: Price,
        *,
        agency: PartyTerms | None = None,
        contra: PartyTerms | None = None,
    ) -> Cross:
        """Options 3, Section 13(f). Two Public Customers' orders trade at once."""
        first, second = _of_customer(agency or {}), _of_customer(contra or {})
        return await self.pixl(side, symbol, quantity, price, agency=first, contra=second)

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
        first = commands.Party(**self._party(agency or {}, "customer"))
        named: list[PartyTerms] = [
            {"id": _contra_id(first.id, number), **each} for number, each in enumerate(contras, 1)
        ]
        cross = commands.Cross(
            mechanism=words.MECHANISM.value(mechanism),
            symbol=symbol,
            side=words.SIDE.value(side),
            quantity=quantity,
            agency=first,
            contras=[commands.Party(**self._party(each, "firm")) for each in named],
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

    async def _cross(self, command: Command) -> Cross:
        cross = command.cross
        contras: list[Order] = []
        try:
            for each in cross.contras:
                quantity = each.quantity or cross.quantity
                contras.append(self._orders.track(each.id, cross.symbol, quantity))
            agency = await self._place(command, cross.agency.id, cross.symbol, cross.quantity)
        except Rejected:
            for contra in contras:
                self._orders.forget_if_unheard(contra)
            raise
        except Unknown:
            for contra in contras:
                self._orders.set_aside(contra, cross.trading_date)
            raise
        # The answer to a repeat tells only of the agency order.
        for contra in contras:
            self._orders.claim(contra)
            if not contra.status:
                await self.query(contra.id, contra.symbol)
        return Cross(agency, contras)


def _of_customer(terms: PartyTerms) -> PartyTerms:
    if terms.get("capacity", "customer") != "customer":
        raise ValueError(f"a customer cross has no order of the capacity {terms['capacity']!r}")
    return {**terms, "capacity": "customer"}


def _contra_id(agency_id: str, number: int) -> str:
    """It follows from the agency order's, so that a cross sent again under that id is a repeat."""
    id = f"{agency_id}/{number}"
    return id if len(id) <= LONGEST_ID else sha256(id.encode()).hexdigest()[:LONGEST_ID]


def _set_prices(message: Any, **prices: Price | None) -> None:
    for name, price in prices.items():
        if price is not None:
            setattr(message, name, price_of(price))
