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

STAFF: Final = "@staff"
MOST_ANSWERS: Final = 20_000


class Engine:
    def __init__(self, parts: Parts | None = None) -> None:
        self.parts = parts = parts or Parts()
        self._from_members: dict[type, Callable[[Account, Any], None]] = {
            m.NewOrder: parts.orders.enter,
            m.CancelOrder: parts.orders.cancel,
            m.ReplaceOrder: parts.orders.replace,
            m.QueryOrder: parts.orders.query,
            m.QuoteBlock: parts.quotes.enter,
            m.PurgeQuotes: parts.quotes.purge,
            m.Reenter: parts.quotes.reenter,
            m.SetThresholds: self._set_thresholds,
        }
        self._from_staff: dict[type, Callable[[Any], m.Done]] = {
            m.SetMember: parts.changes.set_member,
            m.SetClass: parts.changes.set_class,
            m.ListSeries: parts.changes.list_series,
            m.DelistSeries: parts.changes.delist_series,
            m.StartDay: parts.day.start,
            m.OpenAsItStands: parts.day.open_as_it_stands,
            m.PlaceClass: self._place_class,
        }
        self._from_services: dict[type, Callable[[Any], None]] = {
            m.Tick: lambda _: None,
            m.AwayQuotes: self._take_away_quotes,
            m.KeepAwayQuotes: self._keep_away_quotes,
            m.RouteResult: parts.routes.take_result,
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
                self._apply_other(command)
        except Refusal as refusal:
            parts.journal.emit(m.Rejected(command.sender, refusal.reason, refusal.text))
        parts.feeds.publish()
        return parts.journal.drain()

    def _apply_other(self, command: m.Command) -> None:
        kind, sender = type(command), command.sender
        if kind is m.Sync:
            self.parts.journal.emit(m.Done(sender))
        elif kind in self._from_staff and sender == STAFF:
            self._once(command, lambda: self._from_staff[kind](command))
        elif kind in self._from_services and sender.startswith("@") and sender != STAFF:
            self._from_services[kind](command)
        else:
            raise Refusal(m.Reason.NOT_PERMITTED, f"{quoted(sender)} may not send {kind.__name__}")

    def _once(self, command: m.Command, act: Callable[[], m.Done]) -> None:
        """A late repeat must not undo a newer change, so it gets the first answer again."""
        answers = self.parts.answers.get(command.sender, {})
        key = command.request, command.checksum
        answer = answers.get(key) or act()
        self.parts.journal.emit(answer)
        if command.request:
            answers[key] = answer
            self.parts.answers[command.sender] = answers
            if len(answers) > MOST_ANSWERS:
                del answers[next(iter(answers))]

    def _set_thresholds(self, account: Account, command: m.SetThresholds) -> None:
        self._once(command, lambda: self.parts.quotes.set_thresholds(account, command))

    def _place_class(self, command: m.PlaceClass) -> m.Done:
        return m.Done(command.sender, self.parts.register.place(command))

    def _take_away_quotes(self, command: m.AwayQuotes) -> None:
        take_away_quotes(command, self.parts.listings, self.parts.repricing)

    def _keep_away_quotes(self, command: m.KeepAwayQuotes) -> None:
        keep_away_quotes(command, self.parts.listings, self.parts.repricing)


def is_compiled() -> bool:
    return not __file__.endswith(".py")
