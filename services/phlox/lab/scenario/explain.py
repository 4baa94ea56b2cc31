"""Why things happened, in plain words, with the rule and its arithmetic."""

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled, Repriced
from phlox.engine.prices import dollars

_ALLOCATION = "Options 3, Section 10(a)(1)"
_ROUTING = "Options 5, Section 4(a)"

_RULES: dict[int, tuple[str, str]] = {
    terms.RULE_PUBLIC_CUSTOMER: ("Public Customer priority", "(A)"),
    terms.RULE_LEAD_MARKET_MAKER: ("Lead Market Maker entitlement", "(B)"),
    terms.RULE_DIRECTED: ("Directed Market Maker entitlement", "(C)"),
    terms.RULE_SMALL_ORDER: ("Small-order entitlement", "(D)"),
    terms.RULE_MARKET_MAKER: ("Market Maker size pro-rata", "(E)"),
    terms.RULE_ODD_LOT: ("Odd lot", "(F)"),
    terms.RULE_REMAINING_INTEREST: ("Remaining interest, size pro-rata", "(G)"),
    terms.RULE_REMAINING_ODD_LOT: ("Remaining interest, by time", "(G)"),
}

_UNTIL_REENTRY = (
    "Every quote in the class goes at once, by Options 3, Section 15(c)(2)(D). New ones are refused"
    " until the Market Maker sends its re-entry indicator, by paragraph (F)."
)
_REASONS: dict[int, str] = {
    terms.REASON_MALFORMED: "The exchange cannot act on these terms, so it takes none of them.",
    terms.REASON_NOT_PERMITTED: "The rules do not let this sender do this.",
    terms.REASON_UNKNOWN_SERIES: "Only a listed series trades.",
    terms.REASON_DUPLICATE_ID: "An id names one order of a member for the whole trading day.",
    terms.REASON_INCREMENT: "A price must be a multiple of the class's minimum increment, which"
    " may widen at 3.00 (Options 3, Section 3).",
    terms.REASON_SIZE: "An order needs at least one contract left to trade, and no more than the"
    " class allows. A replacement's size includes what has already traded.",
    terms.REASON_NOT_OPEN: "Nothing trades before the series opens.",
    terms.REASON_TOO_LATE: "Only an open order can be cancelled or replaced.",
    terms.REASON_REENTRY_REQUIRED: "A threshold removed this Market Maker's quotes, and it has not"
    " sent its re-entry indicator since.",
    terms.REASON_CONTRACTS_AWAY: "Routed contracts may yet fill, until their venue answers.",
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
}

OWN_PURGE = (
    "A Market Maker may remove its quotes in a class at any time, which also ends its threshold"
    " periods (Options 3, Section 15(c)(2)(E)). That alone calls for no re-entry indicator."
)
REENTERED = (
    "The re-entry indicator of Options 3, Section 15(c)(2)(F). No quote comes back by itself."
)
EXPOSED = (
    f"Exposure, {_ROUTING}: members are told the price, size and side, so that they can match the"
    " away market here."
)
ROUTED = (
    f"FIND, {_ROUTING}: the Route Timer ended with the away market still within the order's limit."
    " The lesser of its size and the order's goes there, as an Intermarket Sweep Order."
)
RETURNED = f"A FIND order routes once. What comes back trades or rests here as DNR ({_ROUTING})."


def reason(code: int) -> str:
    return _REASONS.get(code, "")


def share(fill: Filled, resting: str) -> str:
    """How the resting party came by its contracts."""
    if fill.rule not in _RULES:
        return ""
    title, paragraph = _RULES[fill.rule]
    return f"{title}, {_ALLOCATION}{paragraph}: {_working(fill, resting)}."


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


def _working(fill: Filled, resting: str) -> str:
    pool, quantity = fill.pool, fill.quantity
    match fill.rule:
        case terms.RULE_PUBLIC_CUSTOMER:
            return (
                f"they go first, in time order. {resting} has {fill.size} at this price,"
                f" and gets {quantity} of the {pool} to trade"
            )
        case terms.RULE_SMALL_ORDER:
            return (
                f"a small order goes to the Lead Market Maker, up to its size. {resting} quotes"
                f" {fill.size}, and gets {quantity} of {pool}"
            )
        case terms.RULE_ODD_LOT:
            return (
                f"rounding down left {pool} over. Market Makers take one each in an order drawn for"
                f" the day, and it is {resting}'s turn"
            )
        case terms.RULE_REMAINING_ODD_LOT:
            return f"rounding down left {pool} over. They go one each, earliest order first"
    if fill.percent:
        return (
            f"{resting} gets {fill.percent}% of the {pool} left after Public Customers:"
            f" {pool} x {fill.percent}% = {_outcome(pool * fill.percent, 100, fill)}"
        )
    if fill.size == fill.total_size:
        return f"{resting} has nobody to share with, and gets {quantity} of the {pool} left"
    is_entitled = fill.rule in (terms.RULE_LEAD_MARKET_MAKER, terms.RULE_DIRECTED)
    return (
        ("its share by size is more than its percentage. " if is_entitled else "")
        + f"{pool} to share, and {resting}'s size is {fill.size} out of {fill.total_size}:"
        + f" {pool} x {fill.size}/{fill.total_size}"
        + f" = {_outcome(pool * fill.size, fill.total_size, fill)}"
    )


def _outcome(numerator: int, denominator: int, fill: Filled) -> str:
    """A quotient, and what turned it into the fill's quantity."""
    whole, remainder = divmod(numerator, denominator)
    exact = str(whole)
    if remainder:
        hundredths, beyond = divmod(remainder * 100, denominator)
        exact += f".{hundredths:02}..." if beyond else f".{hundredths:02}".rstrip("0")
    if fill.quantity < whole:
        return f"{exact}, capped at its size of {fill.quantity}"
    if fill.quantity > whole:
        return f"{exact}, raised to the minimum of one contract"
    return f"{exact}, rounded down to {whole}" if remainder else exact
