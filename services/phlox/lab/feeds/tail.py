"""Following several channels, by either protocol, for as long as it is wanted."""

import asyncio
from collections.abc import Callable, Sequence
from contextlib import suppress

from phlox.client.mold import MoldReceiver
from phlox.client.numbered import Numbered, Tap
from phlox.client.soup import Disconnected, NoSession, SoupReceiver
from phlox.lab.feeds.access import FeedAccess
from phlox.runtime.tasks import together
from phlox.runtime.wire.channels import ChannelId
from phlox.runtime.wire.layout import Malformed

_RETRY_SECONDS = 1
_PREVIEW_SECONDS = 1


class Tail:
    """`take` is given each message, and `tell` each trouble that does not end it."""

    def __init__(
        self,
        access: FeedAccess,
        channels: Sequence[ChannelId],
        first: int | None,
        take: Callable[[Numbered], None],
        tell: Callable[[object], None],
    ) -> None:
        self._access = access
        self._channels = channels
        self._first = first
        self._take = take
        self._tell = tell

    async def preview(self, learn: Callable[[Numbered], bool]) -> None:
        """Gives `learn` the start of each partition's session, briefly, until it has enough."""

        async def read(channel: ChannelId) -> None:
            with suppress(Disconnected, NoSession, Malformed, TimeoutError):
                async with asyncio.timeout(_PREVIEW_SECONDS):
                    async for each in SoupReceiver(
                        self._access.soup, channel, self._access.password
                    ):
                        if not learn(each):
                            return

        firsts = {channel.partition: channel for channel in reversed(self._channels)}
        await asyncio.gather(*map(read, firsts.values()))

    async def by_mold(self, tap: Tap | None) -> None:
        async with MoldReceiver(
            self._access.udp,
            self._channels,
            requests=self._access.requests or None,
            first=self._first,
            interface=self._access.interface,
            on_loss=self._tell,
            tap=tap,
        ) as receiver:
            async for message in receiver:
                self._take(message)

    async def by_soup(self, tap: Tap | None) -> None:
        await together(*(self._follow(channel, tap) for channel in self._channels))

    async def _follow(self, channel: ChannelId, tap: Tap | None) -> None:
        access, ended, told = self._access, "", ""
        receiver = SoupReceiver(
            access.soup, channel, access.password, first=self._first or 0, tap=tap
        )
        while True:
            try:
                async for message in receiver:
                    if message.session == ended:
                        break
                    self._take(message)
                # It waits for the next session.
                ended, receiver.session, receiver.next_sequence = receiver.session, "", 1
            except (Disconnected, NoSession) as trouble:
                if isinstance(trouble, Disconnected) and not (receiver.session or ended):
                    raise
                if isinstance(trouble, NoSession) and receiver.session:
                    raise
                if str(trouble) != told:
                    told = str(trouble)
                    self._tell(f"{told}; trying again")
            await asyncio.sleep(_RETRY_SECONDS)
