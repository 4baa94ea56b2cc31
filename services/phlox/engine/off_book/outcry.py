"""What cabinet and FLEX orders share: how they are taken in, how they trade, and what ends them."""

from typing import Final

from phlox.engine import messages as m
from phlox.engine.book.outcomes import mix, mix_text, outcome
from phlox.engine.book.outcry import OutcryOrder
from phlox.engine.journal import Journal
from phlox.engine.messages import Capacity, MakerKind, OutcryTerms, Position, Reason, Side
from phlox.engine.protections.kill_switch import check_not_killed
from phlox.engine.reference.listings import Listing, Listings
from phlox.engine.reference.members import Account, Maker, Members
from phlox.engine.refusal import Refusal, check_choice, check_count
from phlox.engine.symbols import root_of
from phlox.engine.trading.checks import check_size
from phlox.engine.trading.eligibility import check_member
from phlox.engine.trading.intake import Intake

MOST_OPEN: Final = 10_000


def fingerprint(kind: int, symbol: str, given: OutcryTerms | None, mark: int) -> int:
    terms = given or OutcryTerms()
    value = mix_text(mix_text(mix_text(kind, symbol), terms.mnemonic), terms.badge)
    value = mix_text(value, terms.account)
    for term in (terms.side, terms.quantity, terms.price, terms.capacity, terms.position, mark):
        value = mix(value, term)
    return value


def is_on_floor(maker: Maker) -> bool:
    return maker.terms.kind != MakerKind.RSQT


class Outcry:
    def __init__(
        self, journal: Journal, members: Members, listings: Listings, intake: Intake
    ) -> None:
        self.journal = journal
        self.members = members
        self.listings = listings
        self.intake = intake

    def order_of(
        self, account: Account, id: str, symbol: str, listing: Listing, given: OutcryTerms | None
    ) -> OutcryOrder:
        """Checks the sender and all terms but the price. Changes nothing."""
        terms = given or OutcryTerms()
        check_choice("side", terms.side, Side.BUY, Side.LAST)
        check_choice("capacity", terms.capacity, Capacity.CUSTOMER, Capacity.LAST)
        check_choice("position", terms.position, 0, Position.LAST)
        check_size(terms.quantity, listing)
        check_member(account, terms.capacity, terms.mnemonic, terms.account)
        mnemonic, badge = terms.mnemonic, self._badge(account, terms)
        check_not_killed(account, False, badge, mnemonic)
        check_count("cabinet and FLEX orders", len(account.outcry) + 1, MOST_OPEN)
        position = terms.position or Position.OPEN
        whole = OutcryTerms(
            terms.side,
            terms.quantity,
            terms.price,
            terms.capacity,
            position,
            mnemonic,
            badge,
            terms.account,
        )
        return OutcryOrder(self.journal, account, id, symbol, listing, whole)

    def accept(self, order: OutcryOrder, fingerprint: int) -> None:
        account, terms = order.account, order.terms
        order.ref = self.journal.next_ref()
        account.outcry[order.id] = order
        account.outcomes[order.id] = outcome(m.Status.OPEN, 0, fingerprint)
        told = m.Accepted(account.name, order.id, order.symbol, terms.side, terms.quantity)
        told.price, told.market = terms.price, not terms.price
        told.capacity, told.ref, told.account = terms.capacity, order.ref, terms.account
        self.journal.emit(told)

    def trade(
        self, resting: OutcryOrder, taker: OutcryOrder, quantity: int, rule: int, pool: int
    ) -> list[m.Filled]:
        """At the resting order's price. It is no last sale of a book, and so elects no stop."""
        number, price = self.journal.next_trade(), resting.terms.price
        fills: list[m.Filled] = []
        for order in (resting, taker):
            order.fill(quantity)
            told = m.Filled(order.account.name, order.id, order.symbol, order.terms.side, quantity)
            told.price, told.leaves, told.filled = price, order.size, order.filled
            told.liquidity = m.Liquidity.ADDED if order is resting else m.Liquidity.REMOVED
            told.trade, told.rule, told.pool = number, rule, pool
            told.badge, told.ref = order.terms.badge, order.ref
            self.journal.emit(told)
            fills.append(told)
        condition = m.TradeCondition.CABINET if rule == m.Rule.CABINET else m.TradeCondition.FLEX
        self.journal.emit(m.Trade(taker.symbol, number, price, quantity, condition))
        return fills

    def review(self, order: OutcryOrder, needs_broker: bool) -> None:
        """Cancels it if its member may no longer speak for it."""
        account, maker = order.account, self.members.makers.get(order.terms.badge)
        is_own = maker is not None and maker.account is account and is_on_floor(maker)
        if account.member.suspended or (maker is not None and maker.account.member.suspended):
            order.cancel(Reason.REFERENCE_CHANGED, "the member is suspended")
        elif not account.member.floor_broker and (needs_broker or not is_own):
            order.cancel(Reason.REFERENCE_CHANGED, "the member may no longer act as a Floor Broker")

    def restore(self, saved: m.SavedOutcryOrder, is_open: bool) -> OutcryOrder:
        account, terms = self.members.accounts[saved.member], saved.terms
        assert terms is not None
        listing = self.listings.classes[root_of(saved.symbol)]
        order = OutcryOrder(self.journal, account, saved.id, saved.symbol, listing, terms)
        order.ref, order.filled, order.improves = saved.ref, saved.filled, saved.improves
        order.size = terms.quantity - saved.filled if is_open else 0
        if is_open:
            account.outcry[order.id] = order
        return order

    def _badge(self, account: Account, terms: OutcryTerms) -> str:
        """A Floor Broker speaks for anyone, and another member as a Market Maker on the floor."""
        is_broker = account.member.floor_broker
        if terms.capacity == Capacity.MAKER:
            maker = self.members.makers.get(terms.badge) if is_broker else None
            if maker is None or maker.retired:
                maker = account.maker(terms.badge)
            maker.account.check_active()
            if is_broker or is_on_floor(maker):
                return maker.badge
        elif terms.badge:
            raise Refusal(Reason.MALFORMED, "a badge goes only with the Market Maker capacity")
        elif is_broker:
            return ""
        raise Refusal(
            Reason.NOT_PERMITTED,
            f"Options 8: {account.name} is neither a Floor Broker nor here a Market Maker on the"
            " floor",
        )
