"""Auctions, pieced together from what each party is told: a beginning, an end, and each price."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby

from phlox.api import reports_pb2 as reports
from phlox.api import terms_pb2 as terms
from phlox.client.words import ENDING, MECHANISM
from phlox.engine.prices import dollars
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.notation import Lot
from phlox.lab.scenario.why import explain_auctions
from phlox.lab.scenario.why.explain_auctions import Auction, Level, Matching, Share, first_trade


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
        self._matched_with_stock: set[str] = set()

    def improve(
        self, id: str, stop_price: int | None, not_worse_than: int | None, auto_match: bool
    ) -> None:
        """The exchange has taken these terms, and answers with no more than that."""
        auction = self._by_id[id]
        auction.stop_price = auction.stop_price if stop_price is None else stop_price
        if auto_match or not_worse_than is not None:
            auction.matching = replace(
                auction.matching, auto_match=auto_match, not_worse_than=not_worse_than
            )
        text = f"{auction.id} is now stopped at {dollars(auction.stop_price)}"
        event = Event(
            "auction-improved", _terms(auction), text, explain_auctions.improvement(auction)
        )
        self._improvements.append(event)

    def prepare(self, told: Iterable[reports.Report]) -> list[Event]:
        """Takes the reports that are about to be read. Returns the events that none brings."""
        agencies: dict[int, reports.Filled] = {}
        contras: dict[int, reports.Filled] = {}
        self._matched_with_stock.clear()
        for report in told:
            if report.filled.liquidity == terms.LIQUIDITY_AGENCY:
                agencies[first_trade(report.filled)] = report.filled
            elif report.filled.liquidity == terms.LIQUIDITY_CONTRA:
                contras[first_trade(report.filled)] = report.filled
            elif report.HasField("stock_pending"):
                self._matched_with_stock.add(self._names.party(report.stock_pending))
        self._shares.clear()
        for trade, own in sorted(agencies.items()):
            shares = self._shares[self._names.party(own)]
            if own.rule == terms.RULE_LEG_MARKETS:
                shares.append(Share("", own.price, own))
            elif trade in contras:
                shares.append(Share(self._names.party(contras[trade]), own.price, contras[trade]))
        events, self._improvements = self._improvements, []
        return events

    def mechanism_of(self, id: str) -> str:
        """Empty for an order that began no PIXL or Solicitation Auction."""
        return self._by_id[id].mechanism if id in self._by_id else ""

    def began(self, report: reports.AuctionBegan) -> Iterator[Event]:
        id, contra = map(self._names.ids.back, (report.agency_id, report.contra_id))
        order = self._orders[id]
        auction = self._by_id[id] = self._by_id[contra] = Auction(
            id,
            contra,
            self._names.instrument_of(id),
            not self._names.series(report.symbol),
            MECHANISM.word(report.mechanism),
            order.side,
            order.quantity,
            report.stop_price,
            # No line sent the cross of a program under test.
            self.matching.get(id, Matching()),
        )
        name = "PIXL" if auction.is_pixl else "Solicitation"
        text = f"a {name} Auction begins: {contra} stops {id} at {dollars(report.stop_price)}"
        yield Event("auction-began", _terms(auction), text, explain_auctions.beginning(auction))

    def ended(self, report: reports.AuctionEnded) -> Iterator[Event]:
        auction = self._by_id[self._names.ids.back(report.agency_id)]
        auction.stop_price, ending = report.stop_price, ENDING.word(report.ending)
        self.endings[auction.id] = self.endings[auction.contra] = ending
        fields = _terms(auction) | {"ending": ending}
        if report.HasField("resting_price"):
            auction.resting_price = report.resting_price
            fields["resting_price"] = dollars(report.resting_price)
        auction.responses = self._standing_responses(auction.instrument)
        # The leg markets trade last, whatever their price.
        sign = 1 if auction.is_buying else -1
        shares = sorted(self._shares[auction.id], key=lambda share: sign * share.price)
        auction.awaits_stock = auction.id in self._matched_with_stock and not shares
        if ending != "halt":
            self._find_levels(auction, shares)
        text = f"{auction.id}'s auction ends: {explain_auctions.ENDINGS[ending]}"
        yield Event("auction-ended", fields, text, explain_auctions.ending(auction, ending, shares))

    def take_level(self, fill: reports.Filled) -> Iterator[Event]:
        """Tells of a price of an auction, before the first of its fills."""
        if first_trade(fill) in self._levels:
            yield self._levels.pop(first_trade(fill))

    def _standing_responses(self, instrument: str) -> dict[str, Lot]:
        """In the terms of that name."""
        names = self._names
        self.responses = {id for id in self.responses if self._statuses.get(id, "open") == "open"}
        orders = {id: self._orders[id] for id in self.responses if id in self._orders}
        found = {}
        for id, order in sorted(orders.items(), key=lambda each: each[1].ref):
            own = names.instrument_of(id)
            if names.on_feeds(own) == names.on_feeds(instrument):
                flip = names.flip(own) * names.flip(instrument)
                found[id] = Lot(order.quantity, flip * order.price)
        return found

    def _find_levels(self, auction: Auction, shares: list[Share]) -> None:
        left = auction.quantity
        for price, group in groupby(shares, key=lambda share: share.price):
            level = Level(price, left, list(group))
            first = level.shares[0].fill
            if first.rule != terms.RULE_CROSS:
                fields = {"id": auction.id, "instrument": auction.instrument}
                counts = {
                    "price": dollars(price),
                    "qty": level.quantity,
                    "left": left - level.quantity,
                }
                text = f"at {dollars(price)}: {level.quantity} of the {left} left"
                why = explain_auctions.level(auction, level)
                event = Event("auction-price", fields | counts, text, why)
                self._levels[first_trade(first)] = event
            left -= level.quantity


def _terms(auction: Auction) -> dict[str, object]:
    fields: dict[str, object] = {"id": auction.id, "contra": auction.contra}
    fields |= {"instrument": auction.instrument, "mechanism": auction.mechanism}
    return fields | {"stop": dollars(auction.stop_price)}
