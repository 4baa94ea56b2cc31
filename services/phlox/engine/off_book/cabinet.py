"""Accommodation transactions (Options 8, Section 33): closing a worthless position for $1.

Cabinet orders wait outside the book, and have priority among themselves by arrival. An opening
order never waits, so it trades only with what no cabinet order wanted.
"""

from typing import Final

from phlox.engine.book.outcry import OutcryOrder
from phlox.engine.messages import (
    CabinetOrder,
    Capacity,
    Position,
    Reason,
    Rule,
    SavedOutcryOrder,
    TradingState,
)
from phlox.engine.off_book.outcry import Outcry, fingerprint
from phlox.engine.prices import DOLLAR, dollars
from phlox.engine.reference.members import Account
from phlox.engine.refusal import Refusal, check_count
from phlox.engine.trading.eligibility import closing_only

MOST_IN_A_SERIES: Final = 1_000
_RULE: Final = "Options 8, Section 33(a)"
_KIND: Final = 33


class Cabinet:
    def __init__(self, outcry: Outcry) -> None:
        self._outcry = outcry
        # By series, and then by ref.
        self._waiting: dict[str, dict[int, OutcryOrder]] = {}

    def enter(self, account: Account, command: CabinetOrder) -> None:
        outcry, mark = self._outcry, fingerprint(_KIND, command.symbol, command.terms, 0)
        if not outcry.intake.is_new(account, command.id, command.trading_date, mark):
            return
        try:
            order = self._checked(account, command)
        except Refusal as refusal:
            outcry.intake.reject_for_good(account, refusal, command.id, mark)
            return
        outcry.accept(order, mark)
        for resting in list(self._waiting.get(order.symbol, {}).values()):
            if order.size and resting.sign != order.sign and order.allows(resting.terms.price):
                quantity = min(resting.size, order.size)
                outcry.trade(resting, order, quantity, Rule.CABINET, order.size)
                if not resting.size:
                    self._remove(resting)
        if order.terms.position == Position.OPEN:
            text = f"{_RULE}: an opening order is no cabinet order, and does not wait"
            order.cancel(Reason.IMMEDIATE_OR_CANCEL, text)
        elif order.size:
            self._add(order)

    def review(self) -> None:
        """After staff have changed a listing or a member."""
        outcry = self._outcry
        for order in self._orders():
            if order.symbol not in outcry.listings.series:
                order.cancel(Reason.REFERENCE_CHANGED, "the series is delisted")
            else:
                outcry.review(order, True)

    def close(self, classes: set[str]) -> None:
        for order in self._orders():
            if order.listing.symbol in classes:
                order.cancel(Reason.DAY_ENDED)

    def saved(self) -> list[SavedOutcryOrder]:
        return [order.saved() for order in self._orders()]

    def restore(self, orders: list[SavedOutcryOrder]) -> None:
        for saved in orders:
            self._add(self._outcry.restore(saved, True))

    def _checked(self, account: Account, command: CabinetOrder) -> OutcryOrder:
        series = self._outcry.listings.find_series(command.symbol)
        listing, symbol = series.listing, series.symbol
        order = self._outcry.order_of(account, command.id, symbol, listing, command.terms)
        terms, a_dollar = order.terms, DOLLAR // listing.shares_a_contract
        terms.price = terms.price or a_dollar
        if not 0 < terms.price <= a_dollar:
            raise Refusal(
                Reason.INCREMENT,
                f"{_RULE}: {dollars(terms.price)} is not above zero and at most $1 a contract,"
                f" which is {dollars(a_dollar)}",
            )
        if series.state != TradingState.OPEN:
            raise Refusal(Reason.NOT_OPEN, f"{_RULE}: {symbol} is not open for trading")
        if terms.position == Position.OPEN:
            if series.closing_only and terms.capacity != Capacity.MAKER:
                raise closing_only(symbol)
            return order
        if not account.member.floor_broker:
            raise Refusal(
                Reason.NOT_PERMITTED, f"{_RULE}: only Floor Brokers may represent cabinet orders"
            )
        if terms.capacity not in (Capacity.CUSTOMER, Capacity.FIRM, Capacity.MAKER):
            raise Refusal(
                Reason.NOT_PERMITTED,
                f"{_RULE}: a cabinet order is for a Public Customer, a firm or a Market Maker",
            )
        waiting = self._waiting.get(symbol, {}).values()
        count = len([each for each in waiting if each.sign == order.sign])
        check_count("cabinet orders on one side of a series", count + 1, MOST_IN_A_SERIES)
        return order

    def _orders(self) -> list[OutcryOrder]:
        return [order for orders in self._waiting.values() for order in orders.values()]

    def _add(self, order: OutcryOrder) -> None:
        self._waiting.setdefault(order.symbol, {})[order.ref] = order
        order.on_cancel = self._remove

    def _remove(self, order: OutcryOrder) -> None:
        orders = self._waiting[order.symbol]
        del orders[order.ref]
        if not orders:
            del self._waiting[order.symbol]
