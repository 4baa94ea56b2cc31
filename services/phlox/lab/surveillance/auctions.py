"""Conduct in auctions: Rule 1080(n)(iii) to (v) for PIXL, and Rule 1081(iii) and (iv)."""

from collections import defaultdict
from collections.abc import AsyncIterator, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from phlox.client.words import MECHANISM
from phlox.engine import messages as m
from phlox.engine.prices import dollars
from phlox.engine.strategy_symbols import flip_of
from phlox.engine.symbols import is_strategy
from phlox.lab.surveillance.inquiry import Inquiry
from phlox.lab.surveillance.orders import book_of
from phlox.lab.surveillance.replay import Moment, Replay, Watcher, watch

# The rules do not say how many times make a pattern.
PATTERN_TIMES = 3
OWN_RESPONSE, EARLY_END, OVERSIZED = "own response", "early end", "oversized"
_INTEREST = (m.NewOrder, m.ReplaceOrder, m.Sweep, m.QuoteBlock, m.SendToBook)


class Finding(NamedTuple):
    day: str
    time: str
    member: str
    symbol: str
    mechanism: str
    initiator: str
    agency_id: str
    detail: str


@dataclass
class _Auction:
    began: m.AuctionBegan
    size: int
    # By member and id: the price, in the agency order's terms, and the size.
    responses: dict[str, dict[str, tuple[int, int]]] = field(default_factory=dict)
    # An auction counts once for a conduct and a member.
    found: set[tuple[str, str]] = field(default_factory=set)


class _Conduct(Watcher[tuple[str, Finding]]):
    def __init__(self, replay: Replay) -> None:
        super().__init__(replay)
        self._running: dict[str, _Auction] = {}

    def take(self, moment: Moment) -> Iterator[tuple[str, Finding]]:
        for auction, conduct, member, detail in self._notice(moment):
            if (conduct, member) not in auction.found:
                auction.found.add((conduct, member))
                began = auction.began
                which = began.symbol, MECHANISM.word(began.mechanism), began.member, began.agency_id
                yield conduct, Finding(*moment.when, member, *which, detail)

    def _notice(self, moment: Moment) -> Iterator[tuple[_Auction, str, str, str]]:
        command = moment.command
        for event in moment.events:
            if isinstance(event, m.AuctionBegan) and isinstance(command, m.Cross):
                self._running[book_of(event.symbol)] = _Auction(event, command.quantity)
            elif self._running and isinstance(event, m.Accepted | m.Cancelled | m.AuctionEnded):
                auction = self._running.get(book := book_of(event.symbol))
                if auction is None:
                    continue
                if isinstance(event, m.Accepted):
                    for conduct, detail in _respond(auction, command, event):
                        yield auction, conduct, event.member, detail
                elif isinstance(event, m.Cancelled):
                    auction.responses.get(event.member, {}).pop(event.id, None)
                else:
                    del self._running[book]
                    if event.ending == m.Ending.CROSSED and isinstance(command, _INTEREST):
                        early_ms = auction.began.deadline_ms - moment.time_ms
                        detail = f"{_name(command)} ended it {early_ms} ms early"
                        yield auction, EARLY_END, command.sender, detail


def _respond(
    auction: _Auction, command: m.Command | None, order: m.Accepted
) -> Iterator[tuple[str, str]]:
    standing = auction.responses.setdefault(order.member, {})
    if standing.pop(order.replaces, None) is None and not isinstance(command, m.Respond):
        return
    price, book = order.price, book_of(order.symbol)
    if is_strategy(book):
        price *= flip_of(order.symbol, book) * flip_of(auction.began.symbol, book)
    if order.member == auction.began.member:
        yield OWN_RESPONSE, f"response {order.id}: {order.quantity} at {dollars(price)}"
    standing[order.id] = price, order.quantity
    sizes = [size for its, size in standing.values() if its == price]
    if auction.began.mechanism == m.Mechanism.PIXL and sizes[1:] and sum(sizes) > auction.size:
        offered = f"{len(sizes)} responses at {dollars(price)} come to {sum(sizes)}"
        yield OVERSIZED, f"{offered}, against an order of {auction.size}"


def _name(command: m.Command) -> str:
    if isinstance(command, m.QuoteBlock):
        return "a quote"
    return f"order {getattr(command, 'new_id', '') or getattr(command, 'id', '')}"


async def findings(inquiry: Inquiry, conduct: str, times: int) -> AsyncIterator[Finding]:
    """Every instance, of each member that has so many."""
    held: dict[str, list[Finding]] = defaultdict(list)
    has_pattern: set[str] = set()
    async for found, finding in watch(inquiry, _Conduct):
        if found != conduct:
            continue
        held[finding.member].append(finding)
        if finding.member in has_pattern or len(held[finding.member]) >= times:
            has_pattern.add(finding.member)
            for each in held.pop(finding.member):
                yield each
