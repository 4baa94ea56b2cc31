"""A message of any feed is refused, or is read at its exact length and can be shown."""

from phlox.client.numbered import Numbered
from phlox.lab.feeds.words import Reader, line
from phlox.runtime.wire.channels import DEPTH, ORDERS_SIMPLE, TOPO_QUOTES, ChannelId
from phlox.runtime.wire.layout import Malformed

_GROUPS = TOPO_QUOTES, ORDERS_SIMPLE, DEPTH
SEEDS = [
    layout.letter.encode().ljust(layout.head.size - 1, b"\0")
    + b"\2" * (1 + layout.size(2) - layout.size())
    for group in _GROUPS
    for layout in group.format.layouts.values()
]


def check(data):
    for group in _GROUPS:
        numbered = Numbered(ChannelId(group, 0), "SESSION", 1, data)
        try:
            layout, fields = numbered.decode()
        except Malformed:
            continue
        assert len(data) == layout.size(
            max((len(fields[name]) for name in layout.lists), default=0)
        )
        assert layout.name in line(Reader().facts(numbered))
