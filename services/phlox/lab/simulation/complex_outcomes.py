"""The ways that Complex Orders turn out, which no one enum names."""

from collections.abc import Iterator

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.log_pb2 import EventRecord, StockSent
from phlox.api.reports_pb2 import Filled
from phlox.lab.load.symbols import canonical, is_strategy
from phlox.lab.verify.events import merged

COMPLEX_OUTCOMES = (
    "complex.zero-price",
    "complex.negative-price",
    "complex.other-signs",
    "complex.three-legs",
    "complex.sweep-filled",
    "legging.shown",
    "legging.filled",
    "coop.traded",
    "coop.sweep-filled",
    "cola.traded",
    "cola.sweep-filled",
    "complex-pixl.traded",
    "complex-solicitation.traded",
    "stock.executed",
    "stock.refused",
    "stock.short",
    "stock.short-exempt",
    "stock.price-test",
)
_AUCTIONS = {
    terms.COMPLEX_AUCTION_COOP: "coop",
    terms.COMPLEX_AUCTION_COLA: "cola",
    terms.COMPLEX_AUCTION_PIXL: "complex-pixl",
    terms.COMPLEX_AUCTION_SOLICITATION: "complex-solicitation",
}
_AUCTIONED = terms.TRADE_CONDITION_COMPLEX_AUCTION
_MARKS = {terms.SHORT_SALE_SHORT: "stock.short", terms.SHORT_SALE_EXEMPT: "stock.short-exempt"}


class ComplexOutcomes:
    """The load's ids are unique among all its members."""

    def __init__(self) -> None:
        self._sweeps: set[str] = set()
        # Each strategy's last auction.
        self._auctions: dict[str, str] = {}

    def of_command(self, command: Command) -> Iterator[str]:
        if command.HasField("sweep"):
            self._sweeps.add(command.sweep.id)
        elif command.HasField("stock_result"):
            yield "stock.executed" if command.stock_result.executed else "stock.refused"

    def of_events(self, body: EventRecord) -> Iterator[str]:
        reports = [(each.member, report) for each in body.reports for report in each.reports]
        auctioned = {each.trade.number for each in body.topo if each.trade.condition == _AUCTIONED}
        for event in merged([*body.orders, *body.notices], reports):
            told = event.told
            if event.kind == "stock_sent":
                yield from _of_stock(told)
            elif event.kind == "order" and told.legging:
                yield "legging.filled" if told.status == terms.STATUS_FILLED else "legging.shown"
            elif event.kind == "complex_notice":
                self._auctions[told.symbol] = _AUCTIONS[told.kind]
            elif event.kind == "filled" and is_strategy(told.symbol):
                yield from self._of_fill(told, told.legs[0].trade in auctioned)

    def _of_fill(self, told: Filled, is_auctioned: bool) -> Iterator[str]:
        symbol, flip = canonical(told.symbol)
        is_sweep = told.id in self._sweeps
        auction = self._auctions.get(symbol) if is_auctioned else None
        for name, is_reached in (
            ("complex.zero-price", told.price == 0),
            ("complex.negative-price", flip * told.price < 0),
            ("complex.other-signs", flip < 0),
            ("complex.three-legs", symbol.count("*") > 2),
            ("complex.sweep-filled", is_sweep and not auction),
            (f"{auction}.traded", auction),
            (f"{auction}.sweep-filled", auction and is_sweep),
        ):
            if is_reached:
                yield name


def _of_stock(sent: StockSent) -> Iterator[str]:
    for cross in sent.crosses:
        if cross.short_sale:
            yield _MARKS[cross.short_sale]
        if cross.short_sale == terms.SHORT_SALE_SHORT and sent.stock.restricted:
            yield "stock.price-test"
