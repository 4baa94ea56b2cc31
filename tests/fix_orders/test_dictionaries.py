"""What is shipped for members says what the code does."""

import runpy

from phlox.order_entry.fix.orders import layouts
from phlox.order_entry.fix.orders.tags import Tag
from tests.fix_orders.initiator import ROOT


def test_the_dictionaries_are_not_stale():
    generator = runpy.run_path(ROOT / "docs/fix/generate.py")
    for version, path in generator["FILES"].items():
        assert path.read_text() == generator["dictionary"](version), "run `make generate`"


def test_the_manual_has_each_message_and_each_tag_of_our_own():
    page = (ROOT / "docs/fix-orders.md").read_text()
    messages = layouts.INBOUND | layouts.OUTBOUND
    wanted = [f"{layout.name} ({type})" for type, layout in messages.items()]
    wanted += [tag.label for tag in Tag if tag > 20_000]
    assert [each for each in wanted if each not in page] == []
