"""How a Solicitation Auction ends (Rule 1081(ii)(E) to (H)). It trades whole or not at all."""

from phlox.engine.allocation.shares import Share
from phlox.engine.auctions.instrument import Instrument
from phlox.engine.auctions.lots import Lot, Outcome, gather, no_better_than
from phlox.engine.book.auction import Auction
from phlox.engine.messages import Rule
from phlox.engine.prices import CENT, capped, dollars


def allocate_solicitation(auction: Auction, instrument: Instrument) -> Outcome:
    sign, size = auction.sign, auction.agency.size
    worst_price = auction.stop_price - sign * CENT
    lots, resting = gather(auction, instrument, worst_price), instrument.best_order(sign, False)
    # In a strategy it may be in a leg.
    customer = instrument.best_order(sign, True)
    if customer is not None and (resting is None or auction.improves(resting, customer)):
        resting = customer
    counted = [Lot(lot.price, [o for o in lot.orders if instrument.is_counted(o)]) for lot in lots]
    needed = _needed(lots, size) if _needed(counted, size) else []
    if not needed or resting is None or auction.improves(resting, needed[0].price):
        return _improve(instrument, needed, size) if needed else _cross(auction, instrument)

    # (G), (H): a cent past the order on its own side, and in any case better than the stop price.
    past = capped(resting + sign * CENT, worst_price, sign)
    valid = instrument.first_valid(auction, past, worst_price)
    price = past if valid is None else valid
    outcome, shown, flip = Outcome(), instrument.shown(-sign), auction.agency.flip
    paragraph = "G" if auction.agency.written is None else "H"
    trade = f"Rule 1081(ii)({paragraph}): a trade at {dollars(flip * price)} would"
    if customer is not None and not auction.improves(customer, price):
        outcome.text = (
            f"{trade} equal or cross a Public Customer's order at {dollars(flip * customer)}"
        )
    elif shown is not None and auction.improves(shown, price):
        outcome.text = f"{trade} be worse than the other side's {dollars(flip * shown)}"
    elif valid is None:
        outcome.text = f"{trade} have no prices for its legs"
    else:
        # An All-or-None Order may fit only in the turn that its own price gave it.
        moved = _needed(no_better_than(auction, lots, price), size)
        for lot in needed:
            lot.price = capped(lot.price, price, -sign)
        outcome = _improve(instrument, moved or needed, size)
    outcome.resting_price = resting
    return outcome


def whole_cross(auction: Auction) -> Outcome:
    outcome, size = Outcome(), auction.agency.size
    outcome.trades.append((auction.stop_price, [Share(auction.contra, size, Rule.CROSS, size)]))
    return outcome


def _needed(lots: list[Lot], contracts: int) -> list[Lot]:
    """The lots that would fill so many contracts, or none if they cannot."""
    needed: list[Lot] = []
    for lot in lots:
        taken = lot.fit(contracts)
        if taken:
            needed.append(lot)
            contracts -= taken
    return [] if contracts else needed


def _improve(instrument: Instrument, lots: list[Lot], contracts: int) -> Outcome:
    """(E)(1) and (3): there is enough at better prices."""
    outcome = Outcome()
    for lot in lots:
        outcome.trades.append((lot.price, instrument.divide(lot.orders, contracts)))
        contracts -= lot.fit(contracts)
    return outcome


def _cross(auction: Auction, instrument: Instrument) -> Outcome:
    """(E)(2) and (4): there is not."""
    outcome, stop_price, flip = Outcome(), auction.stop_price, auction.agency.flip
    paragraph, market = ("2", "PBBO") if auction.agency.written is None else ("4", "cPBBO")
    rule = f"Rule 1081(ii)(E)({paragraph}): the stop price {dollars(flip * stop_price)}"
    for sign in (1, -1):
        customer = instrument.best_order(sign, True)
        if customer is not None and sign * (customer - stop_price) >= 0:
            outcome.text = (
                f"{rule} is no better than a Public Customer's {dollars(flip * customer)}"
            )
            return outcome
    shown = instrument.shown(-auction.sign)
    if shown is not None and auction.improves(shown, stop_price):
        outcome.text = f"{rule} is worse than the {market}'s {dollars(flip * shown)}"
        return outcome
    return whole_cross(auction)
