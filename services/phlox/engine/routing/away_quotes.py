"""Taking in the away markets' quotes."""

from typing import Final

from phlox.engine.book.desk import Desk
from phlox.engine.messages import AwayQuotes, KeepAwayQuotes, SavedAwayQuote
from phlox.engine.prices import DOLLAR, HIGHEST_PRICE
from phlox.engine.reference.listings import Listings
from phlox.engine.refusal import check_name
from phlox.engine.trading.checks import check_parallel

MOST_VENUES: Final = 32


def take_away_quotes(command: AwayQuotes, listings: Listings, desk: Desk) -> None:
    """A series that is not listed here is passed over: away markets list others too."""
    venue = command.venue
    check_name("the venue", venue)
    check_parallel(command.symbols, [command.bids, command.bid_sizes])
    check_parallel(command.symbols, [command.asks, command.ask_sizes])
    for index, symbol in enumerate(command.symbols):
        series = listings.series.get(symbol)
        if series is None:
            continue
        known = series.away.sequences
        if venue in known or len(known) < MOST_VENUES:
            bid, bid_size = _price(command.bids[index]), command.bid_sizes[index]
            ask, ask_size = _price(command.asks[index]), command.ask_sizes[index]
            series.away.update(
                SavedAwayQuote(venue, command.sequence, bid, bid_size, ask, ask_size)
            )
            desk.stir_away(series)


def keep_away_quotes(command: KeepAwayQuotes, listings: Listings, desk: Desk) -> None:
    check_parallel(command.venues, [command.sequences])
    floors = dict(zip(command.venues, command.sequences, strict=True))
    for series in listings.all_series():
        for venue, sequence in list(series.away.sequences.items()):
            if venue not in floors or sequence < floors[venue]:
                series.away.forget(venue)
                desk.stir_away(series)


def _price(price: int) -> int:
    """Interest that shows behind it must have an increment to show at."""
    return price if 0 < price <= HIGHEST_PRICE - DOLLAR else 0
