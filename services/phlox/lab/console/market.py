"""One class, followed once for all who watch it."""

import asyncio
import logging
from collections import Counter, defaultdict
from collections.abc import AsyncGenerator, Callable, Iterable
from contextlib import aclosing
from typing import Any

from phlox.api.commands_pb2 import AwayQuotes
from phlox.api.feeds_pb2 import Top, Trade
from phlox.api.market_data_pb2 import StreamOrdersResponse, StreamTopoResponse
from phlox.api.reference_pb2 import ClassSettings
from phlox.client import Auction, Depth, Orders, legs_of
from phlox.client.words import TRADING_STATE
from phlox.engine.symbols import is_flex, is_strategy, parse_symbol
from phlox.lab.access import Access
from phlox.lab.console.overview import PATIENCE_SECONDS, POLL_SECONDS, Overview
from phlox.lab.console.tables import Row, Table, append
from phlox.runtime.errors import PhloxError
from phlox.runtime.tasks import together

_log = logging.getLogger(__name__)

CLASS_TABLES = ("chain", "tape", "auctions", "strategies")
SYMBOL_TABLES = ("depth", "trades")
_TAPE = 50
_TRADES = 200
_AUCTIONS = 30
_DEPTH_LEVELS = 20
_STRATEGY_LEVELS = 5
# The feeds tell when an auction begins, and these settings how long it may last.
_PERIODS = {
    "pixl": "pixl_period_ms",
    "solicitation": "solicitation_period_ms",
    "coop": "coop_timer_ms",
    "cola": "cola_timer_ms",
}
_SILENCE_SECONDS = 3
_NO_AWAY = {"away_bid": 0, "away_bid_size": 0, "away_ask": 0, "away_ask_size": 0}


