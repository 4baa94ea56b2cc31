"""Who trades with a PIXL Order, and at what prices (Options 3, Section 13(b)(5) and (7)).

Price by price, others take all that they offer, and the Initiating Order as much again wherever it
matches. At the final price Public Customers go first, then the Initiating Order's 40% or 50%, then
the others under Section 10, and then the Initiating Order for what is left.
"""

from typing import Final

from phlox.engine.allocation.shares import Share
from phlox.engine.auctions.instrument import Instrument
from phlox.engine.auctions.lots import Lot, Outcome, gather
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order
from phlox.engine.messages import Capacity, Rule
from phlox.engine.prices import CENT

_PERCENT_AGAINST_ONE: Final = 50
_PERCENT_AGAINST_SEVERAL: Final = 40


def allocate_pixl(auction: Auction, instrument: Instrument) -> Outcome:
    outcome, left = Outcome(), auction.agency.size
    for lot in _lots(auction, instrument, outcome):
        taken, is_stop = lot.fit(left), lot.price == auction.stop_price
        is_matched = auction.is_matched_at(lot.price)
        if is_stop or (is_matched and 2 * taken >= left):
            outcome.trades.append((lot.price, _final_shares(auction, instrument, lot, left)))
            break
        shares = instrument.divide(lot.orders, left)
        if is_matched and taken:
            shares.append(Share(auction.contra, taken, Rule.INITIATOR_MATCH, left))
        outcome.trades.append((lot.price, shares))
        left -= 2 * taken if is_matched else taken
        if not left:
            break
    return outcome


def _lots(auction: Auction, instrument: Instrument, outcome: Outcome) -> list[Lot]:
    """(b)(7): nothing trades at or through an order on the PIXL Order's own side.

    Such interest trades a cent past that order, and keeps its turn. If that is no better than the
    stop price, it joins the interest there.
    """
    stop_price, resting = auction.stop_price, instrument.best_order(auction.sign, False)
    lots: list[Lot] = []
    at_stop: list[Order] = []
    for lot in gather(auction, instrument, stop_price):
        if resting is not None and not auction.improves(resting, lot.price):
            lot.price, outcome.resting_price = resting + auction.sign * CENT, resting
        if auction.improves(lot.price, stop_price):
            lots.append(lot)
        else:
            at_stop += lot.orders
    return [*lots, Lot(stop_price, at_stop)]


def _final_shares(auction: Auction, instrument: Instrument, lot: Lot, left: int) -> list[Share]:
    customers = [order for order in lot.orders if order.capacity == Capacity.CUSTOMER]
    others = [order for order in lot.orders if order.capacity != Capacity.CUSTOMER]
    shares = instrument.divide(customers, left)
    pool = left - _total(shares)
    if pool and others and not auction.surrender:
        percent = _PERCENT_AGAINST_ONE if len(others) == 1 else _PERCENT_AGAINST_SEVERAL
        share = Share(auction.contra, max(1, pool * percent // 100), Rule.INITIATOR_SHARE, pool)
        share.percent = percent
        shares.append(share)
    shares += instrument.divide(others, left - _total(shares))
    pool = left - _total(shares)
    if pool:
        shares.append(Share(auction.contra, pool, Rule.INITIATOR_REMAINDER, pool))
    return shares


def _total(shares: list[Share]) -> int:
    return sum([share.quantity for share in shares])
