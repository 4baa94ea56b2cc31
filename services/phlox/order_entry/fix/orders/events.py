"""What befalls an order without changing its status. Each is told as a restatement."""

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Report
from phlox.engine.prices import dollars
from phlox.order_entry.fix.orders.answers import word
from phlox.order_entry.fix.orders.fields import Values
from phlox.order_entry.fix.orders.tags import Tag

_REPRICING, _EXCHANGE_OPTION = 3, 4


def event_of(report: Report) -> tuple[list[str], Values]:
    """The ids of the orders, and the tags. No ids, if the report is not such an event."""
    kind = report.WhichOneof("kind") or ""
    details: dict[Tag, str | int | None] = {
        Tag.PhloxEvent: kind.upper(),
        Tag.ExecRestatementReason: _REPRICING if kind == "repriced" else _EXCHANGE_OPTION,
    }
    match kind:
        case "repriced":
            repriced = report.repriced
            ids = [repriced.id]
            details[Tag.PhloxEventPx] = dollars(repriced.price)
            details[Tag.PhloxShownPx] = dollars(repriced.shown)
            details[Tag.PhloxReason] = word(terms.Pause, repriced.pause)
        case "elected":
            ids = [report.elected.id]
        case "routed" | "stock_pending":
            away = report.routed if kind == "routed" else report.stock_pending
            ids = [away.id]
            details[Tag.PhloxEventQty] = away.quantity
            details[Tag.PhloxEventPx] = dollars(away.price)
            details[Tag.LastMkt] = report.routed.venue
        case "returned":
            returned = report.returned
            ids = [returned.id]
            details[Tag.PhloxEventQty] = returned.quantity
            details |= {Tag.LastMkt: returned.venue, Tag.Text: returned.text}
        case "auction_began" | "auction_ended":
            auction = report.auction_began if kind == "auction_began" else report.auction_ended
            ids = [auction.agency_id]
            details[Tag.PhloxAuction] = auction.auction
            details[Tag.PhloxEventPx] = dollars(auction.stop_price)
            details[Tag.PhloxReason] = word(terms.Ending, report.auction_ended.ending)
        case _:
            ids = []
    return ids, details
