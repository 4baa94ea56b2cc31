"""How a party came by its share of a trade, in plain words, with the arithmetic."""

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled
from phlox.lab.scenario.why import explain_floor, explain_outcry

_ALLOCATION = "Options 3, Section 10(a)(1)"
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
_INITIATOR: dict[int, str] = {
    terms.RULE_INITIATOR_SHARE: "The initiator's share",
    terms.RULE_INITIATOR_MATCH: "The initiator's match",
    terms.RULE_INITIATOR_REMAINDER: "The initiator's guarantee",
}


def explain_share(fill: Filled, resting: str, section: str = "", *, subject: str = "") -> str:
    """How the resting party came by its contracts. A strategy has its own `section`.

    `subject` is the party as it begins a sentence. A scenario's names keep their case there.
    """
    subject = subject or resting
    if fill.rule in _INITIATOR:
        working = _initiator_working(fill, resting)
        return f"{_INITIATOR[fill.rule]}, Options 3, Section 13(b)(5)(B): {working}."
    if fill.rule in explain_floor.RULES:
        return f"{explain_floor.RULES[fill.rule]}: {_floor_working(fill, resting, subject)}."
    if fill.rule not in _RULES:
        return explain_outcry.share(fill, resting)
    title, paragraph = _RULES[fill.rule]
    return f"{title}, {section or _ALLOCATION + paragraph}: {_working(fill, resting, subject)}."


def _initiator_working(fill: Filled, initiator: str) -> str:
    pool, percent = fill.pool, fill.percent
    if fill.rule == terms.RULE_INITIATOR_MATCH:
        return f"others trade {fill.quantity} at this price, so {initiator} trades as many"
    if fill.rule == terms.RULE_INITIATOR_REMAINDER:
        return f"nobody else takes the last {pool}, so {initiator} does"
    rivals = "one competitor" if percent == 50 else "two or more competitors"
    return (
        f"against {rivals} at the final price, {initiator} gets {percent}% of the {pool} left after"
        f" Public Customers: {pool} x {percent}% = {_outcome(pool * percent, 100, fill)}"
    )


def _floor_working(fill: Filled, party: str, subject: str) -> str:
    pool, gets = fill.pool, f"gets {fill.quantity} of the {fill.pool} left"
    match fill.rule:
        case terms.RULE_CROWD_CUSTOMER:
            return f"they follow those on the book, and {party} {gets}"
        case terms.RULE_FIRM_GUARANTEE:
            return (
                f"the broker may cross up to {fill.percent}% of the {pool} left after Public"
                f" Customers, and {party} gets {fill.quantity}"
            )
        case terms.RULE_FLOOR_LEAD:
            return f"with what the firm crossed it is at most 40% of the order, and {party} {gets}"
        case terms.RULE_CROWD:
            return f"earlier turns go first, and those on parity share equally. {subject} {gets}"
    return f"the crowd wants no more, so {party} {gets}"


def _working(fill: Filled, resting: str, subject: str) -> str:
    pool, quantity = fill.pool, fill.quantity
    place = "its limit" if fill.liquidity == terms.LIQUIDITY_OPENING else "this price"
    match fill.rule:
        case terms.RULE_PUBLIC_CUSTOMER:
            return (
                f"they go first, in time order. {subject} has {fill.size} at {place},"
                f" and gets {quantity} of the {pool} to trade"
            )
        case terms.RULE_SMALL_ORDER:
            return (
                f"a small order goes to the Lead Market Maker, up to its size. {subject} quotes"
                f" {fill.size}, and gets {quantity} of {pool}"
            )
        case terms.RULE_ODD_LOT if not fill.legs:
            return (
                f"rounding down left {pool} over. Market Makers take one each in an order drawn for"
                f" the day, and it is {resting}'s turn"
            )
        case terms.RULE_ODD_LOT | terms.RULE_REMAINING_ODD_LOT:
            return f"rounding down left {pool} over. They go one each, earliest order first"
    if fill.percent:
        return (
            f"{resting} gets {fill.percent}% of the {pool} left after Public Customers:"
            f" {pool} x {fill.percent}% = {_outcome(pool * fill.percent, 100, fill)}"
        )
    if fill.liquidity == terms.LIQUIDITY_AGENCY and quantity == fill.size:
        return f"with {pool} to share, there is room for all of {resting}'s {quantity}"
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