class ClassView:
    def __init__(self, access: Access, overview: Overview, symbol: str) -> None:
        self._access = access
        self._overview = overview
        self._symbol = symbol
        self._loop = asyncio.get_running_loop()
        self._heard = self._loop.time()
        self._router_is_up = True
        self._partition: int | None = None
        self._chain: Table = {}
        self._tape: Table = {}
        self._auctions: Table = {}
        self._strategies: Table = {}
        self._trades: defaultdict[str, Table] = defaultdict(dict)
        self._volumes: Counter[str] = Counter()
        self._away: Table = {}
        self._depth = Depth()
        self._orders = Orders()
        self._moved_strategies: set[str] = set()

    @property
    def services(self) -> Table:
        is_heard = self._loop.time() - self._heard < _SILENCE_SECONDS
        return {"market-data": {"up": is_heard}, "router": {"up": self._router_is_up}}

    def tables(self, symbol: str) -> dict[str, Table]:
        """For one who watches this series or strategy, or none."""
        self._refresh_strategies()
        tables = {
            "chain": self._chain,
            "tape": self._tape,
            "auctions": self._auctions,
            "strategies": self._strategies,
        }
        if symbol:
            books = self._orders if is_strategy(symbol) else self._depth
            tables["depth"] = {"depth": {"symbol": symbol, **_levels(books, symbol, _DEPTH_LEVELS)}}
            tables["trades"] = self._trades.get(symbol, {})
        return tables

    async def run(self) -> None:
        async with self._access.market_data() as feeds:
            await together(
                self._follow(feeds.topo, self._take_topo),
                self._follow(feeds.depth, self._depth.take),
                self._follow(feeds.orders, self._take_orders),
                self._follow_away(),
            )

    async def _follow(
        self, feed: Callable[[list[str]], AsyncGenerator[Any, None]], take: Callable[[Any], None]
    ) -> None:
        """The client resumes by itself. If it gives up, this begins again with a snapshot."""
        while True:
            try:
                async with aclosing(feed([self._symbol])) as responses:
                    async for response in responses:
                        take(response)
            except PhloxError as error:
                _log.info("waiting for market data", extra={"cause": str(error)})
            await asyncio.sleep(POLL_SECONDS)

    async def _follow_away(self) -> None:
        while True:
            try:
                async with self._access.router(timeout=PATIENCE_SECONDS) as router:
                    while True:
                        self._take_away(await router.away_quotes(self._symbol))
                        self._router_is_up = True
                        await asyncio.sleep(POLL_SECONDS)
            except PhloxError:
                self._router_is_up = False
                self._take_away(())
            await asyncio.sleep(POLL_SECONDS)

    def _take_topo(self, response: StreamTopoResponse) -> None:
        self._heard = self._loop.time()
        if response.messages:
            self._partition = response.header.partition
        if response.header.reset and response.header.partition == self._partition:
            self._chain.clear()
        for message in response.messages:
            match message.WhichOneof("kind"):
                case "series" if message.series.delisted:
                    for table in (self._chain, self._trades, self._volumes):
                        table.pop(message.series.symbol, None)
                case "series":
                    self._take_state(message.series.symbol, message.series.state)
                case "top":
                    self._change(message.top.symbol, _top(message.top))
                case "trade":
                    self._take_trade(message.trade, response.header.time_ms)
                case "broken_trade":
                    broken = message.broken_trade
                    self._tape.pop(str(broken.number), None)
                    if self._trades[broken.symbol].pop(str(broken.number), None):
                        self._volumes[broken.symbol] -= broken.quantity
                        self._change(broken.symbol, self._sales(broken.symbol))

    def _take_state(self, symbol: str, state: int) -> None:
        if symbol not in self._chain and not is_flex(symbol):
            contract = parse_symbol(symbol)
            self._chain[symbol] = {
                "expiry": contract.expiry.isoformat(),
                "kind": "call" if contract.is_call else "put",
                "strike": contract.strike,
                **_top(Top()),
                **self._away.get(symbol, _NO_AWAY),
                **self._sales(symbol),
            }
        self._change(symbol, {"state": TRADING_STATE.word(state)})

    def _take_trade(self, trade: Trade, time_ms: int) -> None:
        symbol = trade.symbol
        row = {"symbol": symbol, "time_ms": time_ms, "price": trade.price}
        row["quantity"] = trade.quantity
        append(self._tape, trade.number, row, _TAPE)
        append(self._trades[symbol], trade.number, row, _TRADES)
        self._volumes[symbol] += trade.quantity
        self._change(symbol, self._sales(symbol))

    def _sales(self, symbol: str) -> Row:
        last = next(reversed(self._trades.get(symbol, {}).values()), {"price": 0})
        return {"last": last["price"], "volume": self._volumes[symbol]}

    def _take_away(self, venues: Iterable[AwayQuotes]) -> None:
        best: Table = defaultdict(_NO_AWAY.copy)
        for venue in venues:
            for side, sign, prices, sizes in (
                ("away_bid", 1, venue.bids, venue.bid_sizes),
                ("away_ask", -1, venue.asks, venue.ask_sizes),
            ):
                side_size = f"{side}_size"
                for symbol, price, size in zip(venue.symbols, prices, sizes, strict=True):
                    row = best[symbol]
                    if size and (not row[side_size] or sign * (price - row[side]) > 0):
                        row[side], row[side_size] = price, size
                    elif price == row[side]:
                        row[side_size] += size
        for symbol in best.keys() | self._away.keys():
            if best.get(symbol) != self._away.get(symbol):
                self._change(symbol, best.get(symbol, _NO_AWAY))
        self._away = dict(best)

    def _change(self, symbol: str, fields: Row) -> None:
        if symbol in self._chain:
            self._chain[symbol] = self._chain[symbol] | fields

    def _take_orders(self, response: StreamOrdersResponse) -> None:
        self._orders.take(response)
        if response.header.reset:
            self._moved_strategies.update(self._strategies)
        for message in response.messages:
            match message.WhichOneof("kind"):
                case "strategy" | "complex_order" as kind:
                    self._moved_strategies.add(getattr(message, kind).symbol)
                case "pixl" | "solicitation" | "complex_notice":
                    self._take_auction(Auction.of(message), response.header.time_ms)

    def _take_auction(self, auction: Auction, time_ms: int) -> None:
        def end() -> None:
            if str(auction.number) in self._auctions:
                self._auctions[str(auction.number)] = row | {"running": False}

        row: Row = {
            name: getattr(auction, name) for name in ("mechanism", "symbol", "side", "size")
        }
        row["price"] = auction.price if auction.stop_price is None else auction.stop_price
        row |= {"time_ms": time_ms, "running": True}
        append(self._auctions, auction.number, row, _AUCTIONS)
        settings = self._overview.settings.get(self._symbol, ClassSettings())
        self._loop.call_later(getattr(settings, _PERIODS[auction.mechanism]) / 1_000, end)

    def _refresh_strategies(self) -> None:
        states = self._orders.strategies if self._moved_strategies else {}
        while self._moved_strategies:
            symbol = self._moved_strategies.pop()
            if symbol not in states:
                self._strategies.pop(symbol, None)
                continue
            self._strategies[symbol] = {
                "state": states[symbol],
                "orders": len(self._orders.resting(symbol)),
                "legs": [{"symbol": leg, "ratio": ratio} for ratio, leg in legs_of(symbol)],
                **_levels(self._orders, symbol, _STRATEGY_LEVELS),
            }


def _top(top: Top) -> Row:
    return {
        "bid": top.bid,
        "bid_size": top.bid_size,
        "ask": top.ask,
        "ask_size": top.ask_size,
        "firm": not (top.bid_non_firm or top.ask_non_firm),
    }


def _levels(books: Depth | Orders, symbol: str, most: int) -> Row:
    return {"bids": books.bids(symbol)[:most], "asks": books.asks(symbol)[:most]}
