"""No limit and no away market is traded through, locked or crossed (Options 5)."""

from types import SimpleNamespace

from phlox.engine import messages as m
from phlox.engine.prices import HIGHEST_PRICE
from tests.engine.audits.ledger import SIGNS, Audit, owner, quoted_sides
from tests.engine.market import BUY, SELL, only

_HIGHEST_AWAY = 1_999_989_900


class AwayPrices:
    """What each venue shows, less what has been routed to it since."""

    def __init__(self):
        self.venues = {}

    def take_command(self, command, events):
        if type(command) is m.AwayQuotes and not only(m.Rejected, events):
            self._take_quotes(command)
        elif type(command) is m.KeepAwayQuotes and not only(m.Rejected, events):
            self._keep(dict(zip(command.venues, command.sequences, strict=True)))

    def take(self, event):
        if type(event) is m.SeriesStatus and event.delisted:
            del self.venues[event.symbol]
        elif type(event) is m.SeriesStatus:
            self.venues.setdefault(event.symbol, {})
        elif type(event) is m.RouteSent:
            self.venues[event.symbol][event.venue].facing[event.side][1] -= event.quantity

    def _take_quotes(self, quotes):
        rows = zip(quotes.bids, quotes.bid_sizes, quotes.asks, quotes.ask_sizes, strict=True)
        for symbol, (bid, bid_size, ask, ask_size) in zip(quotes.symbols, rows, strict=True):
            venues = self.venues.get(symbol, {})
            if quotes.venue not in venues or quotes.sequence >= venues[quotes.venue].sequence:
                facing = {BUY: [ask, ask_size], SELL: [bid, bid_size]}
                venues[quotes.venue] = SimpleNamespace(sequence=quotes.sequence, facing=facing)

    def _keep(self, floors):
        for venues in self.venues.values():
            for name, venue in list(venues.items()):
                if name not in floors or venue.sequence < floors[name]:
                    del venues[name]

    def best(self, symbol, side):
        """The best away price for this side to trade at, or None."""
        sides = [venue.facing[side] for venue in self.venues[symbol].values()]
        prices = [price for price, size in sides if size and 0 < price <= _HIGHEST_AWAY]
        return (min if side == BUY else max)(prices, default=None)


class Prices(Audit):
    """An ISO may trade through an away market, and so may what shows at a price that it crossed."""

    def __init__(self, engine):
        super().__init__(engine)
        self.shown, self.tops, self.away = {}, {}, AwayPrices()

    def hear(self, command, events):
        self.away.take_command(command, events)
        is_iso = type(command) in (m.NewOrder, m.Sweep) and command.iso
        iso = (command.sender, command.id) if is_iso else None
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.Accepted:
                self.shown[owner(event)] = event.price
            elif kind is m.QuotesAccepted:
                for symbol, side, price, _ in quoted_sides(command, event):
                    self.shown[event.badge, symbol, side] = price
            elif kind is m.Repriced:
                self.shown[owner(event)] = event.shown
            elif kind is m.Filled and not event.venue:
                self._check_fill(event, owner(event) == iso)
            elif kind is m.Routed:
                routed = event
            elif kind is m.RouteSent:
                self._check_route(event, self.terms[owner(routed)])
            elif kind is m.Top:
                self._check_top(event, iso is not None)
            self.away.take(event)
        for series in self.open_series():
            self._check_book(series)

    def _check_fill(self, fill, is_iso):
        sign, away = SIGNS[fill.side], self.away.best(fill.symbol, fill.side)
        terms = self.terms[owner(fill)]
        assert 0 < fill.price <= HIGHEST_PRICE
        assert not terms.limit or sign * fill.price <= sign * terms.limit
        if fill.liquidity in (m.Liquidity.AGENCY, m.Liquidity.CONTRA):
            # The NBBO counts when a cross is taken, and not when its auction ends.
            return
        if away is not None and sign * fill.price > sign * away and not is_iso:
            assert fill.liquidity == m.Liquidity.ADDED
            assert not terms.all_or_none
            assert sign * self.shown[owner(fill)] > sign * away

    def _check_route(self, sent, terms):
        sign, shown = SIGNS[sent.side], self.away.venues[sent.symbol][sent.venue].facing[sent.side]
        assert terms.may_route
        assert shown[0] == self.away.best(sent.symbol, sent.side)
        if self.states[sent.symbol] == m.TradingState.OPENING:
            assert sign * sent.price >= sign * shown[0]
        else:
            assert sent.price == shown[0]
        assert not terms.limit or sign * sent.price <= sign * terms.limit
        assert 0 < sent.quantity <= shown[1]

    def _check_top(self, top, is_iso):
        """Only an ISO shows a better price that locks or crosses an away market."""
        assert not top.bid or not top.ask or top.bid < top.ask
        for side, price in ((BUY, top.bid), (SELL, top.ask)):
            sign, before = SIGNS[side], self.tops.get((top.symbol, side))
            self.tops[top.symbol, side] = price
            if price and not is_iso and (not before or sign * price > sign * before):
                away = self.away.best(top.symbol, side)
                assert away is None or sign * price < sign * away

    def _check_book(self, series):
        bid, ask = series.bids.best(), series.asks.best()
        assert bid is None or ask is None or bid.price < ask.price
        for order in series.orders():
            away, terms = self.away.best(series.symbol, order.side), self.terms_of(order)
            assert series.listing.grid.allows(order.price) or not order.price
            if order.shown != order.limit:
                assert away is not None
                assert order.sign * order.limit >= order.sign * away
            searches = terms.may_route and terms.routing == m.Routing.SRCH and not terms.iso
            if searches and away and order.sign * order.price >= order.sign * away:
                assert order.route_timer is not None or order.is_paused
