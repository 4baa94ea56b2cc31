"""How a Solicitation Auction ends (Rule 1081(ii)(E) and (G)). It trades whole or not at all."""

from phlox.engine.allocation.shares import Share
from phlox.engine.auctions.instrument import Instrument
from phlox.engine.auctions.lots import Lot, Outcome, gather
from phlox.engine.book.auction import Auction
from phlox.engine.messages import Rule
from phlox.engine.prices import CENT, dollars


def allocate_solicitation(auction: Auction, instrument: Instrument) -> Outcome:
    left, needed = auction.agency.size, []
    for lot in gather(auction, instrument, auction.stop_price - auction.sign * CENT):
        taken = lot.fit(left)
        if taken:
            needed.append(lot)
            left -= taken
    return _cross(auction, instrument) if left else _improve(auction, instrument, needed)


def whole_cross(auction: Auction) -> Outcome:
    outcome, size = Outcome(), auction.agency.size
    outcome.trades.append((auction.stop_price, [Share(auction.contra, size, Rule.CROSS, size)]))
    return outcome


def _improve(auction: Auction, instrument: Instrument, lots: list[Lot]) -> Outcome:
    """(E)(1): there is enough at better prices."""
    outcome, sign, left = Outcome(), auction.sign, auction.agency.size
    best_price = lots[0].price
    resting = instrument.best_order(sign, False)
    if resting is not None and not auction.improves(resting, best_price):
        # (G): a cent past the order on its own side, and in any case better than the stop price.
        best_price = sign * min(sign * resting + CENT, sign * auction.stop_price - CENT)
        outcome.resting_price = resting
        customer = instrument.best_order(sign, True)
        if customer is not None and not auction.improves(customer, best_price):
            outcome.text = (
                f"Rule 1081(ii)(G): a trade at {dollars(best_price)} would equal or cross a Public"
                f" Customer's order at {dollars(customer)}"
            )
            return outcome
    for lot in lots:
        price = best_price if auction.improves(lot.price, best_price) else lot.price
        taken = lot.fit(left)
        outcome.trades.append((price, instrument.divide(lot.orders, left)))
        left -= taken
    return outcome


def _cross(auction: Auction, instrument: Instrument) -> Outcome:
    """(E)(2): there is not."""
    outcome, stop_price = Outcome(), auction.stop_price
    rule = f"Rule 1081(ii)(E)(2): the stop price {dollars(stop_price)}"
    for sign in (1, -1):
        customer = instrument.best_order(sign, True)
        if customer is not None and sign * (customer - stop_price) >= 0:
            outcome.text = f"{rule} is no better than a Public Customer's {dollars(customer)}"
            return outcome
    shown = instrument.shown(-auction.sign)
    if shown is not None and auction.improves(shown, stop_price):
        outcome.text = f"{rule} is worse than the PBBO's {dollars(shown)}"
        return outcome
    return whole_cross(auction)
