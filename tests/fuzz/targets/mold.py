"""A datagram is refused, or is exactly the packet that was read from it."""

from contextlib import suppress

from phlox.client.gaps import Reassembly
from phlox.runtime.wire.layout import Malformed
from phlox.runtime.wire.mold import MAX_PACKET_BYTES, MOLD, MOLD64

SEEDS = [
    seed
    for mold in (MOLD, MOLD64)
    for seed in (
        mold.packet("DM000ABCDE", 1, [b"T\0\0\0\1", b"S\0\0\0\2O"])[0],
        mold.header("DM000ABCDE", 7, 0),
        mold.end_of_session("DM000ABCDE", 9),
    )
]


def check(data):
    for mold in (MOLD, MOLD64):
        with suppress(Malformed):
            assert mold.header(*mold.parse_request(data)) == data
        try:
            packet = mold.parse(data)
        except Malformed:
            continue
        if not packet.ends_session and len(data) <= MAX_PACKET_BYTES:
            assert mold.packet(*packet[:3]) == (data, len(packet.messages))
        order = Reassembly(packet.session, 1)
        assert [number for number, _ in order.take(packet)] == [*range(1, order.next_sequence)]
        assert bool(order.gap(10)) == order.has_gap
