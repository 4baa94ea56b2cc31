"""What must hold after any command or timer."""

from tests.engine.audits import contracts, feeds, lifetimes, prices, thresholds, waiting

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
]
