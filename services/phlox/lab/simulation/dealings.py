"""The broker-dealer's own record, held against the log."""

from collections import Counter

from phlox.api import terms_pb2 as terms
from phlox.api.log_pb2 import EventRecord, StockSent
from phlox.lab.away import AwayMarkets
from phlox.lab.load.symbols import STOCK, root_of


class Dealings:
    def __init__(self) -> None:
        self._sent: dict[str, StockSent] = {}
        # Shares that members were told of, by member, stock, side and price.
        self._told: Counter[tuple[str, str, int, int]] = Counter()

    def take(self, partition: int, body: EventRecord) -> None:
        for notice in body.notices:
            if notice.HasField("stock_sent"):
                self._sent[f"{partition}-{notice.stock_sent.number}"] = notice.stock_sent
        for each in body.reports:
            for filled in (report.filled for report in each.reports):
                for leg in (leg for leg in filled.legs if leg.symbol == STOCK):
                    key = each.member, root_of(filled.symbol), leg.side, leg.price
                    self._told[key] += leg.quantity

    def against(self, venues: AwayMarkets) -> list[str]:
        violations = [
            f"stock leg {id} never reached the broker-dealer"
            for id in self._sent
            if id not in venues.stock
        ]
        crossed: Counter[tuple[str, str, int, int]] = Counter()
        for id, (request, _, answer) in venues.stock.items():
            if self._sent.get(id) != request.sent:
                violations.append(f"the broker-dealer got a stock leg {id} that no shard sent")
            stock = request.sent.stock.underlying
            for cross in request.sent.crosses if answer.executed else ():
                crossed[cross.buyer, stock, terms.SIDE_BUY, cross.price] += cross.shares
                crossed[cross.seller, stock, terms.SIDE_SELL, cross.price] += cross.shares
        return violations + [
            f"the broker-dealer crossed {crossed[key]} shares of {key[1]} at {key[3]} for {key[0]},"
            f" who was told of {self._told[key]}"
            for key in sorted(crossed | self._told)
            if crossed[key] != self._told[key]
        ]
