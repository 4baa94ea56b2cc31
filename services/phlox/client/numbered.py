"""What the receivers of the binary feeds share."""

from collections.abc import Callable
from typing import NamedTuple

from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.wire.channels import ChannelId, groups_named
from phlox.runtime.wire.layout import Message

Address = tuple[str, int]
# Is shown bytes as they pass, with their source and destination.
Tap = Callable[[bytes, Address, Address], None]


class Numbered(NamedTuple):
    """One message of a binary feed."""

    channel: ChannelId
    session: str
    sequence: int
    data: bytes

    def decode(self) -> Message:
        return self.channel.group.format.decode(self.data)


class MessagesLost(PhloxError):
    """A gap could not be filled, so whatever was built from the channel is now wrong."""

    def __init__(self, session: str, lost: range) -> None:
        super().__init__(f"messages {lost.start:,} to {lost.stop - 1:,} of {session} are lost")
        self.session = session
        self.lost = lost


def channels(feed: str, *partitions: int) -> list[ChannelId]:
    """Those of a feed such as "topo", or of a group such as "topo-trades"."""
    groups = groups_named(feed)
    if not groups:
        raise BadInput(f"there is no feed {feed[:40]!r}")
    return [ChannelId(group, partition) for group in groups for partition in partitions]


def read_address(text: str) -> Address:
    host, _, port = text.rpartition(":")
    if not (host and port.isascii() and port.isdigit() and len(port) <= 5 and int(port) < 65_536):
        raise BadInput(f"{text[:80]!r} is not an address such as 127.0.0.1:7737")
    return host.strip("[]"), int(port)
