"""Messages that are no longer in memory, translated again from a checkpoint and the events."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing

from phlox.market_data.channels.base import Replay
from phlox.market_data.channels.checkpoints import Checkpoint, Shelf, worth_keeping
from phlox.market_data.translation.outbox import Batch
from phlox.market_data.translation.translator import Translator
from phlox.runtime.bus import Topic
from phlox.runtime.log.chain import Chain, Position


async def recall(shelf: Shelf, now: Position, suffix: str, group: int, first: int) -> Replay | None:
    """From message `first` of the session that runs at `now`, if the log still reaches it."""

    def count(checkpoint: Checkpoint) -> int:
        return checkpoint.counts[group] if checkpoint.suffix == suffix else 0

    async def replay(start: Checkpoint) -> Replay:
        unwanted = first - 1 - count(start)
        async with aclosing(_translate(shelf, start)) as batches:
            async for batch in batches:
                if batch.suffix == suffix:
                    messages = batch.messages[group]
                    if len(messages) > unwanted:
                        yield messages[unwanted:]
                    unwanted = max(unwanted - len(messages), 0)

    past = [each for each in await shelf.find() if each.position <= now]
    starts = [each for each in worth_keeping(past, suffix) if count(each) < first]
    return replay(starts[-1]) if starts else None


async def _translate(shelf: Shelf, start: Checkpoint) -> AsyncGenerator[Batch, None]:
    chain, translator = Chain(start.position), Translator(await shelf.open(start))
    for batch in translator.begin():
        yield batch
    async with aclosing(shelf.bus.read(Topic.EVENTS, {shelf.partition: chain.offset})) as reads:
        async for records in reads:
            for record in records:
                if events := chain.take(record):
                    for batch in translator.take(events.body, events.position.digest):
                        yield batch
                # The live feeds go first.
                await asyncio.sleep(0)
