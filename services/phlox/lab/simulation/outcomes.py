"""The ways that auctions and crosses turn out, which no one enum names."""

from collections.abc import Iterator

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import AuctionBegan, Report

OUTCOMES = (
    "pixl.stop-improved",
    "pixl.price-moved",
    "solicitation.price-moved",
    "solicitation.crossed",
    "solicitation.outbid",
    "solicitation.cancelled",
    "response.filled",
    "response.replaced",
    "response.cancelled",
    "response.late",
)
_CANCELS = {
    terms.REASON_REPLACED: "response.replaced",
    terms.REASON_REQUESTED: "response.cancelled",
}


class Outcomes:
    """The load's ids are unique among all its members."""

    def __init__(self) -> None:
        self.responses: set[str] = set()
        # By the agency order's id.
        self._auctions: dict[str, AuctionBegan] = {}

    def of(self, report: Report) -> Iterator[str]:
        kind = report.WhichOneof("kind") or "done"
        told = getattr(report, kind)
        if kind == "auction_began":
            self._auctions[told.agency_id] = told
        elif kind == "auction_ended":
            began = self._auctions[told.agency_id]
            if told.stop_price != began.stop_price:
                yield "pixl.stop-improved"
            if told.HasField("resting_price"):
                yield f"{'pixl' if _is_pixl(began) else 'solicitation'}.price-moved"
        elif kind in ("filled", "cancelled", "rejected"):
            if told.id in self.responses:
                yield from _of_response(report)
            elif told.id in self._auctions and not _is_pixl(self._auctions[told.id]):
                yield from _of_solicitation(report)


def _of_response(report: Report) -> Iterator[str]:
    if report.HasField("filled"):
        yield "response.filled"
    elif report.cancelled.reason in _CANCELS:
        yield _CANCELS[report.cancelled.reason]
    elif report.rejected.reason == terms.REASON_NO_AUCTION:
        yield "response.late"


def _of_solicitation(report: Report) -> Iterator[str]:
    if report.HasField("cancelled"):
        yield "solicitation.cancelled"
    elif report.HasField("filled"):
        is_crossed = report.filled.rule == terms.RULE_CROSS
        yield "solicitation.crossed" if is_crossed else "solicitation.outbid"


def _is_pixl(began: AuctionBegan) -> bool:
    return began.mechanism == terms.MECHANISM_PIXL
