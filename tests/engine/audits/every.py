"""What must hold after any command or timer."""

from tests.engine.audits import (
    auctions,
    contracts,
    crosses,
    endings,
    feeds,
    lifetimes,
    prices,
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
