"""A Market Maker answers the auctions that its stream tells of, through its quote stream. In a
COLA or a COOP that is a Sweep.

The Lead Market Maker answers every one, so that a user's own auction has a response.
"""

from contextlib import aclosing
from random import Random

from phlox.client import Auction, Client, legs_of
from phlox.client.terms import ShortSale
from phlox.engine.symbols import STOCK, is_strategy
from phlox.lab.traders.makers import LEAD, MakerStyle
from phlox.lab.traders.market import Market
from phlox.lab.traders.trader import Trader

_LARGEST_RESPONSE = 750


class Responder(Trader):
    def __init__(self, market: Market, random: Random, client: Client, style: MakerStyle) -> None:
        super().__init__(market, random)
        self._client = client
        self._style = style
        self._auctions = client.auctions()

    async def run(self) -> None:
        async with aclosing(self._auctions):
            await super().run()

    async def act(self) -> None:
        auction = await anext(self._auctions)
        if not auction.size or (self._style is not LEAD and self._random.random() < 0.3):
            return
        if prices := self._prices(auction.symbol, self._random.uniform(0, 0.5)):
            size, price = self._size(auction), prices[auction.side == "buy"]
            await self._client.respond(auction, size, price, sweep=True, short_sale=_mark(auction))

    def pause_seconds(self) -> float:
        return 0

    async def withdraw(self) -> None:
        """A response ends with its auction."""

    def _prices(self, symbol: str, width: float) -> tuple[int, int] | None:
        if is_strategy(symbol):
            return self._market.net_prices(symbol, width)
        option = self._market.by_symbol.get(symbol)
        return None if option is None else self._market.auction_prices(option, width)

    def _size(self, auction: Auction) -> int:
        """Now and then all of it, without which no Solicitation would be broken up."""
        if self._style is LEAD and auction.mechanism == "cola":
            return min(auction.size, self._style.size)
        if self._style is LEAD and self._random.random() < 0.3:
            return min(auction.size, _LARGEST_RESPONSE)
        return self._random.randint(1, min(auction.size // 2 + 1, self._style.size))


def _mark(auction: Auction) -> ShortSale | None:
    """It holds no stock. A notice is canonical, and so has any stock first, and bought."""
    has_stock = is_strategy(auction.symbol) and legs_of(auction.symbol)[0][1] == STOCK
    return "short" if has_stock and auction.side == "buy" else None
