"""The simulated away markets' gRPC calls. They keep nothing across a restart."""

import asyncio
from collections.abc import AsyncIterator, Iterable, Iterator
from itertools import islice
from random import Random
from typing import Any

from grpc import StatusCode

from phlox.api import away_markets_pb2 as api
from phlox.api import away_markets_pb2_grpc
from phlox.engine.refusal import is_name
from phlox.engine.routing.away_quotes import MOST_VENUES
from phlox.lab.away.dealer import DEALER, cross_stock
from phlox.lab.away.venue import Outcome, Venue
from phlox.runtime.clock import now_ms
from phlox.runtime.rpc.guard import Context, Failure, bearer_token
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import Signal
from phlox.runtime.tokens import hash_token

MOST_ROUTES_REMEMBERED = 50_000
MOST_SERIES = 1_000_000
LONGEST_DELAY_MS = 60_000
_QUOTES_A_RESPONSE = 5_000

_Unsent = dict[str, dict[str, None]]


class AwayMarkets(away_markets_pb2_grpc.AwayMarketsServiceServicer):
    def __init__(self, settings: Settings, random: Random) -> None:
        self._hashes = settings.away_hashes()
        self._random = random
        self._venues: dict[str, Venue] = {}
        # By id: the route, when it first came, and what it traded.
        self.routes: dict[str, tuple[api.RouteRequest, int, Outcome]] = {}
        # By id: the stock legs, when the answer is due, and the answer.
        self.stock: dict[str, tuple[api.CrossStockRequest, int, api.CrossStockResponse]] = {}
        self._streams: list[_Unsent] = []
        self._changed = Signal()

    def attach(self, server: Any) -> None:
        away_markets_pb2_grpc.add_AwayMarketsServiceServicer_to_server(self, server)

    def is_ready(self) -> bool:
        return True

    async def run(self) -> None:
        await asyncio.Event().wait()

    async def StreamQuotes(
        self, request: api.StreamQuotesRequest, context: Context
    ) -> AsyncIterator[api.StreamQuotesResponse]:
        self._authenticate(context)
        unsent = {name: dict.fromkeys(venue.quotes) for name, venue in self._venues.items()}
        self._streams.append(unsent)
        try:
            for name in list(unsent):
                for response in self._quotes(name, unsent.pop(name)):
                    yield response
            yield api.StreamQuotesResponse()
            while True:
                await self._changed.until(lambda: unsent)
                name = next(iter(unsent))
                for response in self._quotes(name, unsent.pop(name)):
                    yield response
        finally:
            self._streams = [each for each in self._streams if each is not unsent]

    async def Route(
        self, request: api.RouteRequest, context: Context
    ) -> AsyncIterator[api.RouteResponse]:
        self._authenticate(context)
        if request.id not in self.routes:
            self.routes[request.id] = request, now_ms(), self._trade(request)
            if len(self.routes) > MOST_ROUTES_REMEMBERED:
                del self.routes[next(iter(self.routes))]
        first, came_ms, outcome = self.routes[request.id]
        if first != request:
            yield api.RouteResponse(final=True, text="the id names another order")
            return
        answers = max(len(outcome.fills), 1)
        for number in range(1, answers + 1):
            await asyncio.sleep(max(came_ms + number * outcome.delay_ms - now_ms(), 0) / 1_000)
            final = number == answers
            text = outcome.text if final else ""
            yield api.RouteResponse(fills=outcome.fills[:number], final=final, text=text)

    async def CrossStock(
        self, request: api.CrossStockRequest, context: Context
    ) -> api.CrossStockResponse:
        self._authenticate(context)
        if request.id not in self.stock:
            conduct = self._venues[DEALER].conduct if DEALER in self._venues else api.Conduct()
            answer = cross_stock(request.sent, conduct, self._random)
            self.stock[request.id] = request, now_ms() + conduct.delay_ms, answer
            if len(self.stock) > MOST_ROUTES_REMEMBERED:
                del self.stock[next(iter(self.stock))]
        first, due_ms, answer = self.stock[request.id]
        if first != request:
            return api.CrossStockResponse(text="the id names another order")
        await asyncio.sleep(max(due_ms - now_ms(), 0) / 1_000)
        return answer

    async def Simulate(
        self, request: api.SimulateRequest, context: Context
    ) -> api.SimulateResponse:
        self._authenticate(context)
        self._check(request)
        venue = self._venues.setdefault(request.quotes.venue, Venue(request.quotes.venue))
        if request.HasField("conduct"):
            venue.conduct = request.conduct
        venue.quote(request.quotes)
        self._tell(venue, request.quotes.symbols)
        return api.SimulateResponse(sequence=venue.sequence)

    def _quotes(self, name: str, symbols: Iterable[str]) -> Iterator[api.StreamQuotesResponse]:
        rest = iter(symbols)
        while some := list(islice(rest, _QUOTES_A_RESPONSE)):
            yield api.StreamQuotesResponse(quotes=self._venues[name].message(some))

    def _trade(self, route: api.RouteRequest) -> Outcome:
        venue = self._venues.get(route.venue)
        if venue is None:
            return Outcome([], "there is no such venue")
        outcome = venue.trade(route, self._random)
        self._tell(venue, [route.symbol])
        return outcome

    def _tell(self, venue: Venue, symbols: Iterable[str]) -> None:
        for unsent in self._streams:
            unsent.setdefault(venue.name, {}).update(dict.fromkeys(symbols))
        self._changed.notify()

    def _check(self, request: api.SimulateRequest) -> None:
        quotes, conduct = request.quotes, request.conduct
        columns = (quotes.bids, quotes.bid_sizes, quotes.asks, quotes.ask_sizes)
        known = self._venues.get(quotes.venue)
        for wrong, text in (
            (not is_name(quotes.venue), "a venue's name is 1 to 32 letters and digits"),
            (
                any(len(each) != len(quotes.symbols) for each in columns),
                "the lists differ in length",
            ),
            (max(conduct.refusal_percent, conduct.fade_percent) > 100, "a percentage is over 100"),
            (conduct.delay_ms > LONGEST_DELAY_MS, f"the longest delay is {LONGEST_DELAY_MS} ms"),
            (not known and len(self._venues) >= MOST_VENUES, f"there are {MOST_VENUES} venues"),
            (known and len(known.quotes) > MOST_SERIES, f"a venue lists {MOST_SERIES:,} series"),
        ):
            if wrong:
                raise Failure(StatusCode.INVALID_ARGUMENT, text)

    def _authenticate(self, context: Context) -> None:
        if hash_token(bearer_token(context)) not in self._hashes:
            raise Failure(StatusCode.UNAUTHENTICATED, "that is not the away markets' token")
