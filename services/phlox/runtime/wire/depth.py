"""The messages of PHLX Depth of Market 1.7."""

from phlox.runtime.wire import topo
from phlox.runtime.wire.layout import Format, Layout

_SHORT = "price:p2 size:u2"
_LONG = "price:p4 size:u4"
_BOTH_SHORT = "bid:p2 bid_size:u2 ask:p2 ask_size:u2"
_BOTH_LONG = "bid:p4 bid_size:u4 ask:p4 ask_size:u4"
_ADD_ORDER = "nanos:u4 ref:u4 side:c option:u4"
_ADD_QUOTE = "nanos:u4 bid_ref:u4 ask_ref:u4 option:u4"
_REPLACE = "nanos:u4 old_ref:u4 ref:u4"
_REPLACE_QUOTE = "nanos:u4 old_bid_ref:u4 bid_ref:u4 old_ask_ref:u4 ask_ref:u4"
_MATCH = "cross:u4 match:u4"

CLOCK = topo.CLOCK
SYSTEM_EVENT = Layout("S", "system_event", "nanos:u4 event:c")
BASE_REFERENCE = Layout("L", "base_reference", "nanos:u4 base:u8")
DIRECTORY = Layout("R", "directory", topo.LISTING)
TRADING_STATE = topo.TRADING_STATE
OPEN_STATE = topo.OPEN_STATE
ADD_ORDER_SHORT = Layout("a", "add_order", f"{_ADD_ORDER} {_SHORT} order:u4")
ADD_ORDER_LONG = Layout("A", "add_order", f"{_ADD_ORDER} {_LONG} order:u4")
ADD_QUOTE_SHORT = Layout("j", "add_quote", f"{_ADD_QUOTE} {_BOTH_SHORT}")
ADD_QUOTE_LONG = Layout("J", "add_quote", f"{_ADD_QUOTE} {_BOTH_LONG}")
EXECUTED = Layout("E", "executed", f"nanos:u4 ref:u4 size:u4 {_MATCH}")
EXECUTED_AT_PRICE = Layout(
    "C", "executed_at_price", f"nanos:u4 ref:u4 {_MATCH} printable:c {_LONG}"
)
CANCEL = Layout("X", "cancel", "nanos:u4 ref:u4 size:u4")
REPLACE_SIDE_SHORT = Layout("u", "replace_side", f"{_REPLACE} {_SHORT}")
REPLACE_SIDE_LONG = Layout("U", "replace_side", f"{_REPLACE} {_LONG}")
REPLACE_ORDER_SHORT = Layout("v", "replace_order", f"{_REPLACE} {_SHORT} order:u4")
REPLACE_ORDER_LONG = Layout("V", "replace_order", f"{_REPLACE} {_LONG} order:u4")
DELETE = Layout("D", "delete", "nanos:u4 ref:u4")
UPDATE = Layout("G", "update", f"nanos:u4 ref:u4 reason:c {_LONG}")
REPLACE_QUOTE_SHORT = Layout("k", "replace_quote", f"{_REPLACE_QUOTE} {_BOTH_SHORT}")
REPLACE_QUOTE_LONG = Layout("K", "replace_quote", f"{_REPLACE_QUOTE} {_BOTH_LONG}")
DELETE_QUOTE = Layout("Y", "delete_quote", "nanos:u4 bid_ref:u4 ask_ref:u4")
BLOCK_DELETE = Layout("Z", "block_delete", "nanos:u4 count:u2", refs="ref:u4")
TRADE = Layout("P", "trade", f"nanos:u4 kind:c option:u4 {_MATCH} {_LONG}")
AUCTION_TRADE = Layout("Q", "auction_trade", f"nanos:u4 option:u4 {_MATCH} kind:c {_LONG}")
BROKEN_TRADE = Layout("B", "broken_trade", f"nanos:u4 {_MATCH}")
AUCTION = Layout(
    "I",
    "auction",
    "nanos:u4 auction:u4 kind:c paired:u4 side:c option:u4 price:p4 imbalance:u4 capacity:c _:x3",
)

FORMAT = Format("depth", list(globals().values()))
