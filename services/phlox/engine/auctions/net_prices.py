"""The net prices at which a member may stop a Complex Order, or cross it at once (Options 3,
Section 13(a)(4) and (f); Rule 1081(i)(C) and (v))."""

from phlox.engine.auctions.stop_prices import check_inside
from phlox.engine.auctions.strategy_instrument import StrategyInstrument
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order
from phlox.engine.book.strategy import strategy_of
from phlox.engine.complex.leg_prices import LegMarkets, leg_markets
from phlox.engine.messages import Reason
from phlox.engine.prices import dollars
from phlox.engine.protections.spreads import acceptable, worth_of
from phlox.engine.refusal import Refusal


def check_stop(auction: Auction) -> None:
    """Section 13(a)(4) and Rule 1081(i)(C): it improves both sides of the CBOOK and the cPBBO.

    The auction keeps the leg markets in which that price is valid.
    """
    for sign in (1, -1):
        _check_side(auction, auction.stop_price, sign)
    _keep_markets(auction, auction.stop_price)


def improve_stop(auction: Auction, stop_price: int) -> None:
    """As in a series, only its own side can stand in the way."""
    _check_side(auction, stop_price, auction.sign)
    strategy = strategy_of(auction.agency)
    if LegMarkets(strategy, auction.leg_bids, auction.leg_asks).prices(stop_price) is None:
        _keep_markets(auction, stop_price)
    else:
        _check_protections(auction.agency, stop_price, -auction.sign)


def check_customer_cross(auction: Auction) -> None:
    """Section 13(f) and Rule 1081(v). The latter must improve on every Complex Order."""
    agency, price, is_pixl = auction.agency, auction.stop_price, auction.is_pixl
    rule, strategy = "Options 3, Section 13(f)" if is_pixl else "Rule 1081(v)", strategy_of(agency)
    instrument = StrategyInstrument(strategy)
    for sign in (1, -1):
        _check(rule, agency, price, sign, instrument.best(sign), True, "the cPBBO's")
        resting = instrument.best_complex(sign, False)
        customer = instrument.best_complex(sign, True)
        _check(rule, agency, price, sign, resting, not is_pixl, "the CBOOK's")
        _check(rule, agency, price, sign, customer, True, "a Public Customer's")
        for order in strategy.ladder(sign).down_to(price):
            if order.all_or_none and order.size <= agency.size:
                raise Refusal(
                    Reason.AUCTION_PRICE,
                    f"{rule}: {agency.size:,} at {dollars(agency.flip * price)} would satisfy an"
                    f" All-or-None Order for {order.size:,}",
                )
    _keep_markets(auction, price)


def _check_side(auction: Auction, price: int, sign: int) -> None:
    agency, is_pixl = auction.agency, auction.is_pixl
    rule = "Options 3, Section 13(a)(4)" if is_pixl else "Rule 1081(i)(C)"
    instrument = StrategyInstrument(strategy_of(agency))
    _check(rule, agency, price, sign, instrument.best(sign), True, "the cPBBO's")
    _check(rule, agency, price, sign, instrument.best_complex(sign, False), True, "the CBOOK's")


def _keep_markets(auction: Auction, price: int) -> None:
    agency, strategy = auction.agency, strategy_of(auction.agency)
    if not strategy.has_firm_legs:
        raise Refusal(Reason.NOT_OPEN, "Options 3, Section 14(c)(ii): a leg's market is not firm")
    for sign in (1, -1):
        _check_protections(agency, price, sign)
    markets = leg_markets(strategy)
    if markets.prices(price) is None:
        raise Refusal(
            Reason.AUCTION_PRICE,
            "Options 3, Section 14(c): no prices within the legs' markets add up to"
            f" {dollars(agency.flip * price)}",
        )
    auction.leg_bids, auction.leg_asks = markets.bids, markets.asks


def _check_protections(agency: Order, price: int, sign: int) -> None:
    """Those of the buyer (sign 1), or of the seller."""
    strategy, own = strategy_of(agency), dollars(agency.flip * price)
    worth = worth_of(strategy)
    if worth is not None and sign * (price - worth.edge(sign)) > 0:
        raise Refusal(
            Reason.STRATEGY_PRICE_PROTECTION,
            f"Options 3, Section 16: this {worth.kind} cannot be worth {own}",
        )
    if sign * (price - acceptable(strategy, sign)) > 0:
        raise Refusal(
            Reason.AUCTION_PRICE,
            f"Options 3, Section 16, Acceptable Complex Execution: {own} is too far through the"
            " cNBBO",
        )


def _check(
    rule: str, agency: Order, price: int, sign: int, other: int | None, strictly: bool, whose: str
) -> None:
    """In the member's own terms."""
    flip = agency.flip
    check_inside(rule, flip * price, flip * sign, other and flip * other, strictly, whose)
