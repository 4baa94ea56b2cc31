"""Cabinet and FLEX trades on the binary feeds."""

from phlox.runtime.wire.channels import DEPTH, TOPO_TRADES
from tests.feed_messages.logs import scenario_commands, translate
from tests.feed_messages.test_messages import MARKET, lines

STORY = """
    member FB floor-broker; flex F XYZ 2024-06-12 call 51.25; amend XYZ flex-response=10ms; start
    flex-request r customer buy 5 F; flex-quote q maker sell 5 F 4.00 by=A
    wait 10ms; flex-accept r 4.00; expect trades F 5@4.00:flex
    cabinet s customer sell 3 C50; cabinet b customer buy 3 C50"""


def test_a_cabinet_trade_prints_and_a_flex_trade_does_not(tmp_path):
    path = tmp_path / "story.scn"
    path.write_text(MARKET + STORY.replace(";", "\n"))
    batches = translate(scenario_commands(path))
    assert lines(batches, TOPO_TRADES) == ["R 1 2 e 100 3"]
    assert lines(batches, DEPTH) == ["P O 1 2 2 100 3"]
