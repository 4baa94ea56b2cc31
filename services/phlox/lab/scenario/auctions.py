"""Auctions, pieced together from what each party is told: a beginning, an end, and each price."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from phlox.api import reports_pb2 as reports
from phlox.api import terms_pb2 as terms
from phlox.client.words import ENDING, MECHANISM
from phlox.engine.prices import dollars
from phlox.lab.scenario import walk
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.notation import Lot
from phlox.lab.scenario.walk import Auction, Level, Matching, Share


class Auctions:
    """`orders` and `statuses` are the ledger's, by id."""

    def __init__(
        self, names: Names, orders: Mapping[str, reports.Accepted], statuses: Mapping[str, str]
    ) -> None:
        self._names = names
        self._orders = orders
        self._statuses = statuses
        # By the id of either order.
        self.endings: dict[str, str] = {}
        self._by_id: dict[str, Auction] = {}
        # No report tells these two, so the lines that send them do.
        self.matching: dict[str, Matching] = {}
        self.responses: set[str] = set()
        self._improvements: list[Event] = []
        # Of the fills being read: each agency order's shares, and each price by its first trade.
        self._shares: defaultdict[str, list[Share]] = defaultdict(list)
        self._levels: dict[int, Event] = {}

    def improve(
        self, id: str, stop_price: int | None, not_worse_than: int | None, auto_match: bool
    ) -> None:
        """The exchange has taken these terms, and answers with no more than that."""
        auction = self._by_id[id]
        auction.stop_price = stop_price or auction.stop_price
        if auto_match or not_worse_than:
            auction.matching = replace(
                auction.matching, auto_match=auto_match, not_worse_than=not_worse_than
            )
        text = f"{auction.id} is now stopped at {dollars(auction.stop_price)}"
        event = Event("auction-improved", _terms(auction), text, walk.improvement(auction))
        self._improvements.append(event)

    def prepare(self, fills: Iterable[reports.Filled]) -> list[Event]:
        """Takes the fills that are about to be read. Returns the events that no report brings."""
        agencies: dict[int, str] = {}
        contras: dict[int, reports.Filled] = {}
        for fill in fills:
            if fill.liquidity == terms.LIQUIDITY_AGENCY:
                agencies[fill.trade] = self._names.party(fill)
            elif fill.liquidity == terms.LIQUIDITY_CONTRA:
                contras[fill.trade] = fill
        self._shares.clear()
        for trade in sorted(agencies.keys() & contras.keys()):
            fill = contras[trade]
            self._shares[agencies[trade]].append(Share(self._names.party(fill), fill))
        events, self._improvements = self._improvements, []
        return events

    def began(self, report: reports.AuctionBegan) -> Iterator[Event]:
        id, contra = map(self._names.ids.back, (report.agency_id, report.contra_id))
        order, series = self._orders[id], self._names.series(report.symbol)
        auction = self._by_id[id] = self._by_id[contra] = Auction(
            id,
            contra,
            series,
            MECHANISM.word(report.mechanism),
            order.side,
            order.quantity,
            report.stop_price,
            self.matching[id],
        )
        name = "PIXL" if auction.is_pixl else "Solicitation"
        text = f"a {name} Auction begins: {contra} stops {id} at {dollars(report.stop_price)}"
        yield Event("auction-began", _terms(auction), text, walk.beginning(auction))

    def ended(self, report: reports.AuctionEnded) -> Iterator[Event]:
        auction = self._by_id[self._names.ids.back(report.agency_id)]
        auction.stop_price, ending = report.stop_price, ENDING.word(report.ending)
        self.endings[auction.id] = self.endings[auction.contra] = ending
        fields = _terms(auction) | {"ending": ending}
        if report.HasField("resting_price"):
            auction.resting_price = report.resting_price
            fields["resting_price"] = dollars(report.resting_price)
        auction.responses = self._standing_responses(report.symbol)
        shares = self._shares[auction.id]
        if ending != "halt":
            self._find_levels(auction, shares)
        text = f"{auction.id}'s auction ends: {walk.ENDINGS[ending]}"
        yield Event("auction-ended", fields, text, walk.ending(auction, ending, shares))

    def take_level(self, fill: reports.Filled) -> Iterator[Event]:
        """Tells of a price of an auction, before the first of its fills."""
        if fill.trade in self._levels:
            yield self._levels.pop(fill.trade)

    def _standing_responses(self, symbol: str) -> dict[str, Lot]:
        self.responses = {id for id in self.responses if self._statuses.get(id, "open") == "open"}
        orders = {id: self._orders[id] for id in self.responses if id in self._orders}
        return {
            id: Lot(order.quantity, order.price)
            for id, order in sorted(orders.items(), key=lambda each: each[1].ref)
            if order.symbol == symbol
        }

    def _find_levels(self, auction: Auction, shares: list[Share]) -> None:
        left = auction.quantity
        for price, group in groupby(shares, key=lambda share: share.fill.price):
            level = Level(price, left, list(group))
            first = level.shares[0].fill
            if first.rule != terms.RULE_CROSS:
                fields = {"id": auction.id, "instrument": auction.series, "price": dollars(price)}
                counts = {"qty": level.quantity, "left": left - level.quantity}
                text = f"at {dollars(price)}: {level.quantity} of the {left} left"
                why = walk.level(auction, level)
                self._levels[first.trade] = Event("auction-price", fields | counts, text, why)
            left -= level.quantity


def _terms(auction: Auction) -> dict[str, object]:
    fields: dict[str, object] = {"id": auction.id, "contra": auction.contra}
    fields |= {"instrument": auction.series, "mechanism": auction.mechanism}
    return fields | {"stop": dollars(auction.stop_price)}
