"""What every audit knows of orders and series, from commands and events alone."""

from dataclasses import dataclass, replace

from phlox.engine import messages as m
from phlox.engine.messages import TimeInForce
from tests.engine.legs import is_complex
from tests.engine.market import BUY, SELL

SIGNS = {BUY: 1, SELL: -1}


@dataclass
class Terms:
    """Of an order, or a side of a quote. A Market Order has no limit."""

    limit: int
    quantity: int
    is_sqf: bool = True
    time_in_force: int = TimeInForce.DAY
    routing: int = 0
    all_or_none: bool = False
    iso: bool = False
    # Until it is elected.
    stop_price: int = 0
    ref: int = 0
    is_response: bool = False
    # One of the orders of a cross.
    is_paired: bool = False
    # For a Complex Order, zero is a limit like any other.
    has_limit: bool = True
    short_sale: int = 0

    @property
    def may_route(self):
        lasts = self.time_in_force in (TimeInForce.DAY, TimeInForce.GTC)
        return lasts and self.routing > m.Routing.DNR and not self.all_or_none


def owner(report):
    """Names an order, or a side of a quote."""
    return (report.member, report.id) if report.id else (report.badge, report.symbol, report.side)


def quoted_sides(block, answer):
    """The symbol, side, price and size of all that a block put on the book."""
    refused = {each.symbol for each in answer.refusals}
    for index, symbol in enumerate(block.symbols):
        if symbol[:64] not in refused:
            yield symbol, BUY, block.bids[index], block.bid_sizes[index]
            yield symbol, SELL, block.asks[index], block.ask_sizes[index]


def legging_orders(engine):
    listed = engine.parts.listings.series.values()
    return [side.legging for each in listed for side in (each.bids, each.asks) if side.legging]


class Audit:
    """`hear` is given None as the command when timers caused the events."""

    # Otherwise `follow` takes in the events of strategies, and does not yield them.
    follows_strategies = False

    def __init__(self, engine):
        self.engine = engine
        self.terms, self.states = {}, {}

    def follow(self, command, events):
        """Yields each event, once `terms` and `states` have taken it in."""
        for event in events:
            kind = type(event)
            if kind is m.Accepted:
                terms = self.terms[owner(event)] = self._terms(command, event)
                terms.ref = event.ref
                terms.short_sale = terms.short_sale or getattr(command, "short_sale", 0)
            elif kind is m.QuotesAccepted:
                for symbol, side, price, size in quoted_sides(command, event):
                    self.terms[event.badge, symbol, side] = Terms(price, size)
            elif kind is m.Elected:
                self.terms[owner(event)].stop_price = 0
            elif kind in (m.SeriesStatus, m.StrategyStatus):
                self.states[event.symbol] = event.state
            if self.follows_strategies or not is_complex(getattr(event, "symbol", "")):
                yield event

    def terms_of(self, order):
        key = order.badge, order.series.symbol, order.side
        return self.terms[(order.account.name, order.id) if order.id else key]

    def open_series(self):
        listed = self.engine.parts.listings.series
        return [listed[each] for each in listed if self.states[each] == m.TradingState.OPEN]

    def open_orders(self):
        accounts = self.engine.parts.members.accounts.values()
        orders = [order for account in accounts for order in account.open.values()]
        return [each for each in orders if self.follows_strategies or not is_complex(each.symbol)]

    def _terms(self, command, accepted):
        if type(command) is m.ReplaceOrder:
            old = self.terms[accepted.member, command.id]
            new = replace(old, limit=command.price, quantity=command.quantity, iso=False)
            new.has_limit = old.has_limit or bool(command.price)
            return replace(new, stop_price=command.stop_price or old.stop_price)
        if type(command) is m.Respond:
            return Terms(command.price, command.quantity, command.sweep, is_response=True)
        if type(command) is m.Cross:
            [party] = [p for p in (command.agency, *command.contras) if p.id == accepted.id]
            limit = command.limit if party is command.agency else None
            terms = Terms(limit or 0, accepted.quantity, False, is_paired=True)
            return replace(terms, has_limit=limit is not None, short_sale=party.short_sale)
        terms = Terms(command.price, command.quantity, type(command) is m.Sweep, iso=command.iso)
        if terms.is_sqf:
            terms.time_in_force = TimeInForce.OPG if command.opening else TimeInForce.IOC
        else:
            terms.time_in_force = command.time_in_force or TimeInForce.DAY
            terms.routing, terms.stop_price = command.routing, command.stop_price
            terms.all_or_none, terms.has_limit = command.all_or_none, not command.market
        return terms
