"""What a shard's metrics count. It is here to be compiled, since it sees every event."""

from phlox.engine.messages import Accepted, Event, Purged, QuotesAccepted, Rejected, Trade


class Tally:
    def __init__(self) -> None:
        self.commands = 0
        self.malformed = 0
        self.orders = 0
        self.quotes = 0
        self.trades = 0
        self.contracts = 0
        # By reason.
        self.rejections: dict[int, int] = {}
        self.purges: dict[int, int] = {}

    def count(self, event: Event) -> None:
        if isinstance(event, Accepted):
            self.orders += 1
        elif isinstance(event, Trade):
            self.trades += 1
            self.contracts += event.quantity
        elif isinstance(event, QuotesAccepted):
            self.quotes += event.accepted
            for refusal in event.refusals:
                _add_one(self.rejections, refusal.reason)
        elif isinstance(event, Rejected):
            _add_one(self.rejections, event.reason)
        elif isinstance(event, Purged):
            _add_one(self.purges, event.reason)


def _add_one(counts: dict[int, int], reason: int) -> None:
    counts[reason] = counts.get(reason, 0) + 1
