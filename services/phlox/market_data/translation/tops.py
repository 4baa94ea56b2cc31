"""TOPO's best bids and offers."""

from phlox.api.feeds_pb2 import Top
from phlox.market_data.translation.fields import capped, is_short
from phlox.market_data.translation.outbox import Outbox
from phlox.market_data.translation.tables import Option
from phlox.runtime.wire import topo
from phlox.runtime.wire.layout import PER_CENT

# By whether the bid is not firm, and then the offer.
_CONDITIONS = (" ", "X"), ("Y", "F")
_EMPTY = 0, 0, 0, 0, " "


class Tops:
    def __init__(self, out: Outbox) -> None:
        self._out = out

    def take(self, option: Option, top: Top) -> None:
        condition = _CONDITIONS[top.bid_non_firm][top.ask_non_firm]
        self._tell(
            option, (top.bid, capped(top.bid_size), top.ask, capped(top.ask_size), condition)
        )

    def restate(self, option: Option) -> None:
        top, option.top = option.top, _EMPTY
        self._tell(option, top)

    def _tell(self, option: Option, new: tuple[int, int, int, int, str]) -> None:
        old, option.top = option.top, new
        if old == new:
            return
        bid, bid_size, ask, ask_size, condition = new
        head = self._out.nanos, option.id, condition.encode()
        short_bid, short_ask = is_short(bid, bid_size), is_short(ask, ask_size)
        if old[2:] == new[2:]:
            if short_bid:
                message = topo.BID_SHORT.pack(*head, bid // PER_CENT, bid_size)
            else:
                message = topo.BID_LONG.pack(*head, bid, bid_size)
        elif old[:2] == new[:2] and old[4] == condition:
            if short_ask:
                message = topo.ASK_SHORT.pack(*head, ask // PER_CENT, ask_size)
            else:
                message = topo.ASK_LONG.pack(*head, ask, ask_size)
        elif short_bid and short_ask:
            message = topo.QUOTE_SHORT.pack(
                *head, bid // PER_CENT, bid_size, ask // PER_CENT, ask_size
            )
        else:
            message = topo.QUOTE_LONG.pack(*head, bid, bid_size, ask, ask_size)
        self._out.quotes.append(message)
