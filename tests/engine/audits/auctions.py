"""An auction's life, and what stays secret during it (Options 3, Section 13(b); Rule 1081(ii))."""

from dataclasses import dataclass, field

from phlox.engine import messages as m
from phlox.engine.messages import Ending, Mechanism
from tests.engine.audits.ledger import SIGNS, Audit, owner
from tests.engine.legs import is_complex
from tests.engine.market import fields, only

_LONGEST_PERIOD_MS = 1_000


@dataclass
class Running:
    began: m.AuctionBegan
    sign: int
    size: int
    stop_price: int
    not_worse_than: int | None
    auto_match: bool
    surrender: bool
    responses: set = field(default_factory=set)

    @property
    def is_pixl(self):
        return self.began.mechanism == Mechanism.PIXL

    @property
    def agency(self):
        return self.began.member, self.began.agency_id

    @property
    def contra(self):
        return self.began.member, self.began.contra_id


class AuctionAudit(Audit):
    """Knows the running auctions, by series. One is still there as its ending is yielded."""

    def __init__(self, engine):
        super().__init__(engine)
        self.running, self._requests = {}, set()

    def follow(self, command, events):
        if (
            type(command) is m.ImproveCross
            and type(events[0]) is m.Done
            and not is_complex(command.symbol)
        ):
            self._improve(command)
        for event in super().follow(command, events):
            kind = type(event)
            if kind is m.AuctionBegan:
                self._begin(command, event, events)
            elif kind is m.Accepted and self.terms[owner(event)].is_response:
                self.running[event.symbol].responses.add(owner(event))
            yield event
            if kind is m.AuctionEnded:
                del self.running[event.symbol]

    def _begin(self, cross, began, events):
        assert began.symbol not in self.running
        [agency] = [each for each in only(m.Accepted, events) if each.id == began.agency_id]
        assert cross.stop_price in (None, began.stop_price)
        terms = began.stop_price, cross.not_worse_than, cross.auto_match, cross.surrender
        self.running[began.symbol] = Running(began, SIGNS[agency.side], cross.quantity, *terms)

    def _improve(self, command):
        if command.request in self._requests:
            return
        self._requests.add(command.request)
        key = command.sender, command.id
        [auction] = [each for each in self.running.values() if key in (each.agency, each.contra)]
        assert auction.is_pixl
        for name in ("stop_price", "not_worse_than"):
            price = getattr(command, name)
            if price is not None:
                assert auction.sign * price <= auction.sign * getattr(auction, name)
                setattr(auction, name, price)
        auction.auto_match |= command.auto_match


class Lives(AuctionAudit):
    """One at a time. Each ends once, with cause and by its deadline, and leaves nothing open."""

    def __init__(self, engine):
        super().__init__(engine)
        self.numbers = set()

    def hear(self, command, events):
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.AuctionBegan:
                self._check_beginning(event, events)
            elif kind is m.AuctionEnded:
                self._check_ending(command, event, self.running[event.symbol])
            elif kind in (m.Filled, m.Cancelled) and event.symbol in self.running:
                auction = self.running[event.symbol]
                assert owner(event) not in (auction.agency, auction.contra)
                assert kind is m.Cancelled or owner(event) not in auction.responses
        allowed = set()
        for symbol, auction in self.running.items():
            allowed |= {auction.agency, auction.contra, *auction.responses}
            assert self.states[symbol] == m.TradingState.OPEN
            assert self.engine.now_ms < auction.began.deadline_ms >= self.engine.next_deadline_ms()
            self._check_not_crossed(self.engine.parts.listings.series[symbol], auction)
        for order in self.open_orders():
            terms = self.terms_of(order)
            if terms.is_response or terms.is_paired:
                assert (order.account.name, order.id) in allowed

    def _check_beginning(self, began, events):
        assert began.auction not in self.numbers
        self.numbers.add(began.auction)
        assert 100 <= began.deadline_ms - self.engine.now_ms <= _LONGEST_PERIOD_MS
        [notice] = only(m.PixlNotice, events) + only(m.SolicitationNotice, events)
        auction = self.running[began.symbol]
        assert (type(notice) is m.PixlNotice) == auction.is_pixl
        told = notice.symbol, notice.auction, SIGNS[notice.side], notice.size
        assert told == (began.symbol, began.auction, auction.sign, auction.size)
        for each in only(m.AuctionNotice, events):
            assert fields(each.pixl or each.solicitation) == fields(notice)

    def _check_ending(self, command, ended, auction):
        assert (ended.member, ended.agency_id) == auction.agency
        assert (ended.auction, ended.stop_price) == (auction.began.auction, auction.stop_price)
        if ended.ending == Ending.PERIOD:
            assert (command, self.engine.now_ms) == (None, auction.began.deadline_ms)
        assert (ended.ending == Ending.HALT) == (type(command) in (m.Halt, m.DelistSeries))
        assert (ended.ending == Ending.CLOSE) == (type(command) in (m.Close, m.StartDay))

    def _check_not_crossed(self, series, auction):
        sign = auction.sign
        for order in series.ladder(sign).orders():
            price = order.price if auction.is_pixl else order.shown
            assert not price or sign * price <= sign * auction.stop_price


class Secrets(Audit):
    """Of a running auction, the feeds and other members hear its notice and nothing else."""

    follows_strategies = True

    def __init__(self, engine):
        super().__init__(engine)
        self.hidden = set()

    def hear(self, command, events):
        is_private = type(command) in (m.Cross, m.Respond, m.ImproveCross)
        for event in self.follow(command, events):
            kind = type(event)
            if kind is m.Accepted:
                terms = self.terms[owner(event)]
                is_private |= terms.is_response
                if terms.is_response or terms.is_paired or terms.is_sqf:
                    self.hidden.add(event.ref)
            elif kind in (m.BookOrder, m.DepthOrder, m.Exposure, m.ComplexOrder):
                assert event.ref not in self.hidden
            elif kind is m.Cancelled and type(command) is m.CancelOrder:
                is_private |= self.terms[owner(event)].is_response
            elif kind is m.ComplexNotice and event.kind == m.ComplexAuction.PIXL:
                assert event.price is None
            elif kind is m.PixlNotice:
                assert set(fields(event)) == {"symbol", "auction", "side", "size"}
        if is_private and not only(m.Trade, events) + only(m.StockSent, events):
            notices = m.PixlNotice, m.SolicitationNotice, m.AuctionNotice, m.ComplexNotice
            # A cross may create or open a strategy, and removes Legging Orders.
            notices += (m.StrategyStatus,)
            if any(each.legging and not each.size for each in only(m.BookOrder, events)):
                notices += m.BookOrder, m.DepthOrder, m.Top
            for event in [each for each in events if type(each) not in notices]:
                assert isinstance(event, m.Report)
                assert event.member == command.sender
