"""Bringing the away markets' quotes into the log.

Only the newest quote of a series waits to be sent, so a slow log costs no memory.
"""

import asyncio
import logging
from functools import partial
from itertools import islice
from typing import NamedTuple

from prometheus_client import Counter, Gauge

from phlox.api.commands_pb2 import AwayQuotes, Command, KeepAwayQuotes
from phlox.api.log_pb2 import Notice
from phlox.engine.refusal import is_name
from phlox.engine.routing.away_quotes import MOST_VENUES
from phlox.engine.symbols import root_of
from phlox.router.venues import SENDER, Venues
from phlox.runtime.directory import Directory
from phlox.runtime.errors import Unavailable
from phlox.runtime.log.commands import CommandWriter
from phlox.runtime.log.follower import Follower
from phlox.runtime.metrics import ROUTER
from phlox.runtime.tasks import RETRY_SECONDS, Signal, patiently, together

_log = logging.getLogger(__name__)
QUOTES_A_COMMAND = 2_000
MOST_SERIES_A_VENUE = 3_000_000
_LONGEST_SYMBOL = 21

_FORWARDED = Counter("phlox_away_quotes", "Away quotes written to the log.", registry=ROUTER)
_CONNECTED = Gauge(
    "phlox_away_connected", "1 while the away markets' quotes are arriving.", registry=ROUTER
)


class _Quote(NamedTuple):
    bid: int = 0
    bid_size: int = 0
    ask: int = 0
    ask_size: int = 0


class _Venue:
    def __init__(self, name: str) -> None:
        self.name = name
        self.sequence = 0
        self.quotes: dict[str, _Quote] = {}

    def message(self, symbols: list[str]) -> AwayQuotes:
        bids, bid_sizes, asks, ask_sizes = zip(*(self.quotes[s] for s in symbols), strict=True)
        return AwayQuotes(
            venue=self.name,
            sequence=self.sequence,
            symbols=symbols,
            bids=bids,
            bid_sizes=bid_sizes,
            asks=asks,
            ask_sizes=ask_sizes,
        )


class QuoteRelay:
    def __init__(
        self, follower: Follower, directory: Directory, writer: CommandWriter, venues: Venues
    ) -> None:
        self._follower = follower
        self._directory = directory
        self._writer = writer
        self._source = venues
        self._venues: dict[str, _Venue] = {}
        # By partition and venue, the series whose quote the log lacks.
        self._unsent: dict[int, dict[str, dict[str, None]]] = {p: {} for p in follower.partitions}
        self._marked = dict.fromkeys(follower.partitions, 0)
        self._logged = dict.fromkeys(follower.partitions, 0)
        self._changed = Signal()
        follower.on_notice.append(self._take_notice)

    async def run(self) -> None:
        await self._follower.ready()
        await together(self._receive(), *map(self._forward, self._unsent))

    async def logged_quotes(self, class_symbol: str) -> list[AwayQuotes]:
        """The quotes in a class as they now stand. It returns once the log has them."""
        found = []
        for _, venue in sorted(self._venues.items()):
            symbols = sorted(each for each in venue.quotes if root_of(each) == class_symbol)
            if symbols:
                found.append(venue.message(symbols))
        await self._until_logged()
        return found

    async def _until_logged(self) -> None:
        marked = dict(self._marked)
        await self._changed.until(lambda: all(self._logged[p] >= n for p, n in marked.items()))

    async def _receive(self) -> None:
        told = ""
        while True:
            floors: dict[str, int] = {}
            try:
                async for quotes in self._source.quotes():
                    if quotes is None:
                        await self._keep_only(floors)
                        _CONNECTED.set(1)
                        told = ""
                    elif self._take(quotes):
                        floors.setdefault(quotes.venue, quotes.sequence)
            except Unavailable as error:
                if str(error) != told:
                    told = str(error)
                    _log.warning("the away markets are unreachable", extra={"cause": told})
            _CONNECTED.set(0)
            # A quote that cannot be reached is not protected, and must not hold orders back.
            for venue in self._venues.values():
                for symbol, quote in venue.quotes.items():
                    if quote != _Quote():
                        self._set(venue, symbol, _Quote())
            await asyncio.sleep(RETRY_SECONDS)

    async def _keep_only(self, floors: dict[str, int]) -> None:
        """The shards may hold quotes that an earlier router wrote, and no venue stands by."""
        await self._until_logged()
        keep = Command(keep_away_quotes=KeepAwayQuotes(venues=floors, sequences=floors.values()))
        for partition in self._unsent:
            await patiently(partial(self._writer.submit, partition, SENDER, [keep]))

    def _take(self, quotes: AwayQuotes) -> bool:
        columns = (quotes.bids, quotes.bid_sizes, quotes.asks, quotes.ask_sizes)
        has_room = quotes.venue in self._venues or len(self._venues) < MOST_VENUES
        is_whole = all(len(column) == len(quotes.symbols) for column in columns)
        if not (is_name(quotes.venue) and has_room and is_whole):
            _log.error("malformed away quotes are passed over", extra={"venue": quotes.venue[:40]})
            return False
        venue = self._venues.setdefault(quotes.venue, _Venue(quotes.venue))
        venue.sequence = max(venue.sequence, quotes.sequence)
        for symbol, quote in zip(quotes.symbols, map(_Quote, *columns), strict=True):
            fits = len(venue.quotes) < MOST_SERIES_A_VENUE and len(symbol) <= _LONGEST_SYMBOL
            if fits or symbol in venue.quotes:
                self._set(venue, symbol, quote)
        return True

    def _take_notice(self, _: int, notice: Notice) -> None:
        """A series may be quoted away before it is listed here."""
        if notice.HasField("series"):
            symbol = notice.series.symbol
            for venue in self._venues.values():
                if symbol in venue.quotes:
                    self._set(venue, symbol, venue.quotes[symbol])

    def _set(self, venue: _Venue, symbol: str, quote: _Quote) -> None:
        venue.quotes[symbol] = quote
        listed = self._directory.classes.get(root_of(symbol))
        if listed is not None and symbol in listed.symbols:
            self._unsent[listed.partition].setdefault(venue.name, {})[symbol] = None
            self._marked[listed.partition] += 1
            self._changed.notify()

    async def _forward(self, partition: int) -> None:
        while True:
            await self._changed.until(lambda: self._unsent[partition])
            unsent, marked = self._unsent[partition], self._marked[partition]
            self._unsent[partition] = {}
            try:
                for name, symbols in unsent.items():
                    await self._send(partition, self._venues[name], symbols)
                self._logged[partition] = marked
                self._changed.notify()
            except Unavailable:
                for name, symbols in unsent.items():
                    self._unsent[partition].setdefault(name, {}).update(symbols)
                await asyncio.sleep(RETRY_SECONDS)

    async def _send(self, partition: int, venue: _Venue, symbols: dict[str, None]) -> None:
        rest = iter(symbols)
        while some := list(islice(rest, QUOTES_A_COMMAND)):
            await self._writer.submit(partition, SENDER, [Command(away_quotes=venue.message(some))])
            _FORWARDED.inc(len(some))
