"""The trading floor's reports: as events, and summed for `expect`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from phlox.api import floor_pb2 as floor
from phlox.api.feeds_pb2 import Top
from phlox.api.reports_pb2 import Report
from phlox.client.words import CROSS_KIND, SIDE
from phlox.engine.prices import dollars
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.notation import Lot, write_market
from phlox.lab.scenario.why import explain_floor

# The parts of a Snapshot as a scenario names them, and their fields.
PARTS = {"away": "away", "exchange": "exchange", "customers": "customers", "aon": "all_or_none"}


class Floor:
    """`statuses` and `ids_by_ref` are the ledger's. A trade is open while it awaits approval."""

    def __init__(self, names: Names, statuses: dict[str, str], ids_by_ref: dict[int, str]) -> None:
        self._names = names
        self._statuses = statuses
        self._ids_by_ref = ids_by_ref
        self.awaiting: set[str] = set()
        # By party, and then by price.
        self.hedges: defaultdict[str, Counter[int]] = defaultdict(Counter)
        self.broken: defaultdict[str, Counter[int]] = defaultdict(Counter)
        # By the Snapshot's id, series and part, as `expect` writes it.
        self.snapshots: dict[tuple[str, str, str], str] = {}
        self.readers: dict[str, Callable[[Any], Iterator[Event]]] = {
            "ticket_recorded": self._recorded,
            "snapshot_taken": self._snapshot,
            "awaits_approval": self._awaits_approval,
            "floor_executed": self._executed,
            "hedge_share": self._hedge_share,
            "fill_broken": self._broken,
        }

    def prepare(self, told: Iterable[tuple[str, Report]]) -> None:
        """Learns who in the crowd has each ref, since their fills have no id."""
        for member, report in told:
            if report.HasField("crowd_order"):
                order = report.crowd_order
                self._names.crowd[order.ref] = member, self._names.ids.back(order.cross_id)

    def _recorded(self, report: floor.TicketRecorded) -> Iterator[Event]:
        ticket = report.ticket
        id, firm = self._names.ids.back(ticket.id), self._names.members.back(ticket.firm)
        fields = {"id": id, "firm": firm, "clearing_number": ticket.clearing_number}
        yield Event("ticket", fields, f"{id} is recorded as a ticket", explain_floor.TICKET)

    def _snapshot(self, report: floor.SnapshotTaken) -> Iterator[Event]:
        id, why = self._names.ids.back(report.id), explain_floor.SNAPSHOT
        self._statuses[id] = "open"
        for market in report.markets:
            series = self._names.from_feeds(market.exchange.symbol)
            parts = parts_of(market)
            self.snapshots |= {(id, series, part): each for part, each in parts.items()}
            text = f"{id} records {series}: {parts['exchange']} here, and {parts['away']} away"
            yield Event("snapshot", {"id": id, "instrument": series, **parts}, text, why)
            why = ""

    def _awaits_approval(self, report: floor.AwaitsApproval) -> Iterator[Event]:
        id = self._names.ids.back(report.id)
        self._statuses[id] = "open"
        self.awaiting.add(id)
        text = f"{id} awaits staff's approval"
        yield Event("status", {"id": id, "status": "open"}, text, explain_floor.APPROVAL)

    def _executed(self, report: floor.FloorExecuted) -> Iterator[Event]:
        id, price = self._names.ids.back(report.id), dollars(report.price)
        self._statuses[id] = "filled"
        self.awaiting.discard(id)
        instrument, kind = self._names.instrument_of(id), CROSS_KIND.word(report.kind)
        fields = {"id": id, "instrument": instrument, "qty": report.quantity, "price": price}
        text = f"{id} is executed on the floor: {report.quantity} {instrument} at {price}"
        why = explain_floor.executed(report)
        yield Event("floor-trade", fields | {"kind": kind or None}, text, why)

    def _hedge_share(self, report: floor.HedgeShare) -> Iterator[Event]:
        party, hedge = self._party(report.ref), report.hedge
        self.hedges[party][hedge.price] += hedge.shares
        price = dollars(hedge.price)
        text = f"{party} has {hedge.shares} shares of the hedge at {price}"
        fields = {"id": party, "qty": hedge.shares, "price": price}
        yield Event("hedge", fields, text, explain_floor.HEDGE)

    def _broken(self, report: floor.FillBroken) -> Iterator[Event]:
        party, price = self._party(report.ref), dollars(report.price)
        self._statuses[self._names.ids.back(report.cross_id)] = "cancelled"
        self.broken[party][report.price] += report.quantity
        fields = {"id": party, "side": SIDE.word(report.side), "qty": report.quantity}
        text = f"{party}'s fill of {report.quantity} at {price} is cancelled"
        yield Event("fill-broken", fields | {"price": price}, text)

    def _party(self, ref: int) -> str:
        return self._names.crowd[ref][0] if ref in self._names.crowd else self._ids_by_ref[ref]


def parts_of(market: floor.FloorMarket) -> dict[str, str]:
    return {part: _write(getattr(market, field)) for part, field in PARTS.items()}


def _write(top: Top) -> str:
    return write_market(Lot(top.bid_size, top.bid), Lot(top.ask_size, top.ask))
