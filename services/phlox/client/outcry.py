"""Cabinet orders and FLEX options (Options 8, Sections 33 and 34)."""

from collections.abc import AsyncGenerator
from contextlib import aclosing
from typing import Any, TypedDict, Unpack, cast

from phlox.api import outcry_pb2 as outcry
from phlox.api.commands_pb2 import Command
from phlox.client import words
from phlox.client.entry import accepted
from phlox.client.floor import FloorSession
from phlox.client.orders import Order
from phlox.client.responses import ResponseTerms
from phlox.client.terms import Capacity, Position, Price, Side, price_of


class OutcryTerms(TypedDict, total=False):
    """As in OrderTerms."""

    id: str
    capacity: Capacity
    position: Position
    mnemonic: str
    badge: str
    account: str


class OutcrySession(FloorSession):
    """A FLEX symbol is 1 for American or 2 for European, and then an OSI symbol."""

    async def cabinet(
        self, side: Side, symbol: str, quantity: int, price: Price = 0, **terms: Unpack[OutcryTerms]
    ) -> Order:
        """A Public Customer's closing order at $1 a contract, unless told otherwise."""
        terms.setdefault("position", "close")
        order = outcry.CabinetOrder(**self._outcry(side, symbol, quantity, price, terms))
        return await self._place(Command(cabinet_order=order), order.id, symbol, quantity)

    async def request_flex(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        *,
        crosses: bool = False,
        **terms: Unpack[OutcryTerms],
    ) -> Order:
        """Returns once the response time has begun. The crowd does not hear the side."""
        fields = self._outcry(side, symbol, quantity, 0, terms)
        request = outcry.FlexRequest(crosses=crosses, **fields)
        return await self._place(Command(flex_request=request), request.id, symbol, quantity)

    async def quote_flex(
        self,
        side: Side,
        symbol: str,
        quantity: int,
        price: Price,
        *,
        number: int = 0,
        **terms: Unpack[OutcryTerms],
    ) -> Order:
        """A Market Maker's, unless it has another capacity. `number` is the notice's."""
        terms.setdefault("capacity", "maker")
        fields = self._outcry(side, symbol, quantity, price, terms)
        response = outcry.FlexResponse(number=number, **fields)
        return await self._place(Command(flex_response=response), response.id, symbol, quantity)

    async def accept_flex(self, request: Order, price: Price) -> None:
        """Trades at the best price, if that is this one or better."""
        await self._decide(request, price_of(price))

    async def reject_flex(self, request: Order) -> None:
        await self._decide(request, None)

    async def flex_notices(self) -> AsyncGenerator[outcry.FlexNotice, None]:
        """Each phase and each new BBO of the requests in whose crowd the member is."""
        async with aclosing(self.reports()) as reports:
            async for report in reports:
                if report.HasField("flex_notice"):
                    yield report.flex_notice

    async def _decide(self, request: Order, accepts: int | None) -> None:
        decision = outcry.FlexDecision(
            id=request.id, symbol=request.symbol, accepts=accepts, trading_date=self.trading_date
        )
        accepted(await self.ask(Command(flex_decision=decision)))

    def _outcry(
        self, side: Side, symbol: str, quantity: int, price: Price, terms: OutcryTerms
    ) -> dict[str, Any]:
        party = self._party(cast(ResponseTerms, terms), "customer")
        id, _ = party.pop("id"), party.pop("short_sale")
        party |= {"side": words.SIDE.value(side), "quantity": quantity, "price": price_of(price)}
        return {"id": id, "symbol": symbol, "terms": party, "trading_date": self.trading_date}
