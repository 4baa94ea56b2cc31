"""The complex flow: trades from the members' reports, and the books from PHLX Orders."""

from collections import deque
from contextlib import aclosing
from typing import NamedTuple

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import OrdersMessage
from phlox.api.reports_pb2 import Filled, Report
from phlox.client import MarketData, Orders, canonical_form, legs_of
from phlox.client.words import SIDE
from phlox.engine.prices import dollars
from phlox.engine.symbols import STOCK, is_strategy, parse_symbol
from phlox.runtime.tasks import Signal

MOST_TRADES_KEPT = 100


class SpreadTrade(NamedTuple):
    symbol: str
    side: str
    size: int
    price: int
    how: str


class ComplexFlow:
    def __init__(self) -> None:
        self.orders = 0
        self.trades = 0
        self.stock_legs = 0
        self.colas = 0
        self.legging_orders = 0
        # The newest first, without those of PIXL, Solicitations and crosses.
        self.recent: deque[SpreadTrade] = deque(maxlen=MOST_TRADES_KEPT)
        # The Legging Orders that now show, by series and ref.
        self.legging: set[tuple[str, int]] = set()
        self._books = Orders()
        self._moved = Signal()

    @property
    def resting(self) -> int:
        return sum(len(self._books.resting(symbol)) for symbol in self._books.strategies)

    async def follow(self, market_data: MarketData) -> None:
        async with aclosing(market_data.orders()) as responses:
            async for response in responses:
                self._books.take(response)
                for message in response.messages:
                    self._take_message(message)
                self._moved.notify()

    async def reach(self, cursors: list[terms.Cursor]) -> None:
        await self._moved.until(lambda: self._books.has_reached(cursors))

    def take(self, report: Report, *, is_paired: bool) -> None:
        """`is_paired` if it is a fill of an agency order that came with its other side."""
        self.orders += is_strategy(report.accepted.symbol)
        fill = report.filled
        if fill.legs and (how := _how(fill)):
            self.trades += 1
            self.stock_legs += any(leg.symbol == STOCK for leg in fill.legs)
            if not is_paired:
                trade = fill.symbol, SIDE.word(fill.side), fill.quantity, fill.price
                self.recent.appendleft(SpreadTrade(*trade, how))

    def _take_message(self, message: OrdersMessage) -> None:
        self.colas += message.complex_notice.kind == terms.COMPLEX_AUCTION_COLA
        order = message.order
        if order.legging and order.size:
            self.legging_orders += (order.symbol, order.ref) not in self.legging
            self.legging.add((order.symbol, order.ref))
        elif order.legging:
            self.legging.discard((order.symbol, order.ref))


def _how(fill: Filled) -> str:
    """Empty for one of the two Complex Orders in a trade, so that each trade counts once."""
    if fill.rule == terms.RULE_LEGGING_ORDER:
        return "by Legging Order"
    if fill.rule == terms.RULE_LEG_MARKETS:
        return "with the legs"
    if fill.liquidity == terms.LIQUIDITY_AGENCY:
        return "in a COLA"
    if fill.liquidity == terms.LIQUIDITY_OPENING:
        is_buyer = (fill.side == terms.SIDE_BUY) == (canonical_form(fill.symbol)[1] > 0)
        return "at a single price" if is_buyer else ""
    return "on the CBOOK" if fill.liquidity == terms.LIQUIDITY_REMOVED else ""


def shown(symbol: str, side: str, price: int) -> tuple[str, str, int]:
    """A strategy by its usual name, with the side and the net price that go with that name."""
    if not is_strategy(symbol):
        return symbol, side, price
    form, flip = canonical_form(symbol)
    if flip < 0:
        side = "sell" if side == "buy" else "buy"
    return _name(legs_of(form)), side, flip * price


def _name(legs: list[tuple[int, str]]) -> str:
    ratios = [ratio for ratio, name in legs if name != STOCK]
    options = [parse_symbol(name) for _, name in legs if name != STOCK]
    strikes = [dollars(each.strike).rstrip("0").rstrip(".") for each in options]
    letter = "C" if options[0].is_call else "P"
    # Which of the type, the expiry and the strike differ between the legs.
    differ = [
        name
        for name in ("is_call", "expiry", "strike")
        if len({getattr(each, name) for each in options}) > 1
    ]
    match len(legs) > len(options), ratios, differ:
        case True, [-1], [] if options[0].is_call:
            return f"buy-write {strikes[0]}"
        case False, [1, -1], ["strike"]:
            return f"vertical {strikes[0]}/{strikes[1]} {letter}"
        case False, [1, -1], ["expiry"]:
            return f"calendar {strikes[0]} {letter}"
        case False, [1, 1], ["is_call"]:
            return f"straddle {strikes[0]}"
        case False, [1, -2, 1], ["strike"]:
            return f"butterfly {strikes[1]} {letter}"
    return f"{len(legs)} legs"
