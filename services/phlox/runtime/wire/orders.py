"""The messages of PHLX Orders 1.91."""

from phlox.runtime.wire.layout import Format, Layout

VERSION = 1

_TIME = "seconds:u4 nanos:u4"
_SERIES = "option:u4 root:a5 expiry:u2 strike:p4 call_put:c"
_LEG = f"{_SERIES} side:c ratio:u4"
_ORDER = "order:u4 side:c original:u4 executable:u4 status:c order_type:c"
_TERMS = "all_or_none:c time_in_force:c capacity:c"

SYSTEM_EVENT = Layout("S", "system_event", f"{_TIME} event:c version:u1")
DIRECTORY = Layout(
    "D", "directory", f"{_TIME} {_SERIES} source:u1 underlying:a13 closing:c tradable:c"
)
STRATEGY = Layout(
    "R", "strategy", f"{_TIME} strategy:u4 source:u1 underlying:a13 action:c count:u1", legs=_LEG
)
TRADING_STATE = Layout("H", "trading_state", f"{_TIME} {_SERIES} state:c")
STRATEGY_STATE = Layout("I", "strategy_state", f"{_TIME} strategy:u4 state:c")
OPEN_STATE = Layout("P", "open_state", f"{_TIME} {_SERIES} open:c")
STRATEGY_OPEN_STATE = Layout("Q", "strategy_open_state", f"{_TIME} strategy:u4 open:c")
SIMPLE_ORDER = Layout(
    "O", "simple_order", f"{_TIME} {_SERIES} {_ORDER} qualifier:c limit:p4 {_TERMS} position:c"
)
COMPLEX_ORDER = Layout(
    "X",
    "complex_order",
    f"{_TIME} strategy:u4 {_ORDER} limit:p4 debit_credit:c {_TERMS} underlying:a13 count:u1",
    positions="position:c",
    legs=_LEG,
)
AUCTION = Layout(
    "A",
    "auction",
    f"{_TIME} {_SERIES} auction:u4 kind:c price:p4 side:c matched:u4 imbalance:u4 capacity:c _:x3",
)
COMPLEX_AUCTION = Layout(
    "C",
    "complex_auction",
    f"{_TIME} strategy:u4 auction:u4 kind:c price:p4 side:c debit_credit:c volume:u4",
)

FORMAT = Format("orders", list(globals().values()))


def pack_expiry(year: int, month: int, day: int) -> int:
    return year % 100 << 9 | month << 5 | day


def unpack_expiry(expiry: int) -> tuple[int, int, int]:
    """The year's last two digits, the month and the day."""
    return expiry >> 9, expiry >> 5 & 15, expiry & 31
