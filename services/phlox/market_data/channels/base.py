"""What the binary feeds' servers need of the messages that they send."""

from collections.abc import AsyncGenerator, Sequence
from typing import Protocol

from phlox.runtime.wire.channels import ChannelId

# Runs of messages in order, without end. It costs nothing until it is iterated.
Replay = AsyncGenerator[Sequence[bytes], None]


class Session(Protocol):
    """One run of messages, numbered from 1, and the same on every instance."""

    @property
    def name(self) -> str:
        """Ten characters, from ChannelId.session."""

    @property
    def next_sequence(self) -> int:
        """The number that the next message will have."""

    @property
    def ended(self) -> bool:
        """Whether its last message has come."""

    async def read(self, first: int, limit: int) -> Sequence[bytes]:
        """Up to `limit` messages from number `first` on, without waiting for new ones.

        There is at least one if 1 <= first < next_sequence, unless that one is no longer in memory.
        """

    async def wait(self, sequence: int) -> None:
        """Returns once message `sequence` exists or the session has ended. May be cancelled."""


class Channel(Protocol):
    @property
    def id(self) -> ChannelId: ...

    @property
    def session(self) -> Session | None:
        """The newest session, ended or not. The one before it ends before it is replaced.

        None until there is one and the instance has caught up with the log, so that whatever
        comes after is news.
        """

    async def recall(self, first: int) -> Replay | None:
        """The newest session from a message that is no longer in memory, if the log reaches it."""
