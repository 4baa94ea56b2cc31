"""What every mechanism shares: the time, the rules' version, the running numbers and the events."""

from typing import Final

from phlox.engine.messages import Event, PlanClose

FIRST_RULES: Final = 1


class Journal:
    def __init__(self) -> None:
        self.now_ms = 0
        self.rules = FIRST_RULES
        self.trading_date = 0
        self.planned_close = PlanClose()
        self.events: list[Event] = []
        self.last_ref = 0
        self.last_stamp = 0
        self.last_trade = 0

    def emit(self, event: Event) -> None:
        self.events.append(event)

    def drain(self) -> list[Event]:
        events = self.events
        self.events = []
        return events

    def next_ref(self) -> int:
        self.last_ref += 1
        return self.last_ref

    def next_stamp(self) -> int:
        """A place in time. Many things happen in one millisecond, so priority is a count."""
        self.last_stamp += 1
        return self.last_stamp

    def next_trade(self) -> int:
        self.last_trade += 1
        return self.last_trade
