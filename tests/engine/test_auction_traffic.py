"""The seeded traffic meets auctions with everything else, so that the audits have work to do."""

from phlox.engine import messages as m
from phlox.engine.exchange import Engine
from phlox.engine.messages import Ending, Liquidity, Reason, Rule
from tests.engine.audits.auctions import AuctionAudit
from tests.engine.audits.ledger import owner
from tests.engine.market import only
from tests.engine.runs import steps
from tests.engine.traffic.mixes import AUCTION_RUNS, MIXES

_UPSETS = (m.SetClass, m.SetMember, m.SetClosingOnly, m.KillSwitch, m.ImproveCross, m.PlanClose)
_ENDS_OF_A_RESPONSE = [
    Reason.REQUESTED,
    Reason.REPLACED,
    Reason.SIZE,
    Reason.AUCTION_PRICE,
    Reason.AUCTION_ENDED,
    Reason.PERCENTAGE_THRESHOLD,
    Reason.VOLUME_THRESHOLD,
    Reason.MULTI_TRIGGER,
    Reason.KILL_SWITCH,
    Reason.DISCONNECTED,
    Reason.CLOSING_ONLY,
    Reason.REFERENCE_CHANGED,
]
WANTED = {
    *[("ending", is_pixl, each) for is_pixl in (0, 1) for each in range(1, Ending.LAST + 1)],
    *[("ended by", each) for each in (m.DelistSeries, m.StartDay, m.QuoteBlock)],
    *[("during", each) for each in _UPSETS],
    *[("after", each) for each in (m.Elected, m.Purged)],
    *[("response", each) for each in _ENDS_OF_A_RESPONSE],
    *[("rule", 1, each) for each in (Rule.INITIATOR_SHARE, Rule.INITIATOR_MATCH)],
    *[("rule", 0, each) for each in (Rule.PUBLIC_CUSTOMER, Rule.ODD_LOT, Rule.CROSS)],
    *[(what, is_pixl) for what in ("moved", "All-or-None", "quote") for is_pixl in (0, 1)],
    "pause",
    "solicitation cancelled",
}


def happenings(audit, command, events):
    if audit.running and only(m.Done, events):
        yield "during", type(command)
    ended = None
    for event in audit.follow(command, events):
        kind = type(event)
        if ended:
            yield "after", kind
        if kind is m.AuctionEnded:
            ended = audit.running[event.symbol]
            yield from [("ending", ended.is_pixl, event.ending), ("ended by", type(command))]
            yield event.resting_price and ("moved", ended.is_pixl)
        elif kind is m.Filled and ended and event.liquidity == Liquidity.CONTRA:
            yield "rule", ended.is_pixl, event.rule
            yield audit.terms[owner(event)].all_or_none and ("All-or-None", ended.is_pixl)
            yield not event.id and ("quote", ended.is_pixl)
        elif kind is m.Cancelled:
            yield audit.terms[owner(event)].is_response and ("response", event.reason)
            yield ended and owner(event) == ended.agency and "solicitation cancelled"
        elif kind is m.Repriced:
            yield event.pause and event.symbol in audit.running and "pause"


def test_auctions_meet_every_other_rule():
    seen = set()
    for mix, seed in AUCTION_RUNS:
        engine = Engine()
        audit = AuctionAudit(engine)
        for command, events in steps(engine, seed, MIXES[mix]):
            seen.update(happenings(audit, command, events))
    assert WANTED - seen == set()
