"""A Complex Order trades whole, and only when its strategy may (Options 3, Section 14)."""

from collections import Counter

from phlox.engine import messages as m
from phlox.engine.messages import ComplexAuction, TimeInForce, TradingState
from tests.engine.audits.ledger import SIGNS, Audit, owner
from tests.engine.audits.leg_markets import LegMarkets
from tests.engine.audits.prices import AwayPrices
from tests.engine.legs import STOCK, canonical, expiry, is_complex, legs_of, options_of
from tests.engine.market import BUY, SELL, only


def in_canonical_form(report):
    """The strategy, and the report's sign and price there."""
    symbol, flip = canonical(report.symbol)
    return symbol, flip * SIGNS[report.side], flip * report.price


class ComplexAudit(Audit):
    """Knows XYZ's terms, its stock, the away markets, and when each COOP and COLA is to end."""

    follows_strategies = True

    def __init__(self, engine):
        super().__init__(engine)
        self.option_class, self.stock, self.away = None, m.UnderlyingQuote(), AwayPrices()
        self.calls, self.auctions, self._requests = {}, {}, set()

    def follow(self, command, events):
        self.away.take_command(command, events)
        if type(command) is m.UnderlyingQuote and only(m.Done, events):
            if command.underlying == "XYZ" and command.request not in self._requests:
                self.stock = command
            self._requests.add(command.request)
        self._end_calls(command)
        for event in super().follow(command, events):
            self._take(event)
            yield event
        self._end_calls(command)

    def _end_calls(self, command):
        if command is None:
            self.calls = {key: ms for key, ms in self.calls.items() if ms > self.engine.now_ms}

    def _take(self, event):
        kind = type(event)
        self.away.take(event)
        if kind is m.ClassSet and event.option_class.symbol == "XYZ":
            self.option_class = event.option_class
        elif kind is m.StrategyStatus:
            self.calls.pop(event.symbol, None)
        elif kind is m.ComplexNotice:
            assert event.symbol not in self.calls
            settings = self.option_class.settings
            periods = {
                ComplexAuction.COOP: settings.coop_timer_ms,
                ComplexAuction.COLA: settings.cola_timer_ms,
            }
            if event.kind in periods:
                assert event.symbol not in self.auctions
                self.calls[event.symbol] = self.engine.now_ms + periods[event.kind]
        elif kind is m.AuctionBegan and is_complex(event.symbol):
            assert self.auctions.setdefault(canonical(event.symbol)[0], event) is event
        elif kind is m.AuctionEnded and is_complex(event.symbol):
            del self.auctions[canonical(event.symbol)[0]]

    def markets(self, interest=None):
        """By default as the engine's books now stand."""
        if interest is None:
            interest = [
                (symbol, o.sign, o.price, o.size, o.capacity == m.Capacity.CUSTOMER)
                for symbol, series in self.engine.parts.listings.series.items()
                for o in series.orders()
                if o.price
            ]
        sides = (1, SELL), (-1, BUY)
        away = {
            (s, sign): self.away.best(s, side) for s in self.away.venues for sign, side in sides
        }
        return LegMarkets(interest, away, self.stock, self.option_class)

    def trading_strategies(self):
        listings = self.engine.parts.listings
        for symbol, strategy in listings.strategies.items():
            if self.states[symbol] == TradingState.OPEN and symbol not in self.calls:
                legs = [listings.series[name] for name in options_of(symbol)]
                if not any(each.bids.paused or each.asks.paused for each in legs):
                    yield strategy


class Sums(ComplexAudit):
    """The legs of a fill are in ratio and add up to its price, which is within its limit. No purge
    comes between them."""

    def __init__(self, engine):
        super().__init__(engine)
        # The shares that counted as one in a net price when each stock leg was sent.
        self.lots = {}

    def hear(self, command, events):
        unreported, leaves, reported = set(), {}, set()
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.Filled and is_complex(event.symbol):
                is_answer = type(command) is m.StockResult
                assert is_answer == (STOCK in event.symbol)
                self._check(event, self.lots[command.number] if is_answer else 1)
                numbers = {leg.trade for leg in event.legs}
                unreported -= numbers
                reported |= numbers
                leaves[owner(event)] = event.leaves
            elif kind is m.Trade and event.condition >= m.TradeCondition.COMPLEX:
                unreported |= {event.number} - reported
            elif kind is m.StockSent:
                self.lots[event.number] = 10 if self.option_class.mini else 100
            elif kind is m.Purged:
                assert not unreported
        assert not unreported
        assert not any(left for key, left in leaves.items() if self.terms[key].all_or_none)

    def _check(self, fill, lot):
        sign, terms, bought = SIGNS[fill.side], self.terms[owner(fill)], Counter()
        assert not terms.has_limit or sign * fill.price <= sign * terms.limit
        paid = 0
        for leg in fill.legs:
            assert leg.price > 0 == leg.price % 100
            assert SIGNS[leg.side] * sign * legs_of(fill.symbol)[leg.symbol] > 0
            bought[leg.symbol] += SIGNS[leg.side] * leg.quantity
            paid += SIGNS[leg.side] * leg.quantity * leg.price * (1 if leg.symbol == STOCK else lot)
        units = sign * fill.quantity
        assert bought == {name: units * ratio for name, ratio in legs_of(fill.symbol).items()}
        assert paid == units * fill.price * lot
        if fill.rule in (m.Rule.LEG_MARKETS, m.Rule.LEGGING_ORDER):
            assert not terms.all_or_none


