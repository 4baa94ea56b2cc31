"""What the crowd hears of requests for FLEX quotes."""

from collections.abc import Iterator

from phlox.api import outcry_pb2 as outcry
from phlox.client.words import FLEX_PHASE
from phlox.lab.scenario.events import Event
from phlox.lab.scenario.names import Names
from phlox.lab.scenario.notation import Lot, write_market
from phlox.lab.scenario.why import explain_outcry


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
        news, why = explain_outcry.phase(notice.phase)
        if self.last.get(series, ("", ""))[0] == phase:
            news, why = "the BBO changes", ""
        self.last[series] = phase, market
        text = f"in {series} {news}" + (f": {market}" if notice.bid or notice.ask else "")
        fields = {"instrument": series, "phase": phase, "bbo": market}
        yield Event("flex", fields, text, why)
