"""What FBMS remembers for a day, besides its tickets. Each is kept by broker, and then by id."""

from typing import Final

from phlox.engine.journal import Journal
from phlox.engine.messages import (
    Reason,
    Rejected,
    SavedFloor,
    SavedHedgedTrade,
    SavedManualCross,
    SavedSnapshot,
)

# For one broker in one partition.
MOST_SNAPSHOTS: Final = 1_000
MOST_AWAITING_APPROVAL: Final = 1_000
MOST_TIED_HEDGES: Final = 10_000


class Records:
    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self.snapshots: dict[str, dict[str, SavedSnapshot]] = {}
        self.manual: dict[str, dict[str, SavedManualCross]] = {}
        # Those that may still be cancelled.
        self.hedged: dict[str, dict[str, SavedHedgedTrade]] = {}

    def forget_day(self) -> None:
        text = "Options 8, Section 22: the day ended before staff approved it"
        for broker in sorted(self.manual):
            for id in self.manual[broker]:
                self._journal.emit(Rejected(broker, Reason.NOT_APPROVED, text, id))
        self.snapshots, self.manual, self.hedged = {}, {}, {}

    def saved(self) -> SavedFloor | None:
        saved = SavedFloor()
        for broker in sorted(self.snapshots):
            saved.snapshots += self.snapshots[broker].values()
        for broker in sorted(self.manual):
            saved.manual += self.manual[broker].values()
        for broker in sorted(self.hedged):
            saved.hedged += self.hedged[broker].values()
        return saved if saved.snapshots or saved.manual or saved.hedged else None

    def restore(self, saved: SavedFloor) -> None:
        for snapshot in saved.snapshots:
            self.snapshots.setdefault(snapshot.member, {})[snapshot.id] = snapshot
        for manual in saved.manual:
            assert manual.market is not None
            assert manual.cross is not None
            self.manual.setdefault(manual.market.member, {})[manual.cross.id] = manual
        for trade in saved.hedged:
            self.hedged.setdefault(trade.broker, {})[trade.id] = trade
