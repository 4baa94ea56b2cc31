"""What must hold after any command or timer."""

from tests.engine.audits import (
    auctions,
    cbook,
    contracts,
    crosses,
    endings,
    feeds,
    legging,
    lifetimes,
    net_prices,
    prices,
    spreads,
    thresholds,
    waiting,
)

AUDITS = [
    contracts.Answers,
    contracts.Contracts,
    prices.Prices,
    waiting.AllOrNone,
    waiting.Stops,
    waiting.Pauses,
    thresholds.Thresholds,
    lifetimes.Sessions,
    lifetimes.Lifetimes,
    lifetimes.Removals,
    feeds.Feeds,
    auctions.Lives,
    auctions.Secrets,
    crosses.Crosses,
    endings.Endings,
]
COMPLEX_AUDITS = [
    spreads.Sums,
    spreads.StockLegs,
    spreads.Strategies,
    net_prices.NetPrices,
    cbook.Priority,
    cbook.Stillness,
    legging.LeggingOrders,
]
