"""Why things happened on the trading floor, in plain words, with the rule."""

from phlox.api import floor_pb2 as floor
from phlox.api import terms_pb2 as terms

_CROSSING = "Options 8, Section 30"
_COMMENTARY = f"{_CROSSING}, Commentary .02"

TICKET = (
    "Options 8, Section 28(e): a Floor Broker records an order before it is represented in the"
    " crowd. It is on no book and no feed."
)
SNAPSHOT = (
    "Options 8, Section 28(i): for a limited time, one trade may be validated against this market"
    " instead of the one that it meets."
)
APPROVAL = (
    "Options 8, Section 22(a): staff check a trade that was executed outside FBMS for priority and"
    " trade-throughs."
)
HEDGE = f"{_CROSSING}(d)(3)(F): whoever takes part in the options takes part in the hedge."
BROKEN = (
    f"{_CROSSING}(d)(3)(H): any party may cancel the options of a tied hedge whose hedge could not"
    " be executed."
)
RULES: dict[int, str] = {
    terms.RULE_CROWD_CUSTOMER: f"Public Customer in the crowd, {_COMMENTARY}(iii)",
    terms.RULE_FIRM_GUARANTEE: f"The firm's guarantee, {_COMMENTARY}(iii)",
    terms.RULE_FLOOR_LEAD: f"The Lead Market Maker's share, {_COMMENTARY}(vi)",
    terms.RULE_CROWD: f"The crowd, {_COMMENTARY}(vii)",
    terms.RULE_FLOOR_REMAINDER: f"The rest of the cross, {_COMMENTARY}(viii)",
}
REASONS: dict[int, str] = {
    terms.REASON_FLOOR_PRIORITY: "A floor trade may not pass over a better price on the book or in"
    " the crowd, nor a Public Customer's order that has priority (Options 8, Sections 24 and 30).",
    terms.REASON_TRADE_THROUGH: "A floor trade may not be at a worse price than an away market's.",
    terms.REASON_SNAPSHOT: "A Snapshot serves one trade, in its own series or strategy, for a"
    " limited time (Options 8, Section 28(i)).",
    terms.REASON_TIED_HEDGE: "A tied hedge has a least size, and its hedge may not exceed the"
    f" order on a delta basis ({_CROSSING}(d)(3)).",
    terms.REASON_NOT_APPROVED: APPROVAL,
}
_KINDS: dict[int, str] = {
    floor.CROSS_KIND_FACILITATION: f"{_CROSSING}(b): a Public Customer's order is facilitated.",
    floor.CROSS_KIND_SOLICITED: f"{_CROSSING}(c): the other side was solicited.",
    floor.CROSS_KIND_QCC: f"{_CROSSING}(e): a Floor QCC executes at once, with no crowd.",
}


def executed(report: floor.FloorExecuted) -> str:
    market = "the book and the away markets"
    if report.snapshot:
        market = "its Snapshot"
    elif report.manual:
        market = "the market at its submission"
    checked = f"Its price was validated against {market}."
    return f"{_KINDS[report.kind]} {checked}" if report.kind in _KINDS else checked
