"""Snapshot (Options 8, Section 28(i)): the market is recorded when a trade is agreed, and for a
short while a provisional execution is validated against that."""

from phlox.engine.book.order import Order
from phlox.engine.book.outcomes import outcome
from phlox.engine.book.series import Series
from phlox.engine.floor.fingerprints import fingerprint
from phlox.engine.floor.markets import check_open, record
from phlox.engine.floor.records import MOST_SNAPSHOTS, Records
from phlox.engine.floor.ticket_terms import check_broker, floor_instrument
from phlox.engine.journal import Journal
from phlox.engine.messages import Reason, SavedSnapshot, SnapshotTaken, Status, TakeSnapshot
from phlox.engine.reference.listings import Listings
from phlox.engine.reference.members import Account
from phlox.engine.refusal import Refusal, check_count, quoted
from phlox.engine.trading.intake import Intake


class Snapshots:
    def __init__(
        self, journal: Journal, listings: Listings, intake: Intake, records: Records
    ) -> None:
        self._journal = journal
        self._listings = listings
        self._intake = intake
        self._records = records

    def take(self, broker: Account, command: TakeSnapshot) -> None:
        id, mark, held = command.id, fingerprint([command.symbol]), self._live(broker)
        taken = outcome(Status.OPEN, 0, mark)
        is_today = command.trading_date in (0, self._journal.trading_date)
        if id in held and broker.outcomes[id] == taken and is_today:
            self._report(held[id], command.symbol)
            return
        if not self._intake.is_new(broker, id, command.trading_date, mark):
            return
        try:
            check_broker(broker)
            series = floor_instrument(self._listings, command.symbol)
            check_open(series)
            check_count("Snapshots in force", len(held) + 1, MOST_SNAPSHOTS)
        except Refusal as refusal:
            self._intake.reject_for_good(broker, refusal, id, mark)
            return
        snapshot = held[id] = self.of_now(broker, series)
        snapshot.id = id
        snapshot.expires_ms = self._journal.now_ms + series.listing.settings.floor_snapshot_ms
        self._records.snapshots[broker.name] = held
        broker.outcomes[id] = taken
        self._report(snapshot, command.symbol)

    def of_now(self, broker: Account, series: Series) -> SavedSnapshot:
        market = record(series, self._listings, self._journal)
        market.member = broker.name
        return market

    def find(self, broker: Account, id: str, tickets: list[Order]) -> SavedSnapshot:
        snapshot = self._live(broker).get(id)
        if snapshot is None:
            raise _refusal(f"the Snapshot {quoted(id)} has expired, is used, or was never taken")
        if snapshot.symbol != tickets[0].series.symbol:
            raise _refusal(f"the Snapshot {quoted(id)} is of {snapshot.symbol}")
        # By 28(e)(1) an order is recorded first, and only then can be executed in the crowd.
        for ticket in tickets:
            if ticket.ref > snapshot.last_ref:
                raise _refusal(f"the Snapshot was taken before {quoted(ticket.id)} was recorded")
        return snapshot

    def use(self, broker: Account, id: str) -> None:
        if id:
            del self._records.snapshots[broker.name][id]

    def _live(self, broker: Account) -> dict[str, SavedSnapshot]:
        held, now_ms = self._records.snapshots.get(broker.name, {}), self._journal.now_ms
        return {id: each for id, each in held.items() if each.expires_ms > now_ms}

    def _report(self, snapshot: SavedSnapshot, symbol: str) -> None:
        report = SnapshotTaken(snapshot.member, snapshot.id, symbol, snapshot.expires_ms)
        report.markets = snapshot.markets
        report.stock_bid, report.stock_ask = snapshot.stock_bid, snapshot.stock_ask
        self._journal.emit(report)


def _refusal(text: str) -> Refusal:
    return Refusal(Reason.SNAPSHOT, f"Options 8, Section 28(i): {text}")
