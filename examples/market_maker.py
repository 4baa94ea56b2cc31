"""A Market Maker that matches the best away market, and stands back when it trades too fast."""

import asyncio
from collections import defaultdict

from phlox.api.terms_pb2 import REASON_VOLUME_THRESHOLD, SIDE_BUY
from phlox.client import Client, Quote, Router, to_dollars

CLASS = "XYZ"
SIZE = 20
# Once this many contracts trade within the period, the exchange removes all of our quotes.
VOLUME, PERIOD_MS = 30, 10_000
PAUSE_SECONDS = 3


async def make_markets(client: Client, router: Router):
    # If this program dies or is stopped, its quotes go with it.
    await client.cancel_on_disconnect(timeout_ms=5_000, orders=False)
    await client.set_thresholds(CLASS, PERIOD_MS, volume=VOLUME)
    while True:
        # First of all too, since an earlier run may have ended while it stood back.
        await client.reenter(CLASS)
        print(f"quoting {CLASS}")
        quoting = asyncio.create_task(keep_quoting(client, router))
        listening = asyncio.create_task(until_purged(client))
        try:
            await next(asyncio.as_completed([quoting, listening]))
        finally:
            quoting.cancel()
            listening.cancel()
        print(f"purged: standing back for {PAUSE_SECONDS} s")
        await asyncio.sleep(PAUSE_SECONDS)


async def keep_quoting(client: Client, router: Router):
    quoted = set()
    while True:
        quotes = match(await router.away_quotes(CLASS))
        # An empty quote withdraws ours from a series that has lost its away market.
        withdrawn = [Quote(symbol) for symbol in sorted(quoted - quotes.keys())]
        for refusal in await client.quote([*quotes.values(), *withdrawn]):
            print(f"{refusal.symbol} is refused: {refusal.text}")
        quoted = set(quotes)
        await asyncio.sleep(1)


def match(venues) -> dict[str, Quote]:
    """The best away bid and offer of each series that has both, unless they lock or cross."""
    bids, asks = defaultdict(int), {}
    for venue in venues:
        for symbol, bid, ask in zip(venue.symbols, venue.bids, venue.asks, strict=True):
            bids[symbol] = max(bid, bids[symbol])
            if ask:
                asks[symbol] = min(ask, asks.get(symbol, ask))
    return {s: Quote(s, SIZE, bids[s], ask, SIZE) for s, ask in asks.items() if 0 < bids[s] < ask}


async def until_purged(client: Client):
    async for report in client.reports():
        # The fill of a quote has no id.
        if report.HasField("filled") and not report.filled.id:
            fill = report.filled
            deed = "bought" if fill.side == SIDE_BUY else "sold"
            print(f"{deed} {fill.quantity} {fill.symbol} at {to_dollars(fill.price)}")
        elif report.purged.reason == REASON_VOLUME_THRESHOLD:
            return


if __name__ == "__main__":
    from connect import run

    run(make_markets, Client, Router)
