"""Why the exchange refuses, cancels or removes something, in plain words."""

from phlox.api import terms_pb2 as terms
from phlox.lab.scenario.why import explain_floor

# For the reasons that the exchange gives without a text.
CAUSES: dict[int, str] = {
    terms.REASON_REQUESTED: "at its member's request",
    terms.REASON_REPLACED: "it is replaced",
    terms.REASON_DAY_ENDED: "the trading day has ended",
    terms.REASON_IMMEDIATE_OR_CANCEL: "it is immediate-or-cancel",
    terms.REASON_AUCTION_ENDED: "the auction has ended",
}
_UNTIL_REENTRY = (
    "Every quote in the class goes at once, by Options 3, Section 15(c)(2)(D). New ones are refused"
    " until the Market Maker sends its re-entry indicator, by paragraph (F)."
)
REASONS: dict[int, str] = {
    terms.REASON_MALFORMED: "The exchange cannot act on these terms, so it takes none of them.",
    terms.REASON_NOT_PERMITTED: "The rules do not let this sender do this.",
    terms.REASON_UNKNOWN_SERIES: "Only a listed series trades.",
    terms.REASON_DUPLICATE_ID: "An id names one order of a member for the whole trading day.",
    terms.REASON_INCREMENT: "A price must be a multiple of the class's minimum increment, which"
    " may widen at 3.00 (Options 3, Section 3).",
    terms.REASON_SIZE: "An order needs at least one contract left to trade, and no more than the"
    " class allows. A replacement's size includes what has already traded. A solicited or"
    " contingent cross has a least size, and responses may be no larger than their auction.",
    terms.REASON_NOT_OPEN: "An order that cannot wait needs an open series, and after the close"
    " nothing is taken until the next day.",
    terms.REASON_TOO_LATE: "Only an open order can be cancelled or replaced.",
    terms.REASON_REENTRY_REQUIRED: "A threshold removed this Market Maker's quotes, and it has not"
    " sent its re-entry indicator since.",
    terms.REASON_CONTRACTS_AWAY: "Routed contracts may yet fill, until their venue answers. So may"
    " units with a stock leg, until the broker-dealer does.",
    terms.REASON_REPLACED: "A cancel-replace ends the original. The replacement goes last in time,"
    " less what has traded (Options 3, Section 7(b)(7)).",
    terms.REASON_IMMEDIATE_OR_CANCEL: "An IOC order trades what it can on arrival, never through an"
    " away market. The rest neither rests nor routes (Options 3, Section 7(c)(2)).",
    terms.REASON_ANTI_INTERNALIZATION: "Anti-Internalization: a Market Maker's resting quote or"
    " order is cancelled before its own incoming interest can trade with it.",
    terms.REASON_LOCKS_AWAY_MARKET: "Phlx may not show a price that locks or crosses an away"
    " market. This Market Maker chose to have such a quote cancelled, not re-priced.",
    terms.REASON_PERCENTAGE_THRESHOLD: "Each execution counts as a percentage of the size quoted."
    f" Calls bought offset calls sold, and likewise puts. {_UNTIL_REENTRY}",
    terms.REASON_VOLUME_THRESHOLD: "Every contract that the quotes traded within the period counts,"
    f" in any series and on either side. {_UNTIL_REENTRY}",
    terms.REASON_REFERENCE_CHANGED: "Staff changed the terms on which it rested.",
    terms.REASON_DAY_ENDED: "Only a GTC order outlasts the day, and only until its series expires"
    " (Options 3, Section 7(c)).",
    terms.REASON_ORDER_PRICE_PROTECTION: "A limit so far through the best price, here or away, is"
    " taken for a mistake. One percentage applies to prices up to 1.00, and another above. ISOs"
    " and quotes are exempt, and so is everything while the series is not open.",
    terms.REASON_MARKET_ORDER_SPREAD: "A Market Order has no limit to protect it, so it is not"
    " taken into a market this wide. A Limit Order would be.",
    terms.REASON_ACCEPTABLE_TRADE_RANGE: "The Acceptable Trade Range lets an order walk a thin book"
    " only so many steps, and none if its sender chose to have it cancelled at the first edge.",
    terms.REASON_QUOTE_WIDTH: "Once a series is open, a quote may be only so wide. In the money, it"
    " may be as wide as the underlying's market.",
    terms.REASON_NO_OFFER: "A Market Order to buy needs an offer to give it a price.",
    terms.REASON_STOP_ELECTABLE: "A Stop Order waits for the market to reach its stop price, and"
    " the market is already there.",
    terms.REASON_CLOSING_ONLY: "Positions in this series may only be closed. A Market Maker may"
    " still open one, to trade with those who close.",
    terms.REASON_ORDER_TYPE_OFF: "Staff choose which order types each class has.",
    terms.REASON_KILL_SWITCH: "A Kill Switch removes the member's interest in its scope, in every"
    " class. More is refused until staff release it.",
    terms.REASON_DISCONNECTED: "A member that has lost its connection cannot manage its interest,"
    " so the exchange removes it. The member may send more at once.",
    terms.REASON_MULTI_TRIGGER: "Each removal by a Percentage or Volume Threshold is one trigger."
    " Too many in the period remove the quotes of the Market Maker, or of its whole Group, in every"
    " class. Its own re-entry indicator cannot end that: only staff can.",
    terms.REASON_OPENING_ONLY: "An OPG order or an Opening Sweep is sent before an opening, and"
    " what the opening leaves of it is cancelled.",
    terms.REASON_THROUGH_OPENING_PRICE: "It would pay more, or take less, than the Opening Price,"
    " but the opening could not fill it. It is not left to trade on at worse prices.",
    terms.REASON_HALTED: "Only the FIND orders of Public Customers and Professionals wait for the"
    " reopening.",
    terms.REASON_AUCTION_PRICE: "The prices of a cross and of a response are bound by the market,"
    " by the orders that wait in it, and by what the agency order is already sure of.",
    terms.REASON_AUCTION_RUNNING: "A series or a strategy has one auction at a time, and the two"
    " orders that began it stand until it ends.",
    terms.REASON_NO_AUCTION: "Only a running auction can be answered, and only a PIXL Auction"
    " improved.",
    terms.REASON_AUCTION_ENDED: "It was for this auction alone, and does not go to the book.",
    terms.REASON_NEAR_CLOSE: "An auction needs time to end before the close.",
    terms.REASON_STRATEGY: "Options 3, Section 14(a): a strategy has two to six different legs in"
    " one class, of which one may be the stock. Its ratios conform, and are in lowest terms.",
    terms.REASON_STRATEGY_PRICE_PROTECTION: "A vertical, time, butterfly or box spread can be worth"
    " only so little or so much. A price further outside than the class's buffer is taken for a"
    " mistake.",
    terms.REASON_SHORT_SALE: "While the short-sale price test is on, stock that is marked short"
    " sells only above the national best bid. Stock that is marked short exempt is free of that.",
    terms.REASON_STOCK_LEG: "Options 3, Section 14(h): no option leg stands without its stock leg,"
    " so the orders that were matched are cancelled.",
    **explain_floor.REASONS,
}
