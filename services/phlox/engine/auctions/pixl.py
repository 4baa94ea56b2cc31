"""Who trades with a PIXL Order, and at what prices (Options 3, Section 13(b)(5) and (7)).

Price by price, others take all that they offer, and the Initiating Order as much again wherever it
matches. At the final price Public Customers go first, then the Initiating Order's 40% or 50%, then
the others under Section 10, and then the Initiating Order for what is left.
"""

from typing import Final

from phlox.engine.allocation.shares import Share, total_quantity
from phlox.engine.auctions.instrument import Instrument
from phlox.engine.auctions.lots import Lot, Outcome, gather, no_better_than
from phlox.engine.book.auction import Auction
from phlox.engine.messages import Capacity, Rule
from phlox.engine.prices import CENT, capped

_PERCENT_AGAINST_ONE: Final = 50
_PERCENT_AGAINST_SEVERAL: Final = 40


def allocate_pixl(auction: Auction, instrument: Instrument) -> Outcome:
    outcome, left = Outcome(), auction.agency.size
    for lot in _lots(auction, instrument, outcome):
        taken, is_stop = lot.fit(left), lot.price == auction.stop_price
        is_matched = auction.is_matched_at(lot.price) and instrument.may_match(auction, lot.price)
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
    """(b)(7): it trades a cent past any order on its own side, or else at the stop price."""
    sign, stop_price = auction.sign, auction.stop_price
    lots, resting = gather(auction, instrument, stop_price), instrument.best_order(sign, False)
    if not lots or lots[-1].price != stop_price:
        lots.append(Lot(stop_price, []))
    if resting is None or auction.improves(resting, lots[0].price):
        return lots
    outcome.resting_price = resting if lots[0].price != stop_price else None
    past = capped(resting + sign * CENT, stop_price, sign)
    price = instrument.first_valid(auction, past, stop_price)
    return no_better_than(auction, lots, stop_price if price is None else price)


def _final_shares(auction: Auction, instrument: Instrument, lot: Lot, left: int) -> list[Share]:
    customers = [order for order in lot.orders if order.capacity == Capacity.CUSTOMER]
    others = [order for order in lot.orders if order.capacity != Capacity.CUSTOMER]
    shares = instrument.divide(customers, left)
    pool = left - total_quantity(shares)
    if pool and others and not auction.surrender:
        percent = _PERCENT_AGAINST_ONE if len(others) == 1 else _PERCENT_AGAINST_SEVERAL
        share = Share(auction.contra, max(1, pool * percent // 100), Rule.INITIATOR_SHARE, pool)
        share.percent = percent
        shares.append(share)
    shares += instrument.divide(others, left - total_quantity(shares))
    pool = left - total_quantity(shares)
    if pool:
        shares.append(Share(auction.contra, pool, Rule.INITIATOR_REMAINDER, pool))
    return shares
