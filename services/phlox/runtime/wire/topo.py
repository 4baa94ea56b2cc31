"""The messages of TOPO 3.3."""

from phlox.runtime.wire.layout import Format, Layout

VERSION = (3, 0)

LISTING = (
    "nanos:u4 option:u4 root:a6 year:u1 month:u1 day:u1 strike:p4 call_put:c source:u1 "
    "underlying:a13 closing:c tradable:c mpv:c"
)
_QUOTE = "nanos:u4 option:u4 condition:c"

CLOCK = Layout("T", "clock", "seconds:u4")
SYSTEM_EVENT = Layout("S", "system_event", "nanos:u4 event:c version:u1 subversion:u1")
DIRECTORY = Layout("D", "directory", LISTING)
TRADING_STATE = Layout("H", "trading_state", "nanos:u4 option:u4 state:c")
OPEN_STATE = Layout("O", "open_state", "nanos:u4 option:u4 open:c")
QUOTE_SHORT = Layout("q", "quote", f"{_QUOTE} bid:p2 bid_size:u2 ask:p2 ask_size:u2")
QUOTE_LONG = Layout("Q", "quote", f"{_QUOTE} bid:p4 bid_size:u4 ask:p4 ask_size:u4")
BID_SHORT = Layout("b", "bid", f"{_QUOTE} price:p2 size:u2")
BID_LONG = Layout("B", "bid", f"{_QUOTE} price:p4 size:u4")
ASK_SHORT = Layout("a", "ask", f"{_QUOTE} price:p2 size:u2")
ASK_LONG = Layout("A", "ask", f"{_QUOTE} price:p4 size:u4")
TRADE = Layout("R", "trade", "nanos:u4 option:u4 cross:u4 condition:c price:p4 volume:u4")
BROKEN_TRADE = Layout("X", "broken_trade", "nanos:u4 option:u4 cross:u4 price:p4 volume:u4")

FORMAT = Format("topo", list(globals().values()))
