"""A FIX session under any messages. Each line is a body, and is given a true length and checksum,
which chance would seldom find. "@" stands for the CompIDs and time, and an empty line for 20 s."""

from phlox.order_entry.fix.message import timestamp
from phlox.order_entry.fix.state import State
from tests.support.fix_sessions import Bench, framed

SEEDS = [
    b"35=D|@34=2|11=a|\n35=1|@34=3|112=x|\n35=2|@34=4|7=1|16=0|\n35=5|@34=5|",
    b"35=D|@34=4|11=a|\n\n35=4|@34=2|43=Y|123=Y|36=4|\n35=D|@34=4|43=Y|122=20210201-14:00:00|11=a|",
    b"35=4|@34=9|36=7|\n35=3|@34=7|45=1|354=2|355=a||\n35=A|@34=1|98=0|108=1|141=Y|\n\n\n",
]


def check(data):
    fix = Bench()
    fix.log_on()
    for line in data[:4_000].split(b"\n"):
        if not line:
            fix.wait(20)
            continue
        header = f"49=alice|56=PHLOX|52={timestamp(fix.now_ms)}|".encode()
        due, before = fix.state.next_in, len(fix.delivered)
        fix.feed(framed(line[:300].replace(b"@", header).replace(b"|", b"\x01")))
        assert fix.delivered[before:] in ([], [due])
    number = 0
    for message in fix.sent:
        if message.get(43) != "Y":
            number = 1 if message.get(141) == "Y" else number + 1
            assert message.number(34) == number
    assert fix.state.next_out == number + 1
    assert State(fix.state.take_changes()).whole() == fix.state.whole()
