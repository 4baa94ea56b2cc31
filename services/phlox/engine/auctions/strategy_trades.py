"""Trading what an auction or a cross in a strategy has allocated."""

from phlox.engine.allocation.shares import Share
from phlox.engine.auctions.lots import Outcome
from phlox.engine.auctions.strategy_instrument import leg_prices_in
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order
from phlox.engine.complex.legs import Legs, Offer
from phlox.engine.complex.settlement import Settlement
from phlox.engine.complex.trades import Match, Part
from phlox.engine.messages import Liquidity, Mechanism


class StrategyTrades:
    def __init__(self, legs: Legs, settlement: Settlement) -> None:
        self._legs = legs
        self._settlement = settlement

    def execute(self, auction: Auction, outcome: Outcome, condition: int) -> None:
        """What has no leg prices does not trade, and then none of a Solicitation does."""
        agency = auction.agency
        matches = [
            _match(auction, share, price)
            for price, shares in outcome.trades
            for share in shares
            if share.order.id
        ]
        failed = [match for match in matches if not match.leg_prices]
        if failed and auction.mechanism == Mechanism.SOLICITATION:
            matches, outcome.trades = [], []
        self._settlement.execute([match for match in matches if match.leg_prices], condition)
        for price, shares in outcome.trades:
            for share in shares:
                if not share.order.id:
                    offer = Offer(price, share.order.size, None)
                    self._legs.trade(agency, offer, share.quantity, Liquidity.AGENCY)
        for match in failed:
            if match.seller.size and leg_prices_in(auction, match.price, match.buyer):
                self._settlement.cancel_short(match.seller)
            outcome.text = "Options 3, Section 14(c): no prices of the legs add up to its price"


def _match(auction: Auction, share: Share, price: int) -> Match:
    contra: Order = share.order
    parts = Part(contra, share, Liquidity.CONTRA), Part(auction.agency, share, Liquidity.AGENCY)
    match = Match(parts[0], parts[1], share.quantity, price)
    match.leg_prices = leg_prices_in(auction, price, match.seller)
    return match
