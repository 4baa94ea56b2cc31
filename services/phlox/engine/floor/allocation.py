"""Who trades with the original order, and how much (Options 8, Section 30, Commentary .02)."""

from typing import Final

from phlox.engine.allocation.entitlements import lead_percent
from phlox.engine.allocation.shares import Allocation, Share
from phlox.engine.book.order import Order
from phlox.engine.floor.crowd import Voice
from phlox.engine.floor.deal import Deal
from phlox.engine.floor.tickets import terms_of
from phlox.engine.messages import Capacity, CrossKind, Rule

_GUARANTEE_PERCENT: Final = 40


def allocate(deal: Deal, contracts: int, stamp: int) -> list[Share]:
    """Orders that came to the book after `stamp` have no part."""
    allocation, sign = Allocation(contracts), -deal.original.sign
    voices = [
        each
        for each in deal.crowd.voices
        if each.order.sign == sign and each.order.allows(deal.price)
    ]
    firm = [each for each in voices if not each.order.all_or_none]
    established = [each for each in firm if not each.is_late]

    # (iii) Public Customers on the book, and then those represented in the crowd.
    _in_turn(_on_the_book(deal, stamp), allocation, Rule.PUBLIC_CUSTOMER)
    represented = [each.order for each in established]
    represented += [each for each in deal.contras if not each.all_or_none]
    _in_turn(_customers(represented), allocation, Rule.CROWD_CUSTOMER)

    # (iii) and (vi), then (vii): those who established the market.
    lead_cap = _guarantee(deal, allocation, contracts)
    for parity in _by_turn(established):
        lead = _lead_share(deal, parity, allocation, lead_cap)
        _equally([each for each in parity if each is not lead], allocation)
        if lead is not None:
            _equally([lead], allocation)
            lead_cap = 0

    # (viii), and by (vii) only then those who were not in the crowd at the time.
    _in_turn(deal.contras, allocation, Rule.FLOOR_REMAINDER)
    late = [each for each in firm if each.is_late]
    _in_turn(_customers([each.order for each in late]), allocation, Rule.CROWD_CUSTOMER)
    for parity in _by_turn(late):
        _equally(parity, allocation)
    # Section 39, A-3: an All-or-None Order has no standing but among its like.
    _in_turn([each.order for each in voices if each.order.all_or_none], allocation, Rule.CROWD)
    return allocation.finish()


def _on_the_book(deal: Deal, stamp: int) -> list[Order]:
    if deal.is_package:
        return []
    orders = deal.series.facing(deal.original.sign).down_to(deal.price)
    return _customers([each for each in orders if each.price == deal.price and each.stamp <= stamp])


def _customers(orders: list[Order]) -> list[Order]:
    return [each for each in orders if each.capacity == Capacity.CUSTOMER]


def _in_turn(orders: list[Order], allocation: Allocation, rule: int) -> None:
    pool = allocation.left
    for order in orders:
        if not order.all_or_none or order.size - order.allotted <= allocation.left:
            allocation.give(order, order.size, rule, pool)


def _guarantee(deal: Deal, allocation: Allocation, contracts: int) -> int:
    """Gives the firm its 40%. Returns the most that the Lead Market Maker's share may then be."""
    # Section 30(c)(3): the crowd is ahead of a solicited party.
    if deal.kind not in (CrossKind.CROSS, CrossKind.FACILITATION) or not deal.is_eligible:
        return contracts
    pool, firm, chosen = allocation.left, terms_of(deal.original).firm, deal.command.guarantee
    entitlement = pool * _GUARANTEE_PERCENT // 100
    due = entitlement if chosen is None else min(chosen, entitlement)
    for contra in deal.contras:
        most = due - (pool - allocation.left)
        is_entitled = deal.kind == CrossKind.CROSS or terms_of(contra).firm == firm
        if is_entitled and (not contra.all_or_none or contra.size <= most):
            share = allocation.give(contra, most, Rule.FIRM_GUARANTEE, pool)
            share.percent = _GUARANTEE_PERCENT if share.quantity == entitlement else 0
    crossed = pool - allocation.left
    # (vi)(A).
    return 0 if crossed == entitlement else contracts * _GUARANTEE_PERCENT // 100 - crossed


def _by_turn(voices: list[Voice]) -> list[list[Order]]:
    """Each list is on parity."""
    turns: dict[int, list[Order]] = {}
    for voice in voices:
        if voice.order.capacity != Capacity.CUSTOMER:
            turns.setdefault(voice.turn, []).append(voice.order)
    return list(turns.values())


def _lead_share(deal: Deal, parity: list[Order], allocation: Allocation, cap: int) -> Order | None:
    """(vi): at its disseminated price only, and only where that is more than an equal part."""
    listing, pool = deal.series.listing, allocation.left
    lead = listing.lead_market_maker
    if lead is None or len(parity) < 2 or deal.quantity <= listing.settings.small_order_size:
        return None
    # (ii): not in a cross that its own firm originated.
    if deal.contras and lead.account.name == terms_of(deal.original).firm:
        return None
    own = [each for each in parity if each.maker is lead]
    quoter = lead.quoters.get(listing.underlying)
    quote = None if quoter is None else quoter.quotes.get(deal.series.symbol)
    if not own or quote is None:
        return None
    side = quote.bid if own[0].sign > 0 else quote.ask
    percent = lead_percent(len(parity) - 1)
    due = min(pool * percent // 100, cap)
    if not side.resting_size or side.shown != deal.price or due <= _equal_part(parity, pool)[0]:
        return None
    share = allocation.give(own[0], due, Rule.FLOOR_LEAD, pool)
    share.percent = percent if share.quantity == pool * percent // 100 else 0
    return own[0]


def _equally(orders: list[Order], allocation: Allocation) -> None:
    """Each up to its size. What cannot be divided goes one each, in the order that they spoke."""
    pool = allocation.left
    part, odd = _equal_part(orders, pool)
    for order in orders:
        extra = 1 if odd and order.size - order.allotted > part else 0
        odd -= extra
        allocation.give(order, part + extra, Rule.CROWD, pool)


def _equal_part(orders: list[Order], pool: int) -> tuple[int, int]:
    """What each of the larger orders gets once the smaller are filled, and what is left over."""
    left, sizes = pool, sorted([each.size - each.allotted for each in orders])
    for i, size in enumerate(sizes):
        if size > left // (len(sizes) - i):
            return divmod(left, len(sizes) - i)
        left -= size
    return pool, 0
