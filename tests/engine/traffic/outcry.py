"""Cabinet orders, and requests for FLEX quotes with their responses and decisions."""

from phlox.engine import messages as m
from phlox.engine.exchange import STAFF
from tests.engine import market
from tests.engine.market import BUY, SELL, cents, sent_by
from tests.engine.traffic.source import MAKERS, SIZES

_FLEX = ["1" + market.CALL, "2" + market.OTHER]
_BROKERS = ["alice", "bob"]


def admit_broker(t):
    name = _BROKERS[t.count % 2]
    return sent_by(STAFF, m.SetMember(market.member(name, floor_broker=True, mnemonics=["ONE"])))


def short_times(t):
    times = {f"flex_{each}_ms": t.pick([40, 80]) for each in ("response", "improvement", "prompt")}
    return sent_by(STAFF, m.SetClass(market.option_class(["XYZ", "ABC"][t.count % 2], **times)))


def _spoken(t, price, percent_of_makers):
    terms = m.OutcryTerms(t.pick([BUY, SELL]), t.pick(SIZES), price, t.pick([1, 1, 2, 3]))
    sender = t.pick(_BROKERS)
    if t.chance(percent_of_makers):
        (sender, terms.badge), terms.capacity = t.pick(MAKERS), m.Capacity.MAKER
    return sender, terms


def cabinet(t):
    sender, terms = _spoken(t, t.pick([0, 0, 100, 50]), 15)
    terms.position = m.Position.CLOSE if t.chance(70) else m.Position.OPEN
    return sent_by(sender, m.CabinetOrder(f"c{t.count}", t.symbol(), terms))


def request(t):
    sender, terms = _spoken(t, 0, 10)
    return sent_by(sender, m.FlexRequest(f"r{t.count}", t.pick(_FLEX), terms, t.chance(60)))


def respond(t):
    sender, terms = _spoken(t, cents(t.pick([299, 300, 300, 300, 301])), 50)
    return sent_by(sender, m.FlexResponse(f"q{t.count}", t.pick(_FLEX), terms))


def decide(t):
    symbol = t.pick(_FLEX)
    requests = [each for each in t.orders if each[1].startswith("r") and each[2] == symbol]
    sender, id, _ = (requests or t.orders)[-1]
    return sent_by(sender, m.FlexDecision(id, symbol, t.pick([None, cents(299), cents(301)])))


BEGINNING = (admit_broker, admit_broker, short_times, short_times)
ACTIONS = {cabinet: 20, request: 20, respond: 90, decide: 30, admit_broker: 4, short_times: 4}
