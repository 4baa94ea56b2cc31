"""What a response must satisfy (Options 3, Section 13(b)(1); Rule 1081(ii)(A)(5) to (10))."""

from typing import Final

from phlox.engine.auctions.instrument import Instrument
from phlox.engine.book.auction import Auction
from phlox.engine.book.order import Order
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy
from phlox.engine.messages import Reason
from phlox.engine.prices import dollars
from phlox.engine.refusal import Refusal, check_count

MOST_RESPONSES: Final = 1_000


def find_auction(series: Series, number: int) -> Auction | None:
    """None for a COOP or a COLA, whose responses wait in the CBOOK."""
    auction, call = series.auction, series.call if isinstance(series, Strategy) else None
    if call is not None and number in (0, call.number):
        return None
    if auction is None or number not in (0, auction.number):
        which = f"the auction {number} is not" if number else "no auction is"
        raise Refusal(Reason.NO_AUCTION, f"{which} running in {series.symbol}")
    return auction


def check_room_in_call(response: Order, replaced: Order | None) -> None:
    series, account = response.series, response.account
    if isinstance(series, Strategy) and series.call is not None:
        own = [each for each in series.orders() if each.is_response and each.account is account]
        count = len(own) + (replaced is None)
        check_count("responses of a member in an auction", count, MOST_RESPONSES)


def check_side(response: Order, auction: Auction) -> None:
    if response.sign == auction.sign:
        raise Refusal(
            Reason.MALFORMED, f"{_rule(auction, '', '(5)')}: a response is on the other side"
        )


def check_terms(
    response: Order, auction: Auction, instrument: Instrument, replaced: Order | None
) -> None:
    """A fault here rejects a Solicitation's response, and cancels a PIXL Auction's."""
    price, most, flip = response.limit, auction.agency.size, response.flip
    sent = dollars(flip * price)
    own = [
        each
        for each in auction.responses.orders()
        if each.account is response.account and each is not replaced
    ]
    check_count("responses of a member in an auction", len(own) + 1, MOST_RESPONSES)
    size = response.size + sum([each.size for each in own if each.price == price])
    if size > most:
        raise Refusal(
            Reason.SIZE,
            f"{_rule(auction, '(H)', '(8)')}: a member's {size:,} contracts at {sent} are"
            f" more than the auction's {most:,}",
        )
    check_market(response, auction, instrument)
    if auction.is_pixl and auction.improves(auction.stop_price, price):
        # No notice gives the stop price, so this does not either.
        raise Refusal(
            Reason.AUCTION_PRICE,
            f"{_rule(auction, '(I)', '')}: {sent} is worse than the stop price",
        )


def check_market(response: Order, auction: Auction, instrument: Instrument) -> None:
    """In a strategy, a fault here rejects even a PIXL Auction's response."""
    price, flip, rule = response.limit, response.flip, _rule(auction, "(I)", "(9)")
    sent = dollars(flip * price)
    for sign in [response.sign] if auction.is_pixl else [1, -1]:
        best = instrument.protected(sign)
        if best is not None and sign * (best - price) > 0:
            raise Refusal(
                Reason.AUCTION_PRICE,
                f"{rule}: {sent} is outside the best {'bid' if flip * sign > 0 else 'offer'} of"
                f" {dollars(flip * best)}",
            )


def _rule(auction: Auction, of_pixl: str, of_solicitation: str) -> str:
    if auction.is_pixl:
        return f"Options 3, Section 13(b)(1){of_pixl}"
    return f"Rule 1081(ii)(A){of_solicitation}"
