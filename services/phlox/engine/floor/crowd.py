"""The markets that the crowd gave (Options 8, Sections 2 and 27).

Each side of a response becomes an order with no id, which lasts only while its trade is worked out.
"""

from typing import Final

from phlox.engine.book.order import Order, side_of
from phlox.engine.book.series import Series
from phlox.engine.book.strategy import Strategy, series_in
from phlox.engine.complex.terms import check_leg_sizes, check_net_price, write
from phlox.engine.floor.ticket_terms import check_all_or_none
from phlox.engine.messages import Capacity, CrowdResponse, MakerKind, Position, Reason
from phlox.engine.prices import dollars
from phlox.engine.protections.kill_switch import check_not_killed
from phlox.engine.protections.prices import in_the_money_width
from phlox.engine.reference.members import Maker, Members
from phlox.engine.refusal import Refusal, check_choice, check_count, quoted
from phlox.engine.trading.checks import check_price, check_size
from phlox.engine.trading.eligibility import check_sender

LARGEST_CROWD: Final = 100


class Voice:
    """A bid or an offer in open outcry."""

    def __init__(self, order: Order, response: CrowdResponse) -> None:
        self.order = order
        self.turn = response.turn
        self.is_late = response.late


class Crowd:
    def __init__(self, responses: list[CrowdResponse], original: Order, members: Members) -> None:
        check_count("responses of the crowd", len(responses), LARGEST_CROWD)
        # For the whole order, by turn, and for one leg of it.
        self.voices: list[Voice] = []
        self.leg_voices: list[Voice] = []
        self.makers: list[Maker] = []
        for response in sorted(responses, key=lambda each: each.turn):
            self._hear(response, original, members)
        _check_once_each(self.voices)

    def _hear(self, response: CrowdResponse, original: Order, members: Members) -> None:
        maker = _maker_of(response, members)
        account = members.find_account(response.member) if maker is None else maker.account
        capacity = response.capacity or (0 if maker is None else Capacity.MAKER)
        check_choice("capacity", capacity, Capacity.CUSTOMER, Capacity.LAST)
        check_choice("position", response.position, 0, Position.LAST)
        if (capacity == Capacity.MAKER) != (maker is not None):
            raise Refusal(Reason.MALFORMED, "a badge and the Market Maker capacity go together")
        check_all_or_none(response.all_or_none, capacity)
        series = _leg(original.series, response.leg) if response.leg else original.series
        for sign, price, size in [
            (1, response.bid, response.bid_size),
            (-1, response.ask, response.ask_size),
        ]:
            if size:
                order = Order(account, "", 0, series, side_of(sign), capacity)
                write(order, original.symbol, 0)
                _check_terms(series, price, size)
                order.enter(order.flip * price, size, 0)
                order.maker, order.all_or_none = maker, response.all_or_none
                order.position = response.position or Position.OPEN
                check_sender(order)
                (self.leg_voices if response.leg else self.voices).append(Voice(order, response))
        if response.bid_size and response.ask_size:
            _check_width(response, series, maker)
        if maker is not None:
            self.makers.append(maker)


def _maker_of(response: CrowdResponse, members: Members) -> Maker | None:
    if not response.badge:
        return None
    maker = members.find_maker(response.badge)
    if response.member and response.member != maker.account.name:
        raise Refusal(Reason.MALFORMED, f"{maker.badge} is no badge of {quoted(response.member)}")
    if maker.terms.kind == MakerKind.RSQT:
        raise Refusal(
            Reason.NOT_PERMITTED, f"Options 8, Section 27(c): {maker.badge} is remote, in no crowd"
        )
    check_not_killed(maker.account, True, maker.badge, "")
    return maker


def _check_once_each(voices: list[Voice]) -> None:
    """A Market Maker who stood twice on parity would have two equal parts."""
    places: set[tuple[str, int, int, int, bool]] = set()
    for voice in voices:
        order = voice.order
        place = order.badge, order.side, order.price, voice.turn, voice.is_late
        if order.badge and place in places:
            raise Refusal(Reason.MALFORMED, f"{order.badge} gives one price twice in one turn")
        places.add(place)


def _leg(series: Series, symbol: str) -> Series:
    for each in series_in(series):
        if each.symbol == symbol and each is not series:
            return each
    raise Refusal(Reason.MALFORMED, f"{quoted(symbol)} is no leg of the order")


def _check_terms(series: Series, price: int, size: int) -> None:
    check_size(size, series.listing)
    if isinstance(series, Strategy):
        check_leg_sizes(size, series)
        check_net_price(price)
    else:
        check_price(price, series.listing)


def _check_width(response: CrowdResponse, series: Series, maker: Maker | None) -> None:
    bid, ask, listing = response.bid, response.ask, series.listing
    if bid >= ask:
        raise Refusal(
            Reason.MALFORMED, f"the bid {dollars(bid)} is not below the offer {dollars(ask)}"
        )
    if maker is None or isinstance(series, Strategy) or not maker.is_appointed(listing.symbol):
        return
    underlying = in_the_money_width(series)
    underlying -= underlying % listing.grid.increment_at(bid)
    widest = max(listing.settings.floor_width.amount(bid), underlying)
    if ask - bid > widest:
        raise Refusal(
            Reason.QUOTE_WIDTH,
            f"Options 8, Section 27(c)(1)(A): {maker.badge}'s {dollars(bid)} to {dollars(ask)} is"
            f" wider than {dollars(widest)}",
        )
