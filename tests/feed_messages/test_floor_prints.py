"""Floor trades on the binary feeds."""

from phlox.runtime.wire.channels import DEPTH, TOPO_TRADES
from tests.feed_messages.logs import scenario_commands, translate
from tests.feed_messages.test_messages import MARKET, lines

STORY = """
    member FB floor-broker; maker B; series C55 XYZ 2021-03-19 call 55
    strategy V +1*C50 -1*C55; start; order b customer sell 4 C50 1.10
    ticket c customer buy 10 C50 1.10; crowd A - 1.10x10; cross x c 1.10
    ticket h customer buy 500 C50 1.15 hedge=25000@50.00 delta=50
    crowd A - 1.15x300; crowd B - 1.15x200; cross y h 1.15; break y by=B
    ticket v customer buy 5 V 0.50; crowd A - 0.50x5; cross z v 0.50"""


def test_floor_trades_have_their_conditions_and_a_tied_hedge_is_broken(tmp_path):
    path = tmp_path / "story.scn"
    path.write_text(MARKET + STORY.replace(";", "\n"))
    batches = translate(scenario_commands(path))
    topo = lines(batches, TOPO_TRADES)
    assert topo[:5] == [
        *["R 1 1 e 11000 10", "R 1 3 p 11500 300", "R 1 4 p 11500 200"],
        *["X 1 3 11500 300", "X 1 4 11500 200"],
    ]
    assert [each.split()[3] for each in topo[5:]] == ["i", "i"]
    assert lines(batches, DEPTH)[1:7] == [
        *["E 1 4 1 1", "P O 1 1 2 11000 6", "P C 1 3 3 11500 300", "P C 1 4 4 11500 200"],
        *["B 3 3", "B 4 4"],
    ]
