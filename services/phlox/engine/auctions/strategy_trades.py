"""Trading what an auction or a cross in a strategy has allocated."""

from typing import Final

from phlox.engine.allocation.shares import Share
from phlox.engine.auctions.lots import Outcome
from phlox.engine.auctions.strategy_instrument import leg_prices_in
from phlox.engine.book.auction import Auction
from phlox.engine.complex.leg_prices import is_price_tested
from phlox.engine.complex.legs import Legs, Offer
from phlox.engine.complex.settlement import Settlement
from phlox.engine.complex.trades import Match, Part
from phlox.engine.messages import Liquidity, Reason

_SHORT: Final = "Rule 201 of Regulation SHO: the other order cannot sell the stock short"


class StrategyTrades:
    def __init__(self, legs: Legs, settlement: Settlement) -> None:
        self._legs = legs
        self._settlement = settlement

    def test_initiator(self, auction: Auction) -> None:
        """One that cannot sell short at the stop price leaves its part to the others."""
        contra = auction.contra
        if is_price_tested(contra) and not leg_prices_in(auction, auction.stop_price, True):
            auction.surrender, auction.auto_match, auction.not_worse_than = True, False, None

    def execute(self, auction: Auction, outcome: Outcome, condition: int) -> None:
        """Price by price, as taking the legs changes the markets in which the rest prints."""
        if auction.agency.series.listing.stock.restricted:
            self._drop_shorts(auction, outcome)
        with_stock: list[Match] = []
        for price, shares in outcome.trades:
            matches = [_match(auction, share, price) for share in shares if share.order.id]
            assert all(match.leg_prices for match in matches)
            if self._settlement.is_immediate(auction.agency):
                self._settlement.execute(matches, condition)
            else:
                with_stock += matches
            for share in shares:
                if not share.order.id:
                    offer = Offer(share.order.price, share.order.size, None)
                    offer.entitles = False
                    self._legs.trade(auction.agency, offer, share.quantity, Liquidity.AGENCY)
        self._settlement.execute(with_stock, condition)
        for order in outcome.short_sellers:
            if order.size:
                self._settlement.cancel_short(order)

    def _drop_shorts(self, auction: Auction, outcome: Outcome) -> None:
        """What fails the price test does not trade, and then none of a Solicitation does."""
        kept: list[tuple[int, list[Share]]] = []
        for price, shares in outcome.trades:
            matches = [_match(auction, share, price) for share in shares if share.order.id]
            failed = [match for match in matches if not match.leg_prices]
            dropped = [match.parts[0].share for match in failed]
            kept.append((price, [share for share in shares if share not in dropped]))
            if failed:
                outcome.short_sellers += [match.seller for match in failed]
                outcome.reason, outcome.text = Reason.SHORT_SALE, _SHORT
        is_void = outcome.reason == Reason.SHORT_SALE and not auction.is_pixl
        outcome.trades = [] if is_void else kept


def _match(auction: Auction, share: Share, price: int) -> Match:
    contra = Part(share.order, share, Liquidity.CONTRA)
    match = Match(contra, Part(auction.agency, share, Liquidity.AGENCY), share.quantity, price)
    match.leg_prices = leg_prices_in(auction, price, is_price_tested(match.seller))
    return match
