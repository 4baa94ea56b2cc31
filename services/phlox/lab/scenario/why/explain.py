"""Why things happened, in plain words, with the rule."""

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Repriced
from phlox.engine.prices import dollars

_ROUTING = "Options 5, Section 4(a)"
_OPENING = "Options 3, Section 8"
_EXHAUST = "Quote Exhaust, Options 3, Section 6(a)(2)(B)(2)"

OWN_PURGE = (
    "A Market Maker may remove its quotes in a class at any time, which also ends its threshold"
    " periods (Options 3, Section 15(c)(2)(E)). That alone calls for no re-entry indicator."
)
REENTERED = (
    "The Reentry Notification of Options 3, Section 15(c)(2)(F). No quote comes back by itself."
)
EXPOSED = (
    f"Exposure, {_ROUTING}: members are told the price, size and side, so that they can match the"
    " away market here."
)
ROUTED = (
    f"Routing, {_ROUTING}: a Route Timer or a pause ended with the away market still within the"
    " order's limit. The lesser of its size and the order's goes there, as an Intermarket Sweep"
    " Order."
)
ROUTED_AT_OPENING = (
    f"{_OPENING}(k): Price Discovery did not bring enough here, so contracts go to the away markets"
    " that are at or better than the Opening Price, with that price as their limit."
)
RETURNED = (
    "What comes back trades or rests here, last in time. A FIND order routes no more until the next"
    f" opening, and a SRCH order may route again ({_ROUTING})."
)
OPENING_PRICE = (
    f"The Opening Price, {_OPENING}: where the most contracts trade, within the bounds that the"
    " Market Makers' quotes and the away markets set. Everybody gets this one price. On each side,"
    " Market Orders go first, and then each limit in turn, shared out as in open trading."
)
REPORTED = (
    "Staff report a trade that took place earlier. Nobody is filled here, and it elects no stop"
    " (Options 3, Section 7(b)(4))."
)
CUSTOMER_CROSS = (
    "Options 3, Section 13(f) and Rule 1081(v): two Public Customers cross with no auction, at a"
    " price within the market at which no other Public Customer rests."
)
QCC = (
    "Qualified Contingent Cross, Options 3, Section 12: it trades at once and is shown to nobody"
    " first. Its price is within the market, where no Public Customer rests."
)
CLEARING_NOTICE = (
    "A clearing firm may ask to hear when a member that it clears for is removed, and when staff"
    " let it back (Options 3, Sections 15(c)(2)(F) and 17)."
)
CLOSING_ONLY = "Rule 1010: orders must close a position, unless they are a Market Maker's."
PAUSE_ENDED = "Its pause is over, and nothing is left to trade within its limit."
TRADING_STOPPED = "Trading has stopped, so it waits for the next opening on its own terms."
NO_BID = (
    "Options 3, Section 10(b): with no bid, a Market Order to sell becomes an offer at the lowest"
    " price that the class has."
)
STATES = {
    "pre-open": "Orders and quotes are taken, but nothing trades until the series opens.",
    "opening": f"The Opening Process, {_OPENING}, begins after a short delay. It needs a Valid"
    " Width Quote from the Lead Market Maker or from two others, or later from any one.",
    "halted": "Nothing trades, and no quote is shown. Orders and quotes wait for the reopening.",
    "closed": "Day orders and quotes expire. GTC orders wait for the next day's opening.",
}

_PAUSES: dict[int, str] = {
    terms.PAUSE_QUOTE_EXHAUST: f"{_EXHAUST}: a Market Maker's quote at {{price}} is used up. Before"
    " anything goes on to a worse price, it waits there for the Quote Exhaust Timer, so that Market"
    " Makers can quote again.",
    terms.PAUSE_ACCEPTABLE_RANGE: f"{_EXHAUST}(g)(6): after the Quote Exhaust Timer, the Acceptable"
    " Range reaches no further than {price}. What is left is posted there for a time.",
    terms.PAUSE_TRADE_RANGE: "Acceptable Trade Range, Options 3, Section 15(b): {price} is as far"
    " from the reference price as it may go in one step. It is posted there for the Posting Period,"
    " and then a new range begins.",
}
_IMBALANCES = (
    "the series cannot open at once within a good enough market, so members are asked for more"
    " interest. This first price is held within the Market Makers' quotes. The Imbalance Timer"
    " runs",
    "the Imbalance Timer brought too little. The price may now be anywhere in the Opening Quote"
    " Range. The Route Timer runs, after which away markets may make up the difference",
    "not even the away markets make up the difference. The Imbalance Timer runs again",
    "this is the last message. If its timer brings too little, the Forced Opening trades what it"
    " can within the Opening Quote Range",
)


def pause(report: Repriced) -> str:
    text = _PAUSES[report.pause].format(price=dollars(report.price))
    return f"{text} Meanwhile the other side of the quote is not firm."


def imbalance(earlier: int) -> str:
    """`earlier` counts the messages of this Price Discovery before this one."""
    return f"Price Discovery, {_OPENING}(k): {_IMBALANCES[earlier % len(_IMBALANCES)]}."


def stop(side: int, stop_price: int) -> str:
    reached = "is bid at or above" if side == terms.SIDE_BUY else "is offered at or below"
    return (
        "Options 3, Section 7(b)(4): a Stop Order shows on no feed, and cannot trade, until the"
        f" series trades or {reached} {dollars(stop_price)} on Phlx."
    )


def election(side: int, stop_price: int) -> str:
    reached = "been bid at or above" if side == terms.SIDE_BUY else "been offered at or below"
    return (
        f"Options 3, Section 7(b)(4): the series has traded or {reached} {dollars(stop_price)} on"
        " Phlx. The order now arrives like any other."
    )


def repricing(report: Repriced) -> str:
    if report.price == report.shown:
        return (
            f"{_ROUTING}: re-priced interest moves with the away market, and never past its limit."
            f" {dollars(report.price)} is the best price at which it may now both show and trade."
        )
    side = "offer" if report.side == terms.SIDE_BUY else "bid"
    return (
        f"{_ROUTING}: its limit would lock or cross the away {side} of {dollars(report.price)}."
        " It may trade here at that price, and shows one increment worse."
    )
