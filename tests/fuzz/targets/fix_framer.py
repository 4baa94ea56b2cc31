"""Any bytes give the same FIX messages however TCP cuts them."""

from contextlib import suppress

from phlox.order_entry.fix.codec import Framer, Hopeless
from tests.support.fix_sessions import wire

SEEDS = [
    wire("A 98=0 108=30 95=3 96=abc", 1, version="FIX.4.2"),
    wire("D 11=a 38=5", 2) + wire("0", 3),
    b"junk" + wire("2 7=1 16=0", 4)[:-9] + wire("5 58=bye", 5),
]


def messages(pieces):
    framer, found = Framer(), []
    with suppress(Hopeless):
        for piece in pieces:
            for frame in framer.feed(piece):
                found.append((frame.version, frame.message, frame.size_bytes))
    return found


def check(data):
    whole = messages([data])
    assert whole == messages(data[start : start + 7] for start in range(0, len(data), 7))
    assert sum(size for _, _, size in whole) <= len(data)
