"""All that could trade in a series, at any event in the middle of a command.

It is copied from the engine between commands, and moved on from there by the events alone.
"""

from dataclasses import dataclass

from phlox.engine import messages as m
from phlox.engine.prices import MARKET_BUY, MARKET_SELL
from tests.engine.audits.ledger import SIGNS, owner, quoted_sides


@dataclass
class Interest:
    symbol: str
    sign: int
    price: int
    shown: int
    size: int
    customer: bool
    badge: str


class Interests:
    """`by_owner` is in the order of arrival. It has stops and responses, but no cross."""

    def __init__(self, engine):
        parts = engine.parts
        orders = [each for series in parts.listings.series.values() for each in series.orders()]
        orders = [each for each in orders if not each.id]
        orders += [
            each for account in parts.members.accounts.values() for each in account.open.values()
        ]
        self.by_owner = {}
        for o in sorted(orders, key=lambda each: each.stamp):
            key = (o.account.name, o.id) if o.id else (o.badge, o.series.symbol, o.side)
            terms = o.price, o.shown, o.size, o.capacity == m.Capacity.CUSTOMER, o.badge
            self.by_owner[key] = Interest(o.series.symbol, o.sign, *terms)
        makers = sorted(parts.members.makers.values(), key=lambda each: each.turn)
        self.rotas = {
            symbol: [
                each.badge for each in sorted(makers, key=lambda m: m.turn <= listing.last_odd_lot)
            ]
            for symbol, listing in parts.listings.classes.items()
        }

    def take(self, command, event, terms):
        kind = type(event)
        if kind is m.Accepted:
            self._accept(command, event)
        elif kind is m.QuotesAccepted:
            self._quote(command, event)
        elif kind is m.QuoteRemoved:
            self._remove_quotes(event.badge, [event.symbol])
        elif kind is m.Purged:
            symbols = {each.symbol for each in self.by_owner.values()}
            self._remove_quotes(event.badge, [s for s in symbols if s.startswith(event.underlying)])
        elif kind is m.Filled and not event.venue:
            self._fill(event)
        elif kind is m.Routed:
            self.by_owner[owner(event)].size -= event.quantity
        elif kind is m.Cancelled:
            del self.by_owner[owner(event)]
        elif kind is m.OrderState and event.status == m.Status.CANCEL_PENDING:
            # A Complex Order that came in this command is not here.
            if owner(event) in self.by_owner:
                self.by_owner[owner(event)].size = -(10**9)
        elif kind is m.Returned:
            self._to_the_back(event).size += event.quantity
        elif kind is m.Elected:
            each = self._to_the_back(event)
            each.price = each.shown = _limit(terms[owner(event)].limit, each.sign)
        elif kind is m.Repriced and owner(event) in self.by_owner:
            each = self._to_the_back(event)
            each.price, each.shown = event.price, event.shown

    def _to_the_back(self, event):
        each = self.by_owner[owner(event)] = self.by_owner.pop(owner(event))
        return each

    def _accept(self, command, accepted):
        sign, badge = SIGNS[accepted.side], getattr(command, "badge", "")
        if accepted.replaces:
            badge = self.by_owner[accepted.member, accepted.replaces].badge
        price, size = _limit(accepted.price, sign), accepted.quantity - accepted.filled
        terms = price, price, size, accepted.capacity == m.Capacity.CUSTOMER, badge
        self.by_owner[owner(accepted)] = Interest(accepted.symbol, sign, *terms)

    def _quote(self, block, answer):
        elsewhere = [each.symbol for each in answer.refusals if "one underlying" in each.text]
        self._remove_quotes(answer.badge, set(block.symbols) - set(elsewhere))
        for symbol, side, price, size in quoted_sides(block, answer):
            terms = price, price, size, False, answer.badge
            self.by_owner[answer.badge, symbol, side] = Interest(symbol, SIGNS[side], *terms)

    def _remove_quotes(self, badge, symbols):
        for key in [(badge, symbol, side) for symbol in symbols for side in SIGNS]:
            self.by_owner.pop(key, None)

    def _fill(self, fill):
        self.by_owner[owner(fill)].size -= fill.quantity
        if fill.rule == m.Rule.ODD_LOT and fill.liquidity not in _TAKERS:
            rota = self.rotas[fill.symbol[:-15]]
            after = rota.index(fill.badge) + 1
            rota[:] = rota[after:] + rota[:after]


_TAKERS = (m.Liquidity.REMOVED, m.Liquidity.AGENCY)


def _limit(price, sign):
    return price or (MARKET_BUY if sign > 0 else MARKET_SELL)
