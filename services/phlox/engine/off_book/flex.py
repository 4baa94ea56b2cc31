"""FLEX options (Options 8, Section 34(c)): a request for quotes, from its call to its end.

phase           when its time is up            the requester accepts   or rejects
RESPONSE        DECISION; to cross, IMPROVEMENT
DECISION        IMPROVEMENT                    BALANCE                 IMPROVEMENT
IMPROVEMENT     LAST_DECISION
LAST_DECISION   BALANCE                        BALANCE                 BALANCE
BALANCE         ENDED

It ends at once if its order is cancelled, or if there is no balance to take.
"""

from typing import Final

from phlox.engine import messages as m
from phlox.engine.book.outcry import OutcryOrder
from phlox.engine.messages import FlexPhase, Reason, Rule
from phlox.engine.off_book.flex_rfq import RULE, Rfq, find_flex_class
from phlox.engine.off_book.outcry import Outcry, fingerprint, is_on_floor
from phlox.engine.reference.listings import Listing
from phlox.engine.reference.members import Account
from phlox.engine.refusal import Refusal, check_count, quoted
from phlox.engine.timers import Timers
from phlox.engine.trading.checks import check_date
from phlox.engine.trading.eligibility import closing_only

MOST_RUNNING: Final = 1_000
_REQUEST: Final = 34
_RESPONSE: Final = 35


