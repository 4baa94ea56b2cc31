"""Counts of what the exchange has reported to members."""

from dataclasses import dataclass

from phlox.api.reports_pb2 import Purged, Report
from phlox.api.terms_pb2 import REASON_PERCENTAGE_THRESHOLD, REASON_VOLUME_THRESHOLD

_THRESHOLDS = (REASON_PERCENTAGE_THRESHOLD, REASON_VOLUME_THRESHOLD)


@dataclass
class Tally:
    # Accepted, with replacements.
    orders: int = 0
    # Accepted, one for each series in a block.
    quotes: int = 0
    # Sent to an away market.
    routed: int = 0
    # By a threshold.
    purges: int = 0
    last_purge: Purged | None = None

    def take(self, report: Report) -> None:
        match report.WhichOneof("kind"):
            case "accepted":
                self.orders += 1
            case "quotes_accepted":
                self.quotes += report.quotes_accepted.accepted
            case "routed":
                self.routed += 1
            case "purged" if report.purged.reason in _THRESHOLDS:
                self.purges += 1
                self.last_purge = report.purged
