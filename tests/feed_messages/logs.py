"""Logs to translate, from scenarios and from simulated traffic."""

from dataclasses import replace
from random import Random

from phlox.api.log_pb2 import EventRecord
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.lab.load import Plan, run_load
from phlox.lab.scenario import read_scenario
from phlox.lab.scenario.runner import run_scenario
from phlox.lab.simulation.traffic import draw_traffic, end_the_day
from phlox.market_data.translation.tables import Tables
from phlox.market_data.translation.translator import Translator
from phlox.matching.core import Core
from phlox.runtime.bus import Topic
from phlox.runtime.clock import run_virtual
from phlox.runtime.log.chunks import scan
from phlox.runtime.wire.channels import GROUPS
from tests.support.exchange import START_MS


def commands_of(play):
    async def run():
        async with Embedded(replace(SETTINGS, partitions=1), seed=1) as exchange:
            await play(exchange.access)
            held = await exchange.bus.bounds(Topic.COMMANDS, 0)
            return [record async for record in scan(exchange.bus, Topic.COMMANDS, 0, held)]

    return run_virtual(run(), START_MS)


def scenario_commands(path):
    return commands_of(lambda access: run_scenario(read_scenario(path), access))


async def trade(access, seed, seconds=4, **options):
    """All that a simulation sends, over more than one day."""
    traffic = draw_traffic(Random(seed)) | {"next day": (20, end_the_day)}
    plan = Plan(rate=60, seconds=seconds, seed=seed, classes=2, members=4)
    await run_load(access, plan, traffic=traffic, **options)


def events_of(commands):
    """A shard after each command record, and the events that this gave, with their digests."""
    core = Core(0)
    for command in commands:
        sealed = core.process(command)
        yield core, [(EventRecord.FromString(each.value), each.digest) for each in sealed]


def translate(commands):
    translator = Translator(Tables(0, 1))
    return [
        batch
        for _, records in events_of(commands)
        for record in records
        for batch in translator.take(*record)
    ]


def decoded(batches, group):
    index = GROUPS.index(group)
    return [group.format.decode(each) for batch in batches for each in batch.messages[index]]


async def held(channels):
    """The messages that an instance can replay, by session and number."""
    messages = {}
    for session in (channel.session for channel in channels.all):
        number = 1
        while number < session.next_sequence:
            found = await session.read(number, 5)
            messages |= {(session.name, each): told for each, told in enumerate(found, number)}
            number += len(found) or 1
    return messages
