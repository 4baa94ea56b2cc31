"""Answers each auction in a series at the middle of the market, and tells what it won."""

import asyncio

from phlox.client import Auction, Client, MarketData, to_dollars, to_price

CENT = to_price("0.01")
LARGEST = 50


async def answer_auctions(client: Client, market: MarketData):
    async with market.live_tops() as tops, asyncio.TaskGroup() as responses:
        async for auction in client.auctions():
            # A strategy has no top, so this also passes over the auctions of spreads.
            top = tops[auction.symbol]
            if top.bid and top.ask:
                # In a task of its own, so that we hear of the next auction while this one runs.
                responses.create_task(respond(client, auction, top.bid, top.ask))


async def respond(client: Client, auction: Auction, bid: int, ask: int):
    # Half the spread in whole cents. An odd cent stays with us.
    improvement = (ask - bid) // (2 * CENT) * CENT
    price = ask - improvement if auction.side == "buy" else bid + improvement
    response = await client.respond(auction, min(auction.size, LARGEST), price)
    await client.done(response)

    won = [f"{fill.quantity} at {to_dollars(fill.price)}" for fill in response.fills]
    outcome = f"won {', '.join(won)}" if won else f"lost ({response.reason})"
    print(f"{auction.mechanism} to {auction.side} {auction.size} {auction.symbol}: {outcome}")


if __name__ == "__main__":
    from connect import run

    run(answer_auctions, Client, MarketData)
