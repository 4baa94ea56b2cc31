"""A stream gives the same packets however it is cut, and a login survives being written again."""

from contextlib import suppress

from phlox.runtime.wire import soup
from phlox.runtime.wire.layout import Malformed

SEEDS = [
    soup.Login("DM000", "PASSWORD", "", 1).encode() + soup.packet(soup.CLIENT_HEARTBEAT),
    soup.Accepted("DM000ABCDE", 7).encode() + soup.sequenced([b"T\0\0\0\1", b""]),
]


def split(data, step):
    splitter = soup.Splitter(1_024)
    with suppress(Malformed):
        pieces = (data[start : start + step] for start in range(0, len(data), step))
        return [packet for piece in pieces for packet in splitter.feed(piece)]
    return None


def check(data):
    packets = split(data, len(data) + 1)
    assert packets == split(data, 3)
    assert data.startswith(b"".join(soup.packet(*packet) for packet in packets or ()))
    for _, payload in packets or ():
        for kind in (soup.Login, soup.Accepted):
            try:
                read = kind.decode(payload)
            except Malformed:
                continue
            assert kind.decode(read.encode()[3:]) == read
