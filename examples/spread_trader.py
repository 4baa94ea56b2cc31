"""Buys a call vertical: it bids the middle, and gives up a cent at a time until it is filled."""

import asyncio
from contextlib import suppress
from itertools import pairwise

from phlox.client import Client, MarketData, Rejected, strategy, to_dollars, to_price

CLASS = "XYZ"
UNITS = 5
CENT = to_price("0.01")
PATIENCE_SECONDS = 1


async def buy_vertical(client: Client, market: MarketData):
    tops = await market.tops([CLASS])
    # A symbol ends in C or P and eight digits of strike, so these sort by expiry and then strike.
    calls = [top for symbol, top in sorted(tops.items()) if symbol[-9] == "C" and top.bid < top.ask]
    pairs = [(a, b) for a, b in pairwise(calls) if a.symbol[:-8] == b.symbol[:-8] and b.bid]
    if not pairs:
        print(f"no two calls of {CLASS} are quoted")
        return
    # The first whose upper leg costs under a dollar is near the money.
    low, high = min(pairs, key=lambda pair: pair[1].ask >= to_price("1.00"))
    vertical = strategy((1, low.symbol), (-1, high.symbol))

    # What the legs would cost now is the most that we pay.
    bid, ask = low.bid - high.ask, low.ask - high.bid
    price = (bid + ask) // (2 * CENT) * CENT
    print(f"{vertical} is {to_dollars(bid)} to {to_dollars(ask)}: bidding {to_dollars(price)}")
    order = await client.buy(vertical, UNITS, price)
    orders = [order]
    try:
        while not await is_done_soon(client, order) and price < ask:
            price += CENT
            print(f"bidding {to_dollars(price)}")
            # The exchange refuses if the order has just filled, or its auction is still running.
            with suppress(Rejected):
                order = await client.replace(order, UNITS, price)
                orders.append(order)
    finally:
        if not order.is_done:
            with suppress(Rejected):
                await client.cancel(order)

    for fill in (fill for each in orders for fill in each.fills):
        legs = " and ".join(str(to_dollars(leg.price)) for leg in fill.legs)
        print(f"bought {fill.quantity} at {to_dollars(fill.price)}, with legs at {legs}")
    print(f"{order.status}: {order.filled} of {UNITS}")


async def is_done_soon(client: Client, order) -> bool:
    with suppress(TimeoutError):
        await asyncio.wait_for(client.done(order), PATIENCE_SECONDS)
    return order.is_done


if __name__ == "__main__":
    from connect import run

    run(buy_vertical, Client, MarketData)
