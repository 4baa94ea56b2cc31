"""One request for FLEX quotes: its terms, its BBO, and who trades at it (Options 8, Section 34)."""

from typing import Final

from phlox.engine.book.outcry import OutcryOrder
from phlox.engine.messages import Capacity, FlexPhase, Product, Reason, SavedFlex, TradingState
from phlox.engine.prices import dollars
from phlox.engine.reference.listings import Listing, Listings
from phlox.engine.reference.members import Members
from phlox.engine.refusal import Refusal, check_count, quoted
from phlox.engine.symbols import date_number, is_flex, parse_symbol
from phlox.engine.timers import Timer
from phlox.engine.trading.checks import check_cents

RULE: Final = "Options 8, Section 34"
LONGEST_TERM_YEARS: Final = 15
MOST_RESPONSES: Final = 500
_EQUITY_PERCENT: Final = 40
_OTHER_PERCENT: Final = 25


def find_flex_class(listings: Listings, symbol: str, today: int) -> Listing:
    """Series are not pre-established, so any terms will do in a class that is trading."""
    if not is_flex(symbol):
        raise Refusal(
            Reason.MALFORMED,
            f"{quoted(symbol)} is no FLEX symbol: 1 for American or 2 for European, and then an"
            " OSI symbol",
        )
    try:
        contract = parse_symbol(symbol[1:])
    except ValueError as error:
        raise Refusal(Reason.MALFORMED, str(error)) from None
    listing, expiry = listings.find_class(contract.root), contract.expiry
    if not today <= date_number(expiry) <= today + 10_000 * LONGEST_TERM_YEARS:
        raise Refusal(
            Reason.MALFORMED,
            f"{RULE}: the expiry {expiry} is not from today to {LONGEST_TERM_YEARS} years on",
        )
    if listing.state not in (TradingState.OPENING, TradingState.OPEN):
        raise Refusal(Reason.NOT_OPEN, f"{RULE}: {listing.symbol} is not open for trading")
    return listing


class Rfq:
    def __init__(self, request: OutcryOrder, crosses: bool, crowd: list[str]) -> None:
        self.request = request
        self.crosses = crosses
        # The members that hear of it.
        self.crowd = crowd
        self.phase: int = FlexPhase.RESPONSE
        self.timer: Timer | None = None
        # Those that are open, by time.
        self.responses: list[OutcryOrder] = []
        # The BBO that the crowd last heard.
        self.told = (0, 0, 0, 0)

    def best(self, sign: int) -> list[OutcryOrder]:
        """The best bids or the best offers, by time."""
        side = [each for each in self.responses if each.sign == sign]
        reach = max([sign * each.terms.price for each in side]) if side else 0
        return [each for each in side if sign * each.terms.price == reach]

    def best_price(self, sign: int) -> int:
        best = self.best(sign)
        return best[0].terms.price if best else 0

    def best_size(self, sign: int) -> int:
        return sum([each.size for each in self.best(sign)])

    def in_priority(self, sign: int, members: Members) -> list[OutcryOrder]:
        """At the best price, assigned Market Makers come first. Then it is by time."""
        assigned: list[OutcryOrder] = []
        others: list[OutcryOrder] = []
        for each in self.best(sign):
            maker = members.makers.get(each.terms.badge)
            is_assigned = maker is not None and maker.is_appointed(each.listing.symbol)
            (assigned if is_assigned else others).append(each)
        return assigned + others

    def entitled(self) -> list[OutcryOrder]:
        """Paragraph (c)(5): the responses by which a requester that said it would cross matched or
        improved the BBO in the interval, for a Public Customer's order or its firm's own."""
        request = self.request
        if not self.crosses or request.terms.capacity not in (Capacity.CUSTOMER, Capacity.FIRM):
            return []
        best = self.best(-request.sign)
        return [each for each in best if each.improves and each.account is request.account]

    @property
    def percent(self) -> int:
        is_equity = self.request.listing.terms.product in (Product.EQUITY, Product.ETF)
        return _EQUITY_PERCENT if is_equity else _OTHER_PERCENT

    def market(self) -> tuple[int, int, int, int]:
        return self.best_price(1), self.best_size(1), self.best_price(-1), self.best_size(-1)

    def drop_behind(self) -> None:
        """Only the BBO on which the requester decided can leave a balance."""
        responses, bid, ask = self.responses, self.told[0], self.told[2]
        self.responses = []
        for each in responses:
            if each.terms.price == (bid if each.sign > 0 else ask):
                self.responses.append(each)
            else:
                each.on_cancel = None
                each.cancel(Reason.AUCTION_ENDED, "it is behind the BBO")

    def check_response(self, order: OutcryOrder) -> None:
        price = order.terms.price
        check_cents(price, RULE)
        if self.phase == FlexPhase.BALANCE:
            if order.account is self.request.account:
                raise Refusal(Reason.NOT_PERMITTED, f"{RULE}(c): the balance is for other members")
            self.check_reaches(order.sign, price)
            return
        if self.phase not in (FlexPhase.RESPONSE, FlexPhase.IMPROVEMENT):
            raise Refusal(Reason.TOO_LATE, f"{RULE}(c): the BBO is set, and awaits the requester")
        best = self.best_price(order.sign)
        if self.phase == FlexPhase.IMPROVEMENT and best and not order.allows(best):
            raise Refusal(
                Reason.AUCTION_PRICE,
                f"{RULE}(c)(5): {dollars(price)} neither matches nor improves {dollars(best)}",
            )
        check_count("responses to a request", len(self.responses) + 1, MOST_RESPONSES)

    def check_reaches(self, sign: int, limit: int) -> None:
        best, name = self.best_price(-sign), "offer" if sign > 0 else "bid"
        if not best:
            raise Refusal(Reason.AUCTION_PRICE, f"{RULE}(c): there is no {name}")
        if sign * (limit - best) < 0:
            raise Refusal(
                Reason.AUCTION_PRICE,
                f"{RULE}(c): the best {name} is {dollars(best)}, beyond {dollars(limit)}",
            )

    def stop_timer(self) -> None:
        if self.timer is not None:
            self.timer.cancelled = True
        self.timer = None

    def saved(self) -> SavedFlex:
        assert self.timer is not None
        saved = SavedFlex(self.request.saved(), self.crosses, self.phase, self.timer.deadline_ms)
        saved.timer, saved.crowd = self.timer.number, list(self.crowd)
        saved.responses = [each.saved() for each in self.responses]
        return saved
