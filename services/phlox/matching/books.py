"""One book as it stands in the engine, for staff."""

from typing import cast

from grpc import StatusCode

from phlox.api import feeds_pb2, terms_pb2
from phlox.api.matching_pb2 import BookEntry, GetBookResponse
from phlox.engine import messages
from phlox.engine.book.ladder import Ladder
from phlox.engine.book.order import Order, side_of
from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.definitions import find_instrument
from phlox.engine.complex.markets import derived_top
from phlox.engine.prices import published
from phlox.engine.reference.listings import Listings
from phlox.engine.refusal import Refusal
from phlox.runtime.rpc.guard import Failure


def find_book(listings: Listings, symbol: str) -> GetBookResponse | None:
    """A strategy that nobody has used yet has a cPBBO, and no orders."""
    try:
        series = find_instrument(listings, symbol)
    except Refusal as refusal:
        if refusal.reason == messages.Reason.STRATEGY:
            raise Failure(StatusCode.INVALID_ARGUMENT, refusal.text) from None
        return None
    book = GetBookResponse(
        state=cast(terms_pb2.TradingState.ValueType, series.state),
        bids=_entries(series.bids),
        asks=_entries(series.asks),
        all_or_none=map(_entry, series.all_or_none_orders()),
        stops=map(_entry, series.stop_orders()),
    )
    if isinstance(series, Strategy):
        book.all_or_none.extend(_entry(each) for each in series.orders() if each.all_or_none)
        book.pbbo.CopyFrom(_top(derived_top(series, False)))
        book.nbbo.CopyFrom(_top(derived_top(series, True)))
    else:
        book.pbbo.CopyFrom(_top(series.top))
        book.abbo.CopyFrom(_top(series.abbo()))
        book.nbbo.CopyFrom(_top(series.nbbo()))
    return book


def _entries(ladder: Ladder) -> list[BookEntry]:
    entries = [_entry(order) for order in ladder.orders() if not order.all_or_none]
    legging = ladder.legging
    if legging is not None:
        entry = _entry(legging.parent)
        entry.ref, entry.size, entry.legging = legging.ref, legging.size, True
        entry.price, entry.shown = legging.price, legging.shown
        entry.side = cast(terms_pb2.Side.ValueType, side_of(legging.sign))
        entries.insert(sum(each.price == legging.price for each in entries), entry)
    return entries


def _entry(order: Order) -> BookEntry:
    return BookEntry(
        ref=order.ref,
        member=order.account.name,
        id=order.id,
        badge=order.badge,
        capacity=cast(terms_pb2.Capacity.ValueType, order.capacity),
        price=published(order.price),
        shown=published(order.shown),
        size=order.size,
        side=cast(terms_pb2.Side.ValueType, order.side),
        market=order.is_market,
    )


def _top(top: messages.Top) -> feeds_pb2.Top:
    return feeds_pb2.Top(
        symbol=top.symbol,
        bid=top.bid,
        bid_size=top.bid_size,
        ask=top.ask,
        ask_size=top.ask_size,
        bid_non_firm=top.bid_non_firm,
        ask_non_firm=top.ask_non_firm,
    )
