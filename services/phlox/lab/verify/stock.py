"""Each stock leg ends once. Its orders fill if the broker-dealer executed it, and only then;
otherwise they are cancelled (Options 3, Section 14(h))."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import StockSent
from phlox.api.reports_pb2 import Report
from phlox.lab.load.symbols import STOCK, has_stock, legs_of
from phlox.lab.verify.events import Event, in_order
from phlox.lab.verify.legs import sign_of
from phlox.lab.verify.log import Log
from phlox.lab.verify.routes import VenueAnswers
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_Key = tuple[str, str]
# An order, its units and net price, and the shares that it buys and their price.
_Part = tuple[_Key, int, int, int, int]


@dataclass(slots=True)
class _Deal:
    name: str
    sequence: int
    # Those that have yet to fill.
    parts: Counter[_Part]
    has_ended: bool = False
    is_executed: bool = False


class StockLegs:
    """An order or a deal from before the retained part of the run is passed over."""

    def __init__(self, run: Run, log: Log, dealer: VenueAnswers, verdict: Verdict) -> None:
        self._run = run
        self._log = log
        self._dealer = dealer
        self._verdict = verdict
        # Each order's side and short-sale mark.
        self._orders: dict[_Key, tuple[int, int]] = {}
        self._cancelled: set[_Key] = set()
        # The reports that await their notice.
        self._pending: list[Event] = []
        self._deals: dict[int, _Deal] = {}
        # The one whose answer is being acted on.
        self._ending: _Deal | None = None

    def check(self, reports: Sequence[tuple[str, Report]]) -> None:
        for event in in_order(self._log, reports, "notices"):
            if event.kind == "stock_sent":
                self._send(event)
            elif event.kind == "stock_ended":
                self._conclude()
                self._end(event.told.number)
            elif event.report is not None:
                if event.report.answer:
                    self._conclude()
                self._take_report(event, event.report)
        settled = self._run.settled.get(self._log.partition)
        for deal in self._deals.values():
            if not deal.has_ended and settled and deal.sequence <= settled.sequence:
                self._verdict.lose("stock", f"{deal.name} never ended")

    def _take_report(self, event: Event, report: Report) -> None:
        told = event.told
        key = event.member, getattr(told, "id", "")
        if event.kind == "accepted" and has_stock(told.symbol):
            self._accept(key, report)
        elif event.kind == "stock_pending" and self._run.partition_of(told.symbol) is not None:
            self._pending.append(event)
        elif key not in self._orders:
            return
        elif event.kind == "filled":
            self._fill(key, event)
        elif event.kind == "cancelled" or report.order_state.status == terms.STATUS_CANCEL_PENDING:
            self._cancelled.add(key)

    def _accept(self, key: _Key, report: Report) -> None:
        told, sent = report.accepted, self._run.sent.get((key[0], report.request))
        if told.replaces:
            if original := self._orders.get((key[0], told.replaces)):
                self._orders[key] = original
        elif sent is not None:
            body = getattr(sent[0], sent[0].WhichOneof("kind") or "")
            parties = [body.agency, *body.contras] if sent[0].HasField("cross") else [body]
            for party in parties:
                if party.id == told.id:
                    self._orders[key] = told.side, party.short_sale

    def _send(self, event: Event) -> None:
        sent: StockSent = event.told
        if sent.stock.underlying not in self._run.classes:
            return
        name = f"stock leg {sent.number} of partition {self._log.partition}"
        if sent.number in self._deals:
            self._verdict.double("stock", f"{name} is sent twice")
            return
        deal = self._deals[sent.number] = _Deal(name, event.sequence, Counter())
        self._verdict.checked["stock legs"] += 1
        pending, self._pending = self._pending, []
        # The oldest retained point lies between two commands, so all its reports are here.
        if len(pending) != 2 * len(sent.crosses):
            self._violate(deal, f"has {len(sent.crosses)} crosses for {len(pending)} reports")
            return
        for index, cross in enumerate(sent.crosses):
            is_tested = sent.stock.restricted and cross.short_sale == terms.SHORT_SALE_SHORT
            if not sent.stock.bid <= cross.price <= sent.stock.ask:
                self._violate(deal, f"is at {cross.price}, outside the stock's market")
            elif is_tested and cross.price == sent.stock.bid:
                self._violate(deal, "sells short at the bid, under the price test")
            for each in pending[2 * index : 2 * index + 2]:
                key, told = (each.member, each.told.id), each.told
                if key not in self._orders:
                    continue
                side, mark = self._orders[key]
                shares = sign_of(side) * told.quantity * legs_of(told.symbol)[STOCK]
                is_party = each.member == (cross.buyer if shares > 0 else cross.seller)
                is_marked = shares > 0 or mark == cross.short_sale
                if not (is_party and is_marked and abs(shares) == cross.shares):
                    self._violate(deal, f"differs from {each.member}'s order {told.id!a}")
                deal.parts[key, told.quantity, told.price, shares, cross.price] += 1

    def _end(self, number: int) -> None:
        deal = self._deals.get(number)
        if deal is None:
            return
        if deal.has_ended:
            self._verdict.double("stock", f"{deal.name} ends twice")
        elif number not in self._dealer.executed:
            self._violate(deal, "ends with no answer from the broker-dealer")
        deal.has_ended, deal.is_executed = True, self._dealer.executed.get(number, False)
        self._ending = deal

    def _fill(self, key: _Key, event: Event) -> None:
        told, deal = event.told, self._ending
        name = f"{event.member}'s {told.id!a} (event {event.sequence})"
        if deal is None or not deal.is_executed:
            self._verdict.violate("stock", f"{name} fills with no executed stock leg")
            return
        legs = [leg for leg in told.legs if leg.symbol == STOCK]
        shares = sum(sign_of(leg.side) * leg.quantity for leg in legs)
        part = key, told.quantity, told.price, shares, legs[0].price if legs else 0
        if deal.parts[part]:
            deal.parts[part] -= 1
        else:
            self._verdict.double("stock", f"{name} has a fill that {deal.name} does not cover")

    def _conclude(self) -> None:
        """All that the last command or timer caused has been seen."""
        for event in self._pending:
            text = f"{event.member} is told of a stock leg of {event.told.id!a}, never sent"
            self._verdict.lose("stock", text)
        self._pending.clear()
        deal, self._ending = self._ending, None
        if deal is None:
            return
        for (member, id), *_ in deal.parts.elements():
            if deal.is_executed:
                self._verdict.lose("stock", f"{deal.name} is executed, and {id!a} has no fill")
            elif (member, id) not in self._cancelled:
                self._violate(deal, f"is refused, and {id!a} is not cancelled")

    def _violate(self, deal: _Deal, text: str) -> None:
        self._verdict.violate("stock", f"{deal.name} {text}")
