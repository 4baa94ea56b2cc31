"""The notices of auctions, as each feed and each member's stream has carried them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from phlox.api import feeds_pb2 as feeds
from phlox.api.feeds_pb2 import PixlNotice, SolicitationNotice
from phlox.api.reports_pb2 import AuctionNotice
from phlox.client.words import SIDE
from phlox.engine.prices import dollars
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names

Notice = PixlNotice | SolicitationNotice
# Their kinds among the messages of a feed.
NOTICES = ("pixl", "solicitation")

# A scenario cannot know the number or the time. `write_notice` writes every other field.
_UNWRITTEN = ("symbol", "auction", "start_time_ms")
_FEEDS = {feeds.TopoMessage: "topo", feeds.OrdersMessage: "orders", feeds.DepthMessage: "depth"}
_WHY = {
    "pixl": "The PIXL Auction Notification, Options 3, Section 13(b)(1)(C), gives the side and"
    " size, and no price. Responses are hidden from everybody.",
    "solicitation": "The Request for Response, Rule 1081(ii)(A)(3), gives the side, size and stop"
    " price. Responses are hidden from everybody.",
}


def write_notice(notice: Notice) -> str:
    words = [_mechanism(notice), SIDE.word(notice.side), str(notice.size)]
    for field, value in notice.ListFields():
        if field.name not in (*_UNWRITTEN, "side", "size"):
            is_stop = field.name == "stop_price"
            words.append(f"stop={dollars(value)}" if is_stop else f"{field.name}={value}")
    return " ".join(words)


class Notices:
    def __init__(self, names: Names) -> None:
        self._names = names
        # By feed or member, and series.
        self.on_feeds: defaultdict[tuple[str, str], list[Notice]] = defaultdict(list)
        self.to_members: defaultdict[tuple[str, str], list[Notice]] = defaultdict(list)

    def from_stream(self, member: str, report: AuctionNotice) -> None:
        notice = report.pixl if report.HasField("pixl") else report.solicitation
        self.to_members[member, self._names.series(notice.symbol)].append(notice)

    def from_feed(self, message: Any) -> Iterator[Event]:
        feed, notice = _FEEDS[type(message)], getattr(message, message.WhichOneof("kind"))
        series = self._names.series(notice.symbol)
        self.on_feeds[feed, series].append(notice)
        # PHLX Orders has both kinds, so the event is told once, from there.
        if series and feed == "orders":
            mechanism, side = _mechanism(notice), SIDE.word(notice.side)
            fields: dict[str, object] = {"instrument": series, "mechanism": mechanism}
            fields |= {"side": side, "qty": notice.size}
            text = f"the notice goes out: {side} {notice.size} {series}"
            if isinstance(notice, SolicitationNotice):
                fields["stop"] = dollars(notice.stop_price)
                text += f", stopped at {fields['stop']}"
            yield Event("auction-notice", fields, text, _WHY[mechanism])


def _mechanism(notice: Notice) -> str:
    return "pixl" if isinstance(notice, PixlNotice) else "solicitation"
