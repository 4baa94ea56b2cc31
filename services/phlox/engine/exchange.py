"""One partition of the exchange: a deterministic function from commands to events.

    engine = Engine()
    events = engine.advance(time_ms) + engine.apply(command)

Bad input is a Rejected event. Any exception is a broken invariant, after which the engine must not
be used.
"""

from collections.abc import Callable
from typing import Any, Final

from phlox.engine import messages as m
from phlox.engine.parts import Parts
from phlox.engine.reference.members import Account
from phlox.engine.refusal import Refusal, quoted
from phlox.engine.routing.away_quotes import keep_away_quotes, take_away_quotes
from phlox.engine.rules import adopt

STAFF: Final = "@staff"
MOST_ANSWERS: Final = 20_000


class Engine:
    def __init__(self, parts: Parts | None = None) -> None:
        self.parts = parts = parts or Parts()
        self._from_members: dict[type, Callable[[Account, Any], None]] = {
            m.NewOrder: parts.orders.enter,
            m.Sweep: parts.orders.sweep,
            m.Cross: parts.crosses.enter,
            m.Respond: parts.orders.respond,
            m.CancelOrder: parts.orders.cancel,
            m.ReplaceOrder: parts.orders.replace,
            m.QueryOrder: parts.orders.query,
            m.QuoteBlock: parts.quotes.enter,
            m.PurgeQuotes: parts.quotes.purge,
            m.Reenter: parts.quotes.reenter,
            m.RenewLease: parts.leases.renew,
            m.FloorTicket: parts.tickets.record,
            m.SendToBook: parts.tickets.send_to_book,
            m.FloorCross: parts.crossing.submit,
            m.TakeSnapshot: parts.floor_snapshots.take,
            m.CabinetOrder: parts.cabinet.enter,
            m.FlexRequest: parts.flex.request,
            m.FlexResponse: parts.flex.respond,
        }
        self._once_from_members: dict[type, Callable[[Account, Any], m.Done]] = {
            m.SetThresholds: parts.quotes.set_thresholds,
            m.SetMultiTrigger: parts.multi_trigger.set_threshold,
            m.KillSwitch: parts.kill_switches.throw,
            m.ImproveCross: parts.crosses.improve,
            m.EndLease: parts.leases.end,
            m.CancelFloorTrade: parts.floor_fills.cancel,
            m.FlexDecision: parts.flex.decide,
        }
        self._from_staff: dict[type, Callable[[Any], m.Done]] = {
            m.SetMember: parts.changes.set_member,
            m.SetClass: parts.changes.set_class,
            m.ListSeries: parts.changes.list_series,
            m.DelistSeries: parts.changes.delist_series,
            m.StartDay: parts.day.start,
            m.OpenClass: parts.states.open_class,
            m.OpenAsItStands: parts.states.open_as_it_stands,
            m.Halt: parts.states.halt,
            m.PlanClose: parts.day.plan_close,
            m.Close: parts.day.close,
            m.UnderlyingQuote: parts.officials.take_underlying_quote,
            m.SetClosingOnly: parts.officials.set_closing_only,
            m.ReportTrade: parts.officials.report_trade,
            m.StaffReenter: parts.multi_trigger.reenter,
            m.ReleaseKillSwitch: parts.kill_switches.release,
            m.ReviewFloorTrade: parts.crossing.review,
            m.PlaceClass: self._place_class,
            m.AdoptRules: self._adopt_rules,
        }
        self._from_services: dict[type, Callable[[Any], None]] = {
            m.Tick: lambda _: None,
            m.AwayQuotes: self._take_away_quotes,
            m.KeepAwayQuotes: self._keep_away_quotes,
            m.RouteResult: self._take_route_result,
            m.StockResult: parts.settlement.take_result,
            m.MultiTriggerPurge: parts.multi_trigger.purge,
        }

    @property
    def now_ms(self) -> int:
        return self.parts.journal.now_ms

    def next_deadline_ms(self) -> int | None:
        timer = self.parts.timers.earliest()
        return None if timer is None else timer.deadline_ms

    def advance(self, time_ms: int) -> list[m.Event]:
        """Moves time on, never back. Each timer that is due fires at its own deadline."""
        parts = self.parts
        time_ms = max(time_ms, parts.journal.now_ms)
        while (timer := parts.timers.take_due(time_ms)) is not None:
            parts.journal.now_ms = timer.deadline_ms
            timer.action()
            parts.aftermath.settle()
            parts.feeds.publish()
        parts.journal.now_ms = time_ms
        return parts.journal.drain()

    def apply(self, command: m.Command) -> list[m.Event]:
        """A member's or staff's command always gives its sender a report. The first answers it."""
        parts = self.parts
        try:
            account = parts.members.accounts.get(command.sender)
            handle = self._from_members.get(type(command))
            if account is not None and handle is not None:
                handle(account, command)
            else:
                self._apply_other(account, command)
        except Refusal as refusal:
            parts.journal.emit(m.Rejected(command.sender, refusal.reason, refusal.text))
        parts.aftermath.settle()
        parts.feeds.publish()
        return parts.journal.drain()

    def _apply_other(self, account: Account | None, command: m.Command) -> None:
        kind, sender = type(command), command.sender
        if kind is m.Sync:
            self.parts.journal.emit(m.Done(sender))
        elif kind in self._once_from_members and account is not None:
            # The answer goes before the reports that the command causes.
            answer = self._once(command, lambda: self._once_from_members[kind](account, command))
            self.parts.journal.events.insert(0, answer)
        elif kind in self._from_staff and sender == STAFF:
            self.parts.journal.emit(self._once(command, lambda: self._from_staff[kind](command)))
            if kind in (m.SetMember, m.DelistSeries, m.Halt):
                self.parts.cabinet.review()
                self.parts.flex.review()
        elif kind in self._from_services and sender.startswith("@") and sender != STAFF:
            self._from_services[kind](command)
        else:
            raise Refusal(m.Reason.NOT_PERMITTED, f"{quoted(sender)} may not send {kind.__name__}")

    def _once(self, command: m.Command, act: Callable[[], m.Done]) -> m.Done:
        """A late repeat must not undo a newer change, so it gets the first answer again."""
        answers = self.parts.answers.get(command.sender, {})
        key = command.request, command.checksum
        answer = answers.get(key) or act()
        if command.request:
            answers[key] = answer
            self.parts.answers[command.sender] = answers
            if len(answers) > MOST_ANSWERS:
                del answers[next(iter(answers))]
        return answer

    def _place_class(self, command: m.PlaceClass) -> m.Done:
        return m.Done(command.sender, self.parts.register.place(command))

    def _adopt_rules(self, command: m.AdoptRules) -> m.Done:
        return adopt(self.parts.journal, command)

    def _take_away_quotes(self, command: m.AwayQuotes) -> None:
        take_away_quotes(command, self.parts.listings, self.parts.desk)

    def _keep_away_quotes(self, command: m.KeepAwayQuotes) -> None:
        keep_away_quotes(command, self.parts.listings, self.parts.desk)

    def _take_route_result(self, command: m.RouteResult) -> None:
        self.parts.routes.take_result(command, self.parts.arrival.take_back)


def is_compiled() -> bool:
    return not __file__.endswith(".py")