class StockLegs(ComplexAudit):
    """Section 14(h): the broker-dealer's first answer prints all that was matched, or cancels every
    order in it. Nothing else does either."""

    def __init__(self, engine):
        super().__init__(engine)
        self.pending, self.deals = [], {}

    def hear(self, command, events):
        is_answer = type(command) is m.StockResult and not only(m.Rejected, events)
        deal = self.deals.pop(command.number, None) if is_answer else None
        assert len(only(m.StockEnded, events)) == bool(deal)
        assert deal or not is_answer or not events
        fills = []
        for event in self.follow(command, events):
            if type(event) is m.StockPending:
                self.pending.append(event)
            elif type(event) is m.StockSent:
                self.deals[event.number], self.pending = (event, self.pending), []
            elif type(event) is m.Filled and STOCK in event.symbol:
                fills.append(event)
        assert not self.pending
        if deal and command.executed:
            self._check_executed(*deal, fills)
            return
        assert not fills
        if deal:
            live = {(o.account.name, o.id) for o in self.open_orders() if o.size}
            assert not live & {owner(each) for each in deal[1]}

    def _check_executed(self, sent, pending, fills):
        matched = [(owner(each), each.quantity, each.price) for each in pending]
        assert [(owner(each), each.quantity, each.price) for each in fills] == matched
        crossed = []
        for cross in sent.crosses:
            terms = cross.shares, cross.price
            crossed += [
                (cross.buyer, BUY, *terms, 0),
                (cross.seller, SELL, *terms, cross.short_sale),
            ]
        told = [
            (fill.member, leg.side, leg.quantity, leg.price, self.terms[owner(fill)].short_sale)
            for fill in fills
            for leg in fill.legs
            if leg.symbol == STOCK
        ]
        assert sorted(told) == sorted(crossed)


class Strategies(ComplexAudit):
    """One trades only while it is open and no timer runs, and nothing outlasts its time there."""

    def hear(self, command, events):
        # These end a timer early.
        is_cut_short = type(command) in (m.Close, m.StartDay)
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.StrategyStatus:
                assert event.symbol == canonical(event.symbol)[0]
            elif kind is m.StockPending or (
                kind is m.Filled and event.legs and STOCK not in event.symbol
            ):
                symbol = canonical(event.symbol)[0]
                for each in (symbol, *options_of(symbol)):
                    assert self.states[each] == TradingState.OPEN
                assert symbol not in self.calls or is_cut_short
        for symbol in self.engine.parts.listings.strategies:
            if all(self.states[name] == TradingState.OPEN for name in options_of(symbol)):
                is_opening = self.states[symbol] == TradingState.OPENING
                assert self.states[symbol] == TradingState.OPEN or is_opening
                assert not is_opening or self.engine.next_deadline_ms() is not None
            else:
                assert self.states[symbol] != TradingState.OPEN
        for order in self.open_orders():
            if is_complex(order.symbol) and order.size:
                self._check_may_stay(order, bool(only(m.DayStarted, events)))

    def _check_may_stay(self, order, is_new_day):
        symbol, terms = canonical(order.symbol)[0], self.terms_of(order)
        if terms.is_response or terms.is_paired:
            assert symbol in self.calls or symbol in self.auctions
        if terms.time_in_force == TimeInForce.IOC:
            assert symbol in self.calls
        if is_new_day or self.states[symbol] == TradingState.CLOSED:
            assert terms.time_in_force == TimeInForce.GTC
        assert min(map(expiry, options_of(symbol))) >= self.engine.parts.journal.trading_date
        if terms.is_sqf:
            assert not order.quoter.status.removed_for
