"""A Market Maker of its own on a real cluster, with a class in each partition."""

import asyncio
import secrets
from dataclasses import dataclass

from phlox.client import Client, Shard, Staff
from phlox.lab.access import Access
from tests.support.exchange import token

PATIENCE_SECONDS = 60


@dataclass
class Floor:
    access: Access
    staff: Staff
    maker: Client
    taker: Client
    badge: str
    # Each class's one series, by partition, and the shard process that matches it.
    symbols: list[str]
    shards: list[Shard]

    @property
    def apart(self):
        """Two series that different processes match."""
        pairs = zip(self.symbols, self.shards, strict=True)
        return self.symbols[0], next(each for each, shard in pairs if shard is not self.shards[0])

    async def resting(self):
        pairs = zip(self.symbols, self.shards, strict=True)
        books = [await shard.book(symbol) for symbol, shard in pairs]
        return [len(book.bids) + len(book.asks) for book in books]

    async def until_empty(self):
        async with asyncio.timeout(PATIENCE_SECONDS):
            while any(await self.resting()):  # noqa: ASYNC110
                await asyncio.sleep(0.05)


async def open_floor(stack, access):
    """The trading day must have started."""
    badge = "P" + secrets.token_hex(2).upper()
    staff = await stack.enter_async_context(access.staff())
    await staff.add_member(badge, token(badge), badges=[badge])
    await staff.add_member(f"{badge}-taker", token(f"{badge}-taker"))
    symbols = []
    for partition in range((await staff.reference()).partitions):
        root = f"{badge}{partition}"
        symbols.append(f"{root}300118C00050000")
        await staff.set_class(root, partition=partition)
        await staff.list_series(symbols[-1])
        await staff.open_as_it_stands(root)
    maker = await stack.enter_async_context(access.client(token(badge)))
    taker = await stack.enter_async_context(access.client(token(f"{badge}-taker")))
    shards = [
        await stack.enter_async_context(access.shard(a)) for a in access.addresses["matching"]
    ]
    return Floor(access, staff, maker, taker, badge, symbols, await _owners(shards, len(symbols)))


async def _owners(shards, partitions):
    """Waits until each process has its own share."""
    async with asyncio.timeout(PATIENCE_SECONDS):
        while True:
            held = [
                (each.partition, shard)
                for shard in shards
                for each in (await shard.status()).partitions
            ]
            owners = dict(held)
            if len(held) == len(owners) == partitions and set(owners.values()) == set(shards):
                return [owners[partition] for partition in range(partitions)]
            await asyncio.sleep(0.2)
