"""Prints each trade on TOPO, with the series' volume and average price, and its market."""

from collections import Counter

from phlox.client import MarketData, Tops, to_dollars

CLASS = "XYZ"


async def print_trades(market: MarketData):
    tops, volume, value = Tops(), Counter(), Counter()
    # A snapshot comes first. After a lost connection the feed resumes by itself, with no gap.
    async for response in market.topo([CLASS]):
        tops.take(response)
        for message in response.messages:
            if message.HasField("trade"):
                trade, symbol = message.trade, message.trade.symbol
                volume[symbol] += trade.quantity
                value[symbol] += trade.quantity * trade.price
                average, top = round(value[symbol] / volume[symbol]), tops[symbol]
                print(
                    f"{symbol} {trade.quantity:4} at {to_dollars(trade.price):<6}"
                    f" volume {volume[symbol]:<5} average {to_dollars(average):<8}"
                    f" now {top.bid_size}x{to_dollars(top.bid)}"
                    f" {to_dollars(top.ask)}x{top.ask_size}"
                )


if __name__ == "__main__":
    from connect import run

    run(print_trades, MarketData)
