"""The notices of auctions, as each feed and each member's stream has carried them."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from phlox.api import feeds_pb2 as feeds
from phlox.api.feeds_pb2 import ComplexNotice, PixlNotice, SolicitationNotice
from phlox.api.reports_pb2 import AuctionNotice
from phlox.api.terms_pb2 import SIDE_BUY, SIDE_SELL
from phlox.client.words import COMPLEX_AUCTION, SIDE
from phlox.engine.prices import dollars
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.why import explain_complex

Notice = PixlNotice | SolicitationNotice | ComplexNotice
# Their kinds among the messages of a feed.
NOTICES = ("pixl", "solicitation", "complex_notice")

# A scenario cannot know the number or the time. `write_notice` writes every other field.
_UNWRITTEN = ("symbol", "auction", "start_time_ms")
_FEEDS = {feeds.TopoMessage: "topo", feeds.OrdersMessage: "orders", feeds.DepthMessage: "depth"}
_OTHER_SIDE = {SIDE_BUY: SIDE_SELL, SIDE_SELL: SIDE_BUY}
_WHY = {
    **explain_complex.NOTICES,
    "pixl": "The PIXL Auction Notification, Options 3, Section 13(b)(1)(C), gives the side and"
    " size, and no price. Responses are hidden from everybody.",
    "solicitation": "The Request for Response, Rule 1081(ii)(A)(3), gives the side, size and stop"
    " price. Responses are hidden from everybody.",
}


def write_notice(notice: Notice) -> str:
    mechanism = _mechanism(notice)
    words = [mechanism, SIDE.word(notice.side) or "-", str(notice.size)]
    for field, value in notice.ListFields():
        if field.name in ("price", "stop_price"):
            words.append(f"{price_word(mechanism)}={dollars(value)}")
        elif field.name not in (*_UNWRITTEN, "kind", "side", "size"):
            words.append(f"{field.name}={value}")
    return " ".join(words)


def price_word(mechanism: str) -> str:
    return "price" if mechanism in ("coop", "cola") else "stop"


class Notices:
    def __init__(self, names: Names) -> None:
        self._names = names
        # By whether it is a feed, its name or the member's, and the symbol.
        self._heard: defaultdict[tuple[bool, str, str], list[Notice]] = defaultdict(list)

    def heard(self, is_feed: bool, hearer: str, instrument: str) -> list[Notice]:
        notices = self._heard[is_feed, hearer, self._names.on_feeds(instrument)]
        return [self._in_terms_of(instrument, notice) for notice in notices]

    def from_stream(self, member: str, report: AuctionNotice) -> None:
        for _, notice in report.ListFields():
            self._heard[False, member, notice.symbol].append(notice)

    def from_feed(self, message: Any) -> Iterator[Event]:
        feed, notice = _FEEDS[type(message)], getattr(message, message.WhichOneof("kind"))
        self._heard[True, feed, notice.symbol].append(notice)
        # PHLX Orders has every kind, so the event is told once, from there.
        if feed == "orders" and (name := self._names.from_feeds(notice.symbol)):
            yield _event(name, self._in_terms_of(name, notice))

    def _in_terms_of(self, instrument: str, notice: Notice) -> Notice:
        if not isinstance(notice, ComplexNotice) or self._names.flip(instrument) > 0:
            return notice
        opposite = ComplexNotice()
        opposite.CopyFrom(notice)
        opposite.side = _OTHER_SIDE.get(notice.side, notice.side)
        if notice.HasField("price"):
            opposite.price = -notice.price
        return opposite


def _event(name: str, notice: Notice) -> Event:
    mechanism, side = _mechanism(notice), SIDE.word(notice.side)
    fields = {"instrument": name, "mechanism": mechanism, "side": side or None, "qty": notice.size}
    is_stopped = price_word(mechanism) == "stop"
    text = "the notice goes out" if is_stopped else f"a {mechanism.upper()} begins"
    text += f": {side} {notice.size} {name}" if side else f" in {name}, which has no orders"
    for field, value in notice.ListFields():
        if field.name in ("price", "stop_price"):
            fields[price_word(mechanism)] = dollars(value)
            text += f"{', stopped' if is_stopped else ''} at {dollars(value)}"
    return Event("auction-notice", fields, text, _WHY[mechanism])


def _mechanism(notice: Notice) -> str:
    if isinstance(notice, ComplexNotice):
        return COMPLEX_AUCTION.word(notice.kind)
    return "pixl" if isinstance(notice, PixlNotice) else "solicitation"
