"""Whether a floor trade respects the away markets, the book and the crowd (Options 8, Sections 24
and 30). It is held against a recorded market, and nothing is changed."""

from typing import Final

from phlox.engine.book.strategy import Strategy
from phlox.engine.complex.leg_prices import LegMarkets, is_price_tested
from phlox.engine.floor.deal import Deal
from phlox.engine.floor.markets import price_of, size_of
from phlox.engine.messages import Capacity, CrossKind, FloorMarket, Reason, SavedSnapshot
from phlox.engine.prices import better, dollars
from phlox.engine.refusal import Refusal

_COMMENTARY: Final = "Options 8, Section 30, Commentary .02"
_IMPROVES: Final = "Options 8, Section 30(a)(2)"
# From this size a synthetic option order is ahead of the crowd's markets in its option alone.
_LARGE_SYNTHETIC: Final = 100


def check_priority(deal: Deal, market: FloorMarket) -> None:
    """`market` is the series', or for a strategy its CBOOK's."""
    for sign in (1, -1):
        away = price_of(market.away, sign)
        if _is_ahead(deal, sign, away):
            rule = "Options 8, Section 22"
            raise _refusal(deal, rule, "an away market's", sign, away, Reason.TRADE_THROUGH)
    for sign in (1, -1):
        _check_book(deal, market, sign)
    for voice in deal.crowd.voices:
        order = voice.order
        # Section 39, A-3: an All-or-None Order is no part of the crowd's bid or offer.
        if order.all_or_none:
            if not voice.is_late or order.price != deal.price:
                _check_all_or_none(deal, order.sign, order.price, order.size)
            continue
        if _is_ahead(deal, order.sign, order.price):
            raise _refusal(deal, f"{_COMMENTARY}(vii)", "the crowd's", order.sign, order.price)
        if order.sign == deal.original.sign and order.price == deal.price and not voice.is_late:
            if order.capacity == Capacity.CUSTOMER:
                whose = "a Public Customer's"
                raise _refusal(deal, f"{_COMMENTARY}(iii)", whose, order.sign, order.price)
            if _must_improve(deal):
                raise _refusal(deal, _IMPROVES, "the crowd's", order.sign, order.price)
            # Otherwise a firm would have all of the contra tickets, and not its 40%.
            if deal.contras and deal.original.capacity != Capacity.CUSTOMER:
                raise _refusal(deal, f"{_COMMENTARY}(vii)", "the crowd's", order.sign, order.price)


def _check_book(deal: Deal, market: FloorMarket, sign: int) -> None:
    best, is_contra = price_of(market.exchange, sign), sign != deal.original.sign
    if _is_ahead(deal, sign, best):
        if not (is_contra and deal.command.clears_book):
            raise _refusal(deal, f"{_COMMENTARY}(vii)", "the book's", sign, best)
        # A trade that clears the book is of the present, so the book shows what will be left.
        for order in deal.series.ladder(sign).down_to(deal.price) if _must_improve(deal) else []:
            if order.price == deal.price and order.capacity != Capacity.CUSTOMER:
                raise _refusal(deal, _IMPROVES, "the book's", sign, deal.price)
    if best == deal.price:
        customers = size_of(market.customers, sign)
        if customers and (deal.is_package or not is_contra):
            raise _refusal(deal, f"{_COMMENTARY}(iii)", "a Public Customer's", sign, best)
        if customers < size_of(market.exchange, sign) and _must_improve(deal):
            raise _refusal(deal, _IMPROVES, "the book's", sign, best)
    waiting = market.all_or_none
    _check_all_or_none(deal, sign, price_of(waiting, sign), size_of(waiting, sign))


def _check_all_or_none(deal: Deal, sign: int, price: int | None, size: int) -> None:
    """One that the trade could fill is ahead of an All-or-None ticket on its side."""
    if (price == deal.price or _is_ahead(deal, sign, price)) and size <= deal.quantity:
        for ticket in deal.tickets:
            if ticket.all_or_none and ticket.sign == sign:
                rule = "Options 8, Section 39, A-3"
                raise _refusal(deal, rule, "an All-or-None Order's", sign, price)


def leg_prices(deal: Deal, strategy: Strategy, snapshot: SavedSnapshot) -> list[int]:
    """Section 24(e) and (i): no leg is outside its established market, and one is better."""
    legs, markets = strategy.legs, snapshot.markets
    bids = [price_of(markets[i].exchange, 1) or 0 for i in range(len(legs))]
    asks = [price_of(markets[i].exchange, -1) or 0 for i in range(len(legs))]
    contracts = deal.quantity * max([leg.contracts for leg in legs])
    is_large_synthetic = strategy.shares != 0 and contracts >= _LARGE_SYNTHETIC
    # Commentary .02(x), 30(b)(3) and 30(d)(3)(F): a market in one leg breaks up none of these.
    if not (is_large_synthetic or deal.contras or deal.hedge is not None):
        for voice in deal.crowd.leg_voices:
            order, i = voice.order, [leg.series for leg in legs].index(voice.order.series)
            prices = bids if order.sign > 0 else asks
            prices[i] = better(order.sign, prices[i], 0 if order.all_or_none else order.price)
    if strategy.shares:
        bids.append(snapshot.stock_bid)
        asks.append(snapshot.stock_ask)
    established = LegMarkets(strategy, bids, asks)
    for sign in (1, -1):
        customers = [size_of(markets[i].customers, sign * leg.sign) for i, leg in enumerate(legs)]
        if any(customers) or not is_large_synthetic:
            established.customer_signs.append(sign)
    is_tested = any(is_price_tested(each) for each in deal.tickets)
    found = established.prices(deal.price, is_tested)
    if found is None:
        raise Refusal(
            Reason.FLOOR_PRIORITY,
            f"Options 8, Section 24({'e' if strategy.shares else 'i'}): at"
            f" {dollars(deal.original.flip * deal.price)} the legs have no prices that are within"
            " their markets, with one option leg better",
        )
    return found


def _must_improve(deal: Deal) -> bool:
    """Only Commentary .02 lets a broker cross at the established market."""
    return deal.kind in (CrossKind.CROSS, CrossKind.FACILITATION) and not deal.is_eligible


def _is_ahead(deal: Deal, sign: int, price: int | None) -> bool:
    """It is a higher bid (sign 1) or a lower offer than the trade's price."""
    return price is not None and sign * (price - deal.price) > 0


def _refusal(
    deal: Deal,
    rule: str,
    whose: str,
    sign: int,
    price: int | None,
    reason: int = Reason.FLOOR_PRIORITY,
) -> Refusal:
    flip = deal.original.flip
    return Refusal(
        reason,
        f"{rule}: {whose} {'bid' if sign * flip > 0 else 'offer'} of {dollars(flip * (price or 0))}"
        f" is ahead of a trade at {dollars(flip * deal.price)}",
    )
