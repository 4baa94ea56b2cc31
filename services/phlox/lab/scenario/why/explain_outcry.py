"""The phases of a request for FLEX quotes, and why cabinet and FLEX orders trade."""

from phlox.api import outcry_pb2 as outcry
from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled

_FLEX = "Options 8, Section 34(c)"
_PHASES: dict[int, tuple[str, str]] = {
    outcry.FLEX_PHASE_RESPONSE: (
        "quotes are requested",
        "FLEX options are not quoted continuously. The crowd hears the size, but not the side.",
    ),
    outcry.FLEX_PHASE_DECISION: (
        "the response time is over",
        "with no intention to cross, the requester accepts or rejects the BBO promptly.",
    ),
    outcry.FLEX_PHASE_IMPROVEMENT: (
        "the BBO Improvement Interval runs",
        "after a rejection, or before a cross, members may match or improve the BBO.",
    ),
    outcry.FLEX_PHASE_LAST_DECISION: (
        "the BBO Improvement Interval is over",
        "the requester accepts or rejects the BBO promptly.",
    ),
    outcry.FLEX_PHASE_BALANCE: (
        "the balance is open to others",
        "other members may promptly take what the requester left of the BBO.",
    ),
}
_SHARES: dict[int, str] = {
    terms.RULE_CABINET: "Options 8, Section 33: cabinet orders trade in the order of their arrival,"
    " outside the book.",
    terms.RULE_FLEX_PRIORITY: f"{_FLEX}: at the best price, assigned Market Makers go first, and"
    " then it is by time.",
    terms.RULE_FLEX_BALANCE: f"{_FLEX}: another member takes the balance of the BBO.",
}


def phase(number: int) -> tuple[str, str]:
    """The news that it has begun, and why."""
    news, why = _PHASES.get(number, ("the request for quotes has ended", ""))
    return news, why and f"{_FLEX}: {why}"


def share(fill: Filled, resting: str) -> str:
    if fill.rule != terms.RULE_FLEX_CROSS:
        return _SHARES.get(fill.rule, "")
    return (
        f"{_FLEX}(5): the requester said that it would cross, and matched or improved the BBO in"
        f" the interval. It is entitled to {fill.percent}% of the {fill.pool} that trade, rounded"
        f" up, and {resting} gets {fill.quantity}."
    )
