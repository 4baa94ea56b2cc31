"""A day's trades, each with its buyer and its seller."""

from collections.abc import Iterator

from phlox.client.words import CAPACITY, POSITION, TRADE_CONDITION
from phlox.engine import messages as m
from phlox.engine.symbols import STOCK, root_of
from phlox.lab.surveillance.inquiry import Row
from phlox.lab.surveillance.replay import Moment, Replay, Watcher
from phlox.lab.surveillance.trades import Trade, trades_of
from phlox.runtime.money import to_dollars

_PARTY = ("member", "id", "badge", "account", "capacity", "position", "clearing")
COLUMNS = (
    *("day", "time", "status", "trade", "symbol", "quantity", "price", "condition", "venue"),
    *(f"{side}_{name}" for side in ("buy", "sell") for name in _PARTY),
)


class Clearing(Watcher[Row]):
    def __init__(self, replay: Replay) -> None:
        super().__init__(replay)
        # By number, the day's trades that may yet be broken.
        self._hedged: dict[int, Row] = {}

    def take(self, moment: Moment) -> Iterator[Row]:
        for trade in trades_of(moment.events):
            row = self._row(trade)
            if trade.condition == m.TradeCondition.TIED_HEDGE:
                self._hedged[trade.number] = row
            yield *moment.when, "traded", *row
        # The trade itself may be from before the retained log, and a delisted series has no print.
        broken: dict[int, Row] = {}
        for event in moment.events:
            if isinstance(event, m.DayStarted):
                self._hedged.clear()
            elif isinstance(event, m.FillBroken):
                broken.update(dict.fromkeys(event.trades, ()))
            elif isinstance(event, m.BrokenTrade):
                broken[event.number] = event.symbol, event.quantity, to_dollars(event.price)
        for number, known in broken.items():
            row = self._hedged.pop(number, (self._name(number), *known))
            yield *moment.when, "broken", *row, *[None] * (len(COLUMNS) - len(row) - 3)

    def _row(self, trade: Trade) -> Row:
        fill, symbol = trade.buy or trade.sell, trade.symbol
        assert fill is not None
        condition = "routed" if fill.venue else TRADE_CONDITION.word(trade.condition)
        if symbol == STOCK:
            listing = self.replay.parts.listings.classes[root_of(fill.symbol)]
            symbol, condition = listing.terms.underlying, STOCK
        return (
            *(self._name(trade.number), symbol, trade.quantity, to_dollars(trade.price)),
            *(condition, fill.venue),
            *self._party(trade.buy, trade.symbol),
            *self._party(trade.sell, trade.symbol),
        )

    def _name(self, number: int) -> str:
        """A trade's number is unique only in its partition."""
        return f"{self.replay.partition}:{number}" if number else ""

    def _party(self, fill: m.Filled | None, symbol: str) -> Row:
        if fill is None:
            return ("",) * len(_PARTY)
        members, terms = self.replay.parts.members, self.replay.orders.of(fill)
        # A solicited Market Maker, or a Floor Broker's client, is not the member that is told.
        maker = members.makers.get(fill.badge)
        name = maker.account.name if maker else terms.firm or fill.member
        member = members.accounts.get(name)
        clearing = terms.clearing_number or (member and member.member.clearing_firm) or name
        position = 0 if symbol == STOCK else terms.leg_positions.get(symbol, terms.position)
        marks = CAPACITY.word(terms.capacity), POSITION.word(position)
        return name, fill.id, fill.badge, terms.account, *marks, clearing
