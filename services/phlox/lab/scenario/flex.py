"""What the crowd hears of requests for FLEX quotes, and why cabinet and FLEX orders trade."""

from collections.abc import Iterator

from phlox.api import outcry_pb2 as outcry
from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled
from phlox.client.words import FLEX_PHASE
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.notation import Lot, write_market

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


class FlexNotices:
    def __init__(self, names: Names) -> None:
        self._names = names
        # By series: the phase, and the BBO.
        self.last: dict[str, tuple[str, str]] = {}
        self._heard = outcry.FlexNotice()

    def read(self, notice: outcry.FlexNotice) -> Iterator[Event]:
        """Everyone in the crowd hears the same, one after the other."""
        series = self._names.series(notice.symbol)
        if not series or notice == self._heard:
            return
        self._heard, phase = notice, FLEX_PHASE.word(notice.phase)
        market = write_market(Lot(notice.bid_size, notice.bid), Lot(notice.ask_size, notice.ask))
        news, why = _PHASES.get(notice.phase, ("the request for quotes has ended", ""))
        if self.last.get(series, ("", ""))[0] == phase:
            news, why = "the BBO changes", ""
        self.last[series] = phase, market
        text = f"in {series} {news}" + (f": {market}" if notice.bid or notice.ask else "")
        fields = {"instrument": series, "phase": phase, "bbo": market}
        yield Event("flex", fields, text, why and f"{_FLEX}: {why}")


def explain_outcry(fill: Filled, resting: str) -> str:
    if fill.rule != terms.RULE_FLEX_CROSS:
        return _SHARES.get(fill.rule, "")
    return (
        f"{_FLEX}(5): the requester said that it would cross, and matched or improved the BBO in"
        f" the interval. It is entitled to {fill.percent}% of the {fill.pool} that trade, rounded"
        f" up, and {resting} gets {fill.quantity}."
    )