class Flex:
    def __init__(self, outcry: Outcry, timers: Timers) -> None:
        self._outcry = outcry
        self._journal = outcry.journal
        self._timers = timers
        # By symbol.
        self._running: dict[str, Rfq] = {}

    def request(self, account: Account, command: m.FlexRequest) -> None:
        outcry, id, symbol = self._outcry, command.id, command.symbol
        mark = fingerprint(_REQUEST, symbol, command.terms, int(command.crosses))
        if not outcry.intake.is_new(account, id, command.trading_date, mark):
            return
        try:
            order = self._order_of(account, id, symbol, command.terms)
            if order.terms.price:
                raise Refusal(Reason.MALFORMED, "a request for quotes has no price")
            if symbol in self._running:
                raise Refusal(Reason.AUCTION_RUNNING, f"quotes in {symbol} are already requested")
            check_count("requests for quotes", len(self._running) + 1, MOST_RUNNING)
        except Refusal as refusal:
            outcry.intake.reject_for_good(account, refusal, id, mark)
            return
        outcry.accept(order, mark)
        rfq = self._running[symbol] = Rfq(order, command.crosses, self._crowd(order))
        order.on_cancel = self._withdraw
        self._begin(rfq, FlexPhase.RESPONSE)

    def respond(self, account: Account, command: m.FlexResponse) -> None:
        outcry, id, symbol = self._outcry, command.id, command.symbol
        mark = fingerprint(_RESPONSE, symbol, command.terms, command.number)
        if not outcry.intake.is_new(account, id, command.trading_date, mark):
            return
        try:
            order = self._order_of(account, id, symbol, command.terms)
            rfq = self._running.get(symbol)
            if rfq is None or command.number not in (0, rfq.request.ref):
                raise Refusal(Reason.NO_AUCTION, f"no such request for quotes in {symbol} runs")
            rfq.check_response(order)
        except Refusal as refusal:
            outcry.intake.reject_for_good(account, refusal, id, mark)
            return
        outcry.accept(order, mark)
        if account.name not in rfq.crowd:
            rfq.crowd.append(account.name)
        if rfq.phase == FlexPhase.BALANCE:
            self._take_best(rfq, order, Rule.FLEX_BALANCE)
            order.cancel(Reason.IMMEDIATE_OR_CANCEL, "the balance is taken")
        else:
            order.improves, order.on_cancel = rfq.phase == FlexPhase.IMPROVEMENT, self._withdraw
            rfq.responses.append(order)
        self._tell_change(rfq)

    def decide(self, account: Account, command: m.FlexDecision) -> m.Done:
        check_date(command.trading_date, self._journal)
        rfq, limit = self._running.get(command.symbol), command.accepts
        if rfq is None or rfq.request is not account.outcry.get(command.id):
            raise Refusal(Reason.NO_AUCTION, f"{quoted(command.id)} is no open request for quotes")
        if rfq.phase not in (FlexPhase.DECISION, FlexPhase.LAST_DECISION):
            raise Refusal(Reason.AUCTION_RUNNING, f"{RULE}(c): the crowd's time is not yet up")
        if limit is None:
            self._move_on(rfq)
            return m.Done(account.name)
        request = rfq.request
        rfq.check_reaches(request.sign, limit)
        self._cross(rfq)
        self._take_best(rfq, request, Rule.FLEX_PRIORITY)
        self._leave_balance(rfq, "the best price had no more")
        return m.Done(account.name)

    def review(self) -> None:
        """After staff have halted a class, or changed a member."""
        for rfq in list(self._running.values()):
            if rfq.request.listing.state == m.TradingState.HALTED:
                self._end(rfq, Reason.HALTED, "a halt ends a request for quotes")
            for order in [rfq.request, *rfq.responses]:
                self._outcry.review(order, False)

    def close(self, classes: set[str]) -> None:
        for rfq in list(self._running.values()):
            if rfq.request.listing.symbol in classes:
                self._end(rfq, Reason.DAY_ENDED, "")

    def saved(self) -> list[m.SavedFlex]:
        return [rfq.saved() for rfq in self._running.values()]

    def restore(self, running: list[m.SavedFlex]) -> None:
        for saved in running:
            assert saved.request is not None
            request = self._outcry.restore(saved.request, saved.phase != FlexPhase.BALANCE)
            rfq = self._running[request.symbol] = Rfq(request, saved.crosses, list(saved.crowd))
            rfq.phase = saved.phase
            rfq.responses = [self._outcry.restore(each, True) for each in saved.responses]
            for order in [request, *rfq.responses]:
                order.on_cancel = self._withdraw
            rfq.told = rfq.market()
            self._start_timer(rfq, m.SavedTimer(saved.deadline_ms, saved.timer))

    def _order_of(
        self, account: Account, id: str, symbol: str, terms: m.OutcryTerms | None
    ) -> OutcryOrder:
        listing = find_flex_class(self._outcry.listings, symbol, self._journal.trading_date)
        order = self._outcry.order_of(account, id, symbol, listing, terms)
        is_opening = order.terms.position == m.Position.OPEN
        if listing.closing_only and is_opening and not order.terms.badge:
            raise closing_only(listing.symbol)
        return order

    def _crowd(self, request: OutcryOrder) -> list[str]:
        accounts = self._outcry.members.accounts.values()
        return [
            account.name
            for account in accounts
            if account is request.account or _attends(account, request.listing)
        ]

    def _cross(self, rfq: Rfq) -> None:
        """The entitlement is "at least" its percentage, so it is rounded up."""
        request = rfq.request
        trade = min(request.size, rfq.best_size(-request.sign))
        due = (trade * rfq.percent + 99) // 100
        for own in rfq.entitled():
            quantity = min(due, own.size)
            if quantity:
                due -= quantity
                for told in self._outcry.trade(own, request, quantity, Rule.FLEX_CROSS, trade):
                    told.percent = rfq.percent

    def _take_best(self, rfq: Rfq, taker: OutcryOrder, rule: int) -> None:
        """What the entitlement has filled is still here, so the best price has not moved."""
        for resting in rfq.in_priority(-taker.sign, self._outcry.members):
            quantity = min(resting.size, taker.size)
            if quantity:
                self._outcry.trade(resting, taker, quantity, rule, taker.size)
        rfq.responses = [each for each in rfq.responses if each.size]

    def _move_on(self, rfq: Rfq) -> None:
        """Its time is up. A requester that says nothing has rejected the BBO."""
        if rfq.phase == FlexPhase.RESPONSE:
            self._begin(rfq, FlexPhase.IMPROVEMENT if rfq.crosses else FlexPhase.DECISION)
        elif rfq.phase == FlexPhase.DECISION:
            self._begin(rfq, FlexPhase.IMPROVEMENT)
        elif rfq.phase == FlexPhase.IMPROVEMENT:
            self._begin(rfq, FlexPhase.LAST_DECISION)
        elif rfq.phase == FlexPhase.LAST_DECISION:
            self._leave_balance(rfq, "the BBO was not accepted")
        else:
            self._end(rfq, Reason.AUCTION_ENDED, "the request for quotes has ended")

    def _leave_balance(self, rfq: Rfq, text: str) -> None:
        rfq.request.on_cancel = None
        rfq.request.cancel(Reason.AUCTION_ENDED, text)
        rfq.drop_behind()
        if rfq.responses:
            self._begin(rfq, FlexPhase.BALANCE)
        else:
            self._end(rfq, Reason.AUCTION_ENDED, "")

    def _begin(self, rfq: Rfq, phase: int) -> None:
        settings = rfq.request.listing.settings
        period_ms = settings.flex_prompt_ms
        if phase == FlexPhase.RESPONSE:
            period_ms = settings.flex_response_ms
        elif phase == FlexPhase.IMPROVEMENT:
            period_ms = settings.flex_improvement_ms
        rfq.stop_timer()
        rfq.phase = phase
        self._start_timer(rfq, self._timers.plan(period_ms))
        self._tell(rfq)

    def _start_timer(self, rfq: Rfq, due: m.SavedTimer) -> None:
        rfq.timer = self._timers.start(due, lambda: self._move_on(rfq))

    def _withdraw(self, order: OutcryOrder) -> None:
        rfq = self._running[order.symbol]
        if order is rfq.request:
            self._end(rfq, Reason.AUCTION_ENDED, "the request for quotes is withdrawn")
        else:
            rfq.responses.remove(order)
            self._tell_change(rfq)

    def _end(self, rfq: Rfq, reason: int, text: str) -> None:
        rfq.stop_timer()
        orders = [rfq.request, *rfq.responses]
        rfq.phase, rfq.responses = FlexPhase.ENDED, []
        del self._running[rfq.request.symbol]
        for order in orders:
            order.on_cancel = None
            order.cancel(reason, text)
        self._tell(rfq)

    def _tell_change(self, rfq: Rfq) -> None:
        if rfq.phase == FlexPhase.BALANCE and not rfq.responses:
            self._end(rfq, Reason.AUCTION_ENDED, "")
        elif rfq.phase != FlexPhase.RESPONSE and rfq.market() != rfq.told:
            self._tell(rfq)

    def _tell(self, rfq: Rfq) -> None:
        request, deadline_ms = rfq.request, 0 if rfq.timer is None else rfq.timer.deadline_ms
        market = rfq.told = rfq.market()
        for member in rfq.crowd:
            told = m.FlexNotice(member, request.symbol, request.ref, rfq.phase, deadline_ms)
            told.quantity, told.crosses = request.terms.quantity, rfq.crosses
            told.bid, told.bid_size, told.ask, told.ask_size = market
            self._journal.emit(told)


def _attends(account: Account, listing: Listing) -> bool:
    for maker in account.makers.values():
        if is_on_floor(maker) and maker.is_appointed(listing.symbol):
            return True
    return account.member.floor_broker
