"""Telling the simulated away markets what to quote, and how to behave."""

from collections.abc import Iterable

from phlox.api.away_markets_pb2 import Conduct, SimulateRequest
from phlox.api.away_markets_pb2_grpc import AwayMarketsServiceStub
from phlox.api.commands_pb2 import AwayQuotes
from phlox.client.calls import Caller
from phlox.client.terms import Quote, quote_columns


class AwayControl(Caller):
    async def quote(
        self, venue: str, quotes: Iterable[Quote], conduct: Conduct | None = None
    ) -> int:
        """Returns the venue's sequence after the change."""
        message = AwayQuotes(venue=venue, **quote_columns(list(quotes)))
        request = SimulateRequest(quotes=message, conduct=conduct)
        response = await self._call(lambda link: AwayMarketsServiceStub(link).Simulate, request)
        return response.sequence
