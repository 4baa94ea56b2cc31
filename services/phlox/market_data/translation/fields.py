"""Our values in the feeds' fields, and what is sent for one that does not fit."""

from phlox.api import terms_pb2 as terms
from phlox.runtime.wire.layout import PER_CENT

MOST_U4 = 2**32 - 1
_MOST_U2 = 2**16 - 1
# Some readers take a short price for a signed number.
_HIGHEST_SHORT_PRICE = 32_767 * PER_CENT

BLANK = b" "
MASKED = b"*"
SIDES: dict[int, bytes] = {terms.SIDE_BUY: b"B", terms.SIDE_SELL: b"S"}
CAPACITIES = {
    terms.CAPACITY_UNSPECIFIED: BLANK,
    terms.CAPACITY_CUSTOMER: b"C",
    terms.CAPACITY_PROFESSIONAL: b"P",
    terms.CAPACITY_FIRM: b"F",
    terms.CAPACITY_BROKER_DEALER: b"B",
    terms.CAPACITY_AWAY_MAKER: b"M",
    terms.CAPACITY_MAKER: b"M",
}


def is_short(price: int, size: int) -> bool:
    return price <= _HIGHEST_SHORT_PRICE and size <= _MOST_U2 and not price % PER_CENT


def capped(size: int) -> int:
    """The greatest size stands for that many or more."""
    return min(size, MOST_U4)


def low_bits(number: int) -> int:
    """Of the number of an order, a trade or an auction."""
    return number & MOST_U4


def text(name: str, width: int) -> bytes:
    """Blank if it is too long, since a part of one name may be another."""
    return name.encode() if len(name) <= width else b""


def flag(value: bool) -> bytes:
    return b"Y" if value else b"N"


def source(partition: int) -> int:
    return partition + 1 if partition < 255 else 0
