"""The layouts against the specifications' lengths, and TOPO 3.3's own examples."""

import struct

import pytest

from phlox.runtime.wire import depth, orders, topo
from phlox.runtime.wire.layout import Malformed
from phlox.runtime.wire.mold import MOLD, MOLD64, Packet

LENGTHS = {
    topo: "T5 S8 D40 H10 O10 q18 Q26 b14 a14 B18 A18 R22 X21",
    orders: "S11 D41 R29+21 H26 I14 P26 Q14 O49 X50+22 A47 C28",
    depth: "T5 S6 L13 R40 H10 O10 a22 A26 j25 J33 E21 C26 X13 u17 U21 v21 V25 D9 G18 k29 K37 Y13"
    " Z7+4 P26 Q26 B13 I31",
}
OPTION = 85_393
EXAMPLES = [
    ("5400008598", [34_200]),
    ("53075BCD15510300", [123_456_789, "Q", 3, 0]),
    # The specification's example lacks the last byte, which its table has.
    (
        "440DFB38D300014D914F49483120200B0116000470B843024F4948202020202020202020204E59" + "45",
        [234_567_891, OPTION, "OIH1", 11, 1, 22, 291_000, "C", 2, "OIH", "N", "Y", "E"],
    ),
    ("4F149AA44000014D9159", [345_678_912, OPTION, "Y"]),
    ("711B3A0C8300014D912000FA00C80104012C", [456_789_123, OPTION, " ", 25_000, 200, 26_000, 300]),
    (
        "511B3A0C8400014D9120000061A8000000C80000659000011170",
        [456_789_124, OPTION, " ", 25_000, 200, 26_000, 70_000],
    ),
    ("6221D9552200014D912000FF012C", [567_891_234, OPTION, " ", 25_500, 300]),
    ("4121D9552300014D91200000659000010D88", [567_891_235, OPTION, " ", 26_000, 69_000]),
    (
        "522877615900014D9100BC614E490000639C0000000A",
        [678_912_345, OPTION, 12_345_678, "I", 25_500, 10],
    ),
    ("582F09118000014D9100BC614E0000639C0000000A", [789_123_456, OPTION, 12_345_678, 25_500, 10]),
    ("48351F290700014D9148", [891_234_567, OPTION, "H"]),
]


@pytest.mark.parametrize("feed", LENGTHS)
def test_every_message_has_the_specified_length(feed):
    found = {
        f"{letter}{each.size()}" + (f"+{each.size(1) - each.size()}" if each.lists else "")
        for letter, each in feed.FORMAT.layouts.items()
    }
    assert found == set(LENGTHS[feed].split())


@pytest.mark.parametrize(("text", "values"), EXAMPLES)
def test_the_specifications_examples_are_read_and_written(text, values):
    layout, fields = topo.FORMAT.decode(bytes.fromhex(text))
    assert list(fields.values()) == values
    on_the_wire = [
        value.encode() if isinstance(value, str) else value // 100 if kind == "p2" else value
        for value, kind in zip(values, list(layout.head.kinds.values())[1:], strict=True)
    ]
    assert layout.pack(*on_the_wire) == bytes.fromhex(text)


def test_a_complex_order_has_all_its_positions_before_its_legs():
    call = 7, b"XYZ", orders.pack_expiry(2021, 3, 19), 500_000, b"C", b"B", 1
    stock = 0, b"", 0, 0, b" ", b"S", 100
    head = 1, 2, 3, 4, b"B", 5, 5, b"O", b"L", 11_000, b"D", b"N", b"D", b"C", b"XYZ"
    data = orders.COMPLEX_ORDER.pack(*head, [b"O", b" "], [call, stock])
    assert data[49:63] == b"\x02O \0\0\0\x07XYZ  " + (21 * 512 + 3 * 32 + 19).to_bytes(2)
    fields = orders.FORMAT.decode(data).fields
    assert fields["positions"] == ["O", " "]
    assert [(leg["root"], leg["ratio"]) for leg in fields["legs"]] == [("XYZ", 1), ("", 100)]
    assert orders.unpack_expiry(fields["legs"][0]["expiry"]) == (21, 3, 19)


def test_what_does_not_fit_is_refused_and_not_cut():
    with pytest.raises(struct.error, match="longer than 5"):
        orders.OPEN_STATE.pack(0, 0, 1, b"ABCDEF", 0, 0, b"C", b"Y")
    with pytest.raises(struct.error):
        topo.BID_SHORT.pack(0, 1, b" ", 65_536, 1)


@pytest.mark.parametrize("data", [b"", b"?", b"T\0\0\0", b"T\0\0\0\0\0", b"Z\0\0\0\0\xff\xff"])
def test_a_message_of_the_wrong_type_or_length_is_malformed(data):
    with pytest.raises(Malformed):
        depth.FORMAT.decode(data)


@pytest.mark.parametrize(
    ("mold", "packet", "end"),
    [
        (MOLD64, "0000000000000102 0001 0002 6162", "0000000000000103 ffff"),
        (MOLD, "02010000 0100 0200 6162", "03010000 0100 0000"),
    ],
)
def test_each_mold_has_its_own_byte_order_and_end(mold, packet, end):
    packet, end = (b"SESSION   " + bytes.fromhex(each) for each in (packet, end))
    assert mold.packet("SESSION", 258, [b"ab"]) == (packet, 1)
    assert mold.end_of_session("SESSION", 259) == end
    assert mold.parse(packet) == Packet("SESSION", 258, [b"ab"])
    assert mold.parse(end) == Packet("SESSION", 259, [], ends_session=True)
