"""A Market Maker answers the auctions that its stream tells of, through its quote stream.

The Lead Market Maker answers every one, so that a user's own auction has a response.
"""

from contextlib import aclosing
from random import Random

from phlox.client import Auction, Client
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
        option = self._market.by_symbol.get(auction.symbol)
        if option is None or (self._style is not LEAD and self._random.random() < 0.3):
            return
        prices = self._market.auction_prices(option, self._random.uniform(0, 0.5))
        price = prices[auction.side == "buy"]
        await self._client.respond(auction, self._size(auction), price, sweep=True)

    def pause_seconds(self) -> float:
        return 0

    async def withdraw(self) -> None:
        """A response ends with its auction."""

    def _size(self, auction: Auction) -> int:
        """Now and then all of it, without which no Solicitation would be broken up."""
        if self._style is LEAD and self._random.random() < 0.3:
            return min(auction.size, _LARGEST_RESPONSE)
        return self._random.randint(1, min(auction.size // 2 + 1, self._style.size))
