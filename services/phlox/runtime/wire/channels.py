"""How the feeds are split into channels, and how channels and their sessions are named.

A channel is one group of one feed for one partition of the log, such as TQ003. Its messages are
numbered from 1 in each session, whose name begins with the channel's.
"""

from dataclasses import dataclass
from typing import NamedTuple

from phlox.runtime.wire import depth, orders, topo
from phlox.runtime.wire.layout import Format
from phlox.runtime.wire.mold import MOLD, MOLD64, Mold

NAME_LENGTH = 5
MAX_PARTITIONS = 1000


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    code: str
    format: Format
    mold: Mold


TOPO_QUOTES = Group("topo-quotes", "TQ", topo.FORMAT, MOLD64)
TOPO_TRADES = Group("topo-trades", "TT", topo.FORMAT, MOLD64)
ORDERS_SIMPLE = Group("orders-simple", "OO", orders.FORMAT, MOLD)
ORDERS_COMPLEX = Group("orders-complex", "OX", orders.FORMAT, MOLD)
DEPTH = Group("depth", "DM", depth.FORMAT, MOLD64)

GROUPS = (TOPO_QUOTES, TOPO_TRADES, ORDERS_SIMPLE, ORDERS_COMPLEX, DEPTH)


class ChannelId(NamedTuple):
    group: Group
    partition: int

    @property
    def name(self) -> str:
        return f"{self.group.code}{self.partition:03}"

    def session(self, suffix: str) -> str:
        """The name of one of its sessions. `suffix` is five capitals or digits."""
        return self.name + suffix


def groups_named(name: str) -> list[Group]:
    """The one group of that name, or all those of the feed of that name."""
    return [group for group in GROUPS if name in (group.name, group.format.name)]
