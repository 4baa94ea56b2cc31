"""What members were told: as events in the scenario's names, and summed for `expect`."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import Any

from phlox.api import reports_pb2 as reports
from phlox.api import terms_pb2 as terms
from phlox.client.words import PAUSE, REASON, SIDE
from phlox.engine.prices import CENT, dollars
from phlox.lab.scenario.events import NO_CAUSE, Cause, Event
from phlox.lab.scenario.heard.auctions import Auctions
from phlox.lab.scenario.heard.board import Board
from phlox.lab.scenario.heard.fills import RESTING, Fills
from phlox.lab.scenario.heard.flex import FlexNotices
from phlox.lab.scenario.heard.floor import Floor
from phlox.lab.scenario.heard.notices import NOTICES, Notices
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.why import explain, explain_complex
from phlox.lab.scenario.why.reasons import CAUSES, REASONS

# No class has a higher lowest price.
_NICKEL = 5 * CENT


class Ledger:
    """A party is an order's id, or for its quotes a maker's name."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self.statuses: dict[str, str] = {}
        # Of the last thing of each party's that was rejected, cancelled or removed.
        self.causes: dict[str, Cause] = {}
        # Of the last line that was no `expect`.
        self.refusal = NO_CAUSE
        self.elected: set[str] = set()
        # By party, each as `expect` writes it.
        self.routes: defaultdict[str, list[str]] = defaultdict(list)
        self.notices: defaultdict[str, list[str]] = defaultdict(list)
        self.reentries: defaultdict[str, list[str]] = defaultdict(list)
        self.board = Board(names)
        self.auction_notices = Notices(names)
        # Reports do not tell a stop price, so the line that sends one does.
        self.stops: dict[str, int] = {}
        self._orders: dict[str, reports.Accepted] = {}
        self.auctions = Auctions(names, self._orders, self.statuses)
        self.fills = Fills(names, self.auctions)
        self.floor = Floor(names, self.statuses, self.board.ids_by_ref)
        self.flex = FlexNotices(names)
        self._pauses: dict[tuple[str, str], int] = {}
        self._hearer = ""
        self._unread: list[tuple[str, Any]] = []
        self._readers: dict[str, Callable[[Any], Iterator[Event]]] = {
            "accepted": self._accepted,
            "filled": self._filled,
            "stock_pending": self._stock_pending,
            "cancelled": self._cancelled,
            "repriced": self._repriced,
            "order_state": self._order_state,
            "routed": self._routed,
            "returned": self._returned,
            "quotes_accepted": self._quotes_accepted,
            "quote_removed": self._quote_removed,
            "purged": self._purged,
            "reentered": self._reentered,
            "elected": self._elected,
            "clearing_notice": self._clearing_notice,
            "auction_began": self.auctions.began,
            "auction_ended": self.auctions.ended,
            "flex_notice": self.flex.read,
            **self.floor.readers,
        }

    def hear(self, member: str, message: Any) -> None:
        """Takes a member's report, or with no member a message of a feed."""
        self._unread.append((member, message))

    @property
    def unread_count(self) -> int:
        return len(self._unread)

    def has_heard(self, rejection: reports.Rejected) -> bool:
        return any(member and report.rejected == rejection for member, report in self._unread)

    def read(self) -> list[Event]:
        """What was heard since the last call. One partition's numbers give the order."""
        unread, self._unread = self._unread, []
        unread.sort(key=lambda each: each[1].sequence)
        self.floor.prepare(each for each in unread if each[0])
        told = [report for member, report in unread if member]
        self.fills.prepare([report.filled for report in told if report.HasField("filled")])
        events = self.auctions.prepare(told)
        for member, message in unread:
            kind, self._hearer = message.WhichOneof("kind"), member
            if kind in NOTICES:
                events += self.auction_notices.from_feed(message)
            elif kind == "auction_notice":
                self.auction_notices.from_stream(member, message.auction_notice)
            elif not member:
                events += self.board.read(getattr(message, kind))
            elif kind == "rejected":
                events += self.rejected(message.rejected, member)
            elif kind in self._readers:
                events += self._readers[kind](getattr(message, kind))
        return events

    def rejected(self, report: reports.Rejected, sender: str) -> Iterator[Event]:
        id = self._names.ids.back(report.id)
        if id and (id not in self.statuses or id in self.floor.awaiting):
            self.floor.awaiting.discard(id)
            yield self._status(id, "rejected", f"{id} is rejected", report)
        else:
            party = id or self._names.ids.back(report.original_id) or sender
            yield self._setback("refused", party, {}, "the exchange refuses", report)

    def _accepted(self, report: reports.Accepted) -> Iterator[Event]:
        id = self.board.ids_by_ref[report.ref] = self._names.party(report)
        self._orders[id], self.statuses[id] = report, "open"
        text, why = f"{id} is accepted", ""
        if report.replaces:
            original = self._names.ids.back(report.replaces)
            text += f" in place of {original}"
            text += f", which has traded {report.filled}" if report.filled else ""
            if original in self.auctions.responses:
                self.auctions.responses.add(id)
            if original in self.stops and original not in self.elected:
                self.stops.setdefault(id, self.stops[original])
        if id in self.stops:
            why = explain.stop(report.side, self.stops[id])
        yield Event("status", {"id": id, "status": "open"}, text, why)

    def _filled(self, fill: reports.Filled) -> Iterator[Event]:
        party = self._names.party(fill)
        yield from self.fills.read(fill)
        if fill.id and fill.filled >= self._orders[party].quantity:
            self.statuses[party] = "filled"
            text = "" if fill.liquidity in RESTING else f"{party} is filled"
            yield Event("status", {"id": party, "status": "filled"}, text)

    def _stock_pending(self, report: reports.StockPending) -> Iterator[Event]:
        id, strategy = self._names.party(report), self._names.instrument(report)
        price = dollars(report.price)
        fields = {"id": id, "instrument": strategy, "qty": report.quantity, "price": price}
        text = f"{id} is matched for {report.quantity} {strategy} at {price}, and awaits its stock"
        yield Event("stock-pending", fields, text, explain_complex.STOCK_PENDING)

    def _cancelled(self, report: reports.Cancelled) -> Iterator[Event]:
        id = self._names.party(report)
        text = f"{id} is cancelled with {report.quantity} unfilled"
        yield self._status(id, "cancelled", text, report)

    def _repriced(self, report: reports.Repriced) -> Iterator[Event]:
        party, series = self._names.party(report), self._names.series(report.symbol)
        price, shown = (dollars(each) if each else None for each in (report.price, report.shown))
        side = "bid" if report.side == terms.SIDE_BUY else "offer"
        subject = party if report.id else f"{party}'s {side}"
        fields = {"id": party, "instrument": series, "side": SIDE.word(report.side)}
        if report.pause:
            fields["pause"] = PAUSE.word(report.pause)
        text = f"{subject} {'pauses at' if report.pause else 'is re-priced to'} {price or 'market'}"
        text += f", and shows at {shown}" if shown != price else ""
        why = self._why_repriced(report, subject, series)
        yield Event("repriced", fields | {"price": price, "shown": shown}, text, why)

    def _why_repriced(self, report: reports.Repriced, subject: str, series: str) -> str:
        was_paused = self._pauses.pop((subject, series), 0)
        if report.pause:
            self._pauses[subject, series] = report.pause
            return explain.pause(report)
        if not self.board.is_open(series):
            return explain.TRADING_STOPPED
        if report.price == report.shown:
            is_market = bool(report.id) and not self._orders[subject].price
            if is_market and report.side == terms.SIDE_SELL and report.price <= _NICKEL:
                return explain.NO_BID
            if was_paused:
                return explain.PAUSE_ENDED
        return explain.repricing(report)

    def _order_state(self, report: reports.OrderState) -> Iterator[Event]:
        id = self._names.party(report)
        if report.status == terms.STATUS_CANCEL_PENDING:
            is_simple = self._names.series(self._orders[id].symbol)
            where = "at away markets" if is_simple else "that await the broker-dealer"
            text = f"{id} is cancelled here, but {report.away} {where} may still fill"
            why = REASONS[terms.REASON_CONTRACTS_AWAY]
            yield Event("cancel-pending", {"id": id, "away": report.away}, text, why)
        else:
            yield Event("repeat", {"id": id}, f"{id} was sent before, so nothing changes")

    def _routed(self, report: reports.Routed) -> Iterator[Event]:
        id, venue = self._names.party(report), self._names.venues.back(report.venue)
        price = dollars(report.price)
        fields = {"id": id, "venue": venue, "qty": report.quantity, "price": price}
        self.routes[id].append(f"{venue}={report.quantity}@{price}")
        text = f"{id} routes {report.quantity} to {venue} at {price}"
        is_open = self.board.is_open(self._names.series(report.symbol))
        yield Event(
            "routed", fields, text, explain.ROUTED if is_open else explain.ROUTED_AT_OPENING
        )

    def _returned(self, report: reports.Returned) -> Iterator[Event]:
        id, venue = self._names.party(report), self._names.venues.back(report.venue)
        fields = {"id": id, "venue": venue, "qty": report.quantity, "detail": report.text}
        text = f"{venue} returns {report.quantity} of {id} unfilled: {report.text}"
        yield Event("returned", fields, text, explain.RETURNED)

    def _quotes_accepted(self, report: reports.QuotesAccepted) -> Iterator[Event]:
        for refusal in report.refusals:
            yield self._lost_quote("refused", report.badge, refusal, "refused")

    def _quote_removed(self, report: reports.QuoteRemoved) -> Iterator[Event]:
        yield self._lost_quote("quote-removed", report.badge, report, "removed")

    def _purged(self, report: reports.Purged) -> Iterator[Event]:
        if not self._names.classes.knows(report.underlying):
            return
        maker, name = self._quoter(report)
        text = f"{maker}'s quotes in {name} are purged"
        why = explain.OWN_PURGE if report.reason == terms.REASON_REQUESTED else ""
        yield self._setback("purged", maker, {"class": name}, text, report, why)

    def _reentered(self, report: reports.Reentered) -> Iterator[Event]:
        # A maker is assigned in every class, and on a shared exchange some are other people's.
        if not self._names.classes.knows(report.underlying):
            return
        maker, name = self._quoter(report)
        self.reentries[maker].append(name)
        text = f"{maker} may quote in {name}"
        yield Event("reentered", {"id": maker, "class": name}, text, explain.REENTERED)

    def _elected(self, report: reports.Elected) -> Iterator[Event]:
        id = self._names.party(report)
        self.elected.add(id)
        fields = {"id": id, "instrument": self._names.series(report.symbol)}
        order, stop = self._orders[id], self.stops.get(id)
        becomes = f"Limit Order at {dollars(order.price)}" if order.price else "Market Order"
        text = f"{id} is elected, and is now a {becomes}"
        if stop is None:
            # A program under test sent it, and no line.
            yield Event("elected", fields, text)
        else:
            why = explain.election(order.side, stop)
            yield Event("elected", fields | {"stop": dollars(stop)}, text, why)

    def _clearing_notice(self, notice: reports.ClearingNotice) -> Iterator[Event]:
        firm, cleared = self._hearer, self._names.members.back(notice.cleared_member)
        reason = REASON.word(notice.reason)
        self.notices[firm].append(f"{'reentry' if notice.reentered else reason}={cleared}")
        cause = "Kill Switch" if notice.reason == terms.REASON_KILL_SWITCH else "Multi-Trigger"
        news = "may trade again after" if notice.reentered else "is removed by"
        fields = {"id": firm, "member": cleared, "reason": reason, "reentered": notice.reentered}
        text = f"the clearing firm {firm} is told that {cleared} {news} its {cause}"
        yield Event("clearing-notice", fields, text, explain.CLEARING_NOTICE)

    def _status(self, id: str, status: str, text: str, report: Any) -> Event:
        self.statuses[id] = status
        return self._setback("status", id, {"status": status}, text, report)

    def _lost_quote(self, type: str, badge: str, report: Any, verb: str) -> Event:
        maker, series = self._names.members.back(badge), self._names.series(report.symbol)
        text = f"{maker}'s quote in {series} is {verb}"
        return self._setback(type, maker, {"instrument": series}, text, report)

    def _setback(
        self, type: str, party: str, fields: dict[str, str], text: str, report: Any, why: str = ""
    ) -> Event:
        """`report` has a reason and a text. Staff are no party."""
        reason = REASON.word(report.reason)
        detail = self._names.reword(report.text) or CAUSES.get(report.reason, reason)
        self.causes[party] = Cause(reason, detail)
        fields = ({"id": party} if party else {}) | fields | {"reason": reason, "detail": detail}
        return Event(type, fields, f"{text}: {detail}", why or REASONS.get(report.reason, ""))

    def _quoter(self, report: Any) -> tuple[str, str]:
        return self._names.members.back(report.badge), self._names.classes.back(report.underlying)
