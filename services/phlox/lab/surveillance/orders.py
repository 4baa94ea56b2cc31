"""The terms of each open order that its fills do not repeat."""

from dataclasses import dataclass, field, replace
from typing import Any

from phlox.api.snapshot_pb2 import EngineState
from phlox.engine import messages as m
from phlox.engine.reference.members import Members
from phlox.engine.strategy_symbols import canonical, read_legs
from phlox.engine.symbols import STOCK, is_strategy


@dataclass
class Terms:
    capacity: int = m.Capacity.MAKER
    account: str = ""
    # Zero for a quote, and for an order from before the retained log.
    accepted_ms: int = 0
    # Zero for a quote or a Sweep, which has none.
    position: int = 0
    leg_positions: dict[str, int] = field(default_factory=dict)
    # Of a floor ticket: the member that it came from, and that one's number at the clearing house.
    firm: str = ""
    clearing_number: str = ""

    def mark(self, source: Any, symbol: str) -> None:
        """From anything with a position. `symbol` has the legs in the order of theirs."""
        self.position = source.position or m.Position.OPEN
        if positions := getattr(source, "leg_positions", ()):
            legs = [name for _, name in read_legs(symbol) if name != STOCK]
            self.leg_positions = dict(zip(legs, positions, strict=False))

    def record(self, ticket: Any) -> None:
        self.mark(ticket, ticket.symbol)
        self.firm, self.clearing_number = ticket.firm, ticket.clearing_number


class Orders:
    def __init__(self, members: Members, saved: EngineState) -> None:
        self._members = members
        # By member and id, or for someone in the crowd by member and ref.
        self._open: dict[tuple[str, str | int], Terms] = {}
        for part in saved.orders:
            for order in part.open:
                terms = self._open[part.member, order.id] = Terms(order.capacity, order.account)
                if order.HasField("ticket"):
                    terms.record(order.ticket)
                elif not order.sweep:
                    terms.mark(order, book_of(order.symbol))
        flex = (each for rfq in saved.outcry.flex for each in (rfq.request, *rfq.responses))
        for each in (*saved.outcry.cabinet, *flex):
            terms = self._open[each.member, each.id] = Terms(
                each.terms.capacity, each.terms.account
            )
            terms.mark(each.terms, each.symbol)

    def of(self, fill: m.Filled) -> Terms:
        return self._open.get((fill.member, fill.id or fill.ref)) or Terms()

    def is_open(self, member: str, id: str) -> bool:
        return (member, id) in self._open

    def enter(self, command: m.Command | None, events: list[m.Event], now_ms: int) -> None:
        for event in events:
            if isinstance(event, m.Accepted):
                terms = Terms(event.capacity, event.account, now_ms)
                if (source := _source(command, event.id)) is not None:
                    terms.mark(source, event.symbol)
                elif (old := self._open.get((event.member, event.replaces))) is not None:
                    terms = replace(old, accepted_ms=now_ms)
                self._open[event.member, event.id] = terms
            elif isinstance(event, m.TicketRecorded) and event.ticket is not None:
                self._open[event.member, event.ticket.id].record(event.ticket)
            elif isinstance(event, m.CrowdOrder):
                terms = self._open[event.member, event.ref] = Terms(event.capacity)
                terms.mark(event, event.symbol)

    def forget_finished(self, events: list[m.Event]) -> None:
        for event in events:
            if isinstance(event, m.CrowdOrder):
                self._open.pop((event.member, event.ref), None)
            elif isinstance(event, m.Cancelled | m.Filled) and not getattr(event, "leaves", 0):
                # Contracts at an away market may fill after a cancel.
                is_awaited = event.id in self._members.accounts[event.member].open
                if not is_awaited:
                    self._open.pop((event.member, event.id), None)


def book_of(symbol: str) -> str:
    """One name for a strategy, however it is written."""
    return canonical(symbol) if is_strategy(symbol) else symbol


def _source(command: Any, id: str) -> Any:
    """The part of a command that gives an order's position."""
    if isinstance(command, m.Cross):
        return next(each for each in (command.agency, *command.contras) if each and each.id == id)
    source = getattr(command, "terms", command)
    return source if hasattr(source, "position") else None
