"""A shard stops at what only a newer release can match, and nobody outside can bring that about."""

import asyncio

import pytest
from prometheus_client import REGISTRY

from phlox.api.commands_pb2 import AdoptRules, Command
from phlox.client import Quote
from phlox.lab.load import Plan, run_load
from phlox.lab.simulation.broker import Fate
from phlox.lab.verify import verify
from phlox.matching import metrics
from phlox.router.venues import Venues
from phlox.runtime.bus import Topic
from phlox.runtime.clock import settle
from phlox.runtime.log.commands import HEADER, encode_submission
from phlox.runtime.tasks import in_background
from tests.support.calls import bid, rejected
from tests.support.exchange import CALL, virtual
from tests.support.faults import FaultyMarket, awhile

# The field 1000, with the value 1.
UNKNOWN_FIELD = b"\xc0\x3e\x01"
ORDER = encode_submission("alice", [bid("a", trading_date=20210201)])
ADOPT = Command(adopt_rules=AdoptRules(version=2))


def with_a_new_term():
    command = bid("b", trading_date=20210201)
    command.new_order.MergeFromString(UNKNOWN_FIELD)
    return command


@pytest.mark.parametrize(
    ("header", "command", "cause"),
    [
        (b"PC\x02", bid("b"), "version 2 of the format"),
        (HEADER, Command.FromString(UNKNOWN_FIELD), "a kind of command that this release lacks"),
        (HEADER, with_a_new_term(), "a term of new_order that this release lacks"),
    ],
    ids=["format", "kind", "term"],
)
@virtual
async def test_a_shard_stops_before_a_newer_record_and_answers_those_before(
    header, command, cause, caplog
):
    async with FaultyMarket() as market:
        shard = market.the("matching")
        market.bus.fates[Topic.EVENTS].append(Fate.LOST)
        later = encode_submission("alice", [bid("c", trading_date=20210201)])
        market.bus.append(Topic.COMMANDS, 0, HEADER, ORDER)
        value = later + encode_submission("alice", [command])
        newer = await market.bus.append(Topic.COMMANDS, 0, header, value)
        await awhile()
        assert [each.accepted.id for each in await market.logged_reports("alice")] == ["a"]
        assert not shard.service.is_ready()
        assert REGISTRY.get_sample_value("phlox_rules_unknown") == 1
        metrics.RULES_UNKNOWN.set(0)
        [told] = [each.cause for each in caplog.records if each.levelname == "CRITICAL"]
        assert told.startswith(f"partition 0, command record {newer.offset}: ")
        assert cause in told


@pytest.mark.parametrize(
    ("header", "value"),
    [
        (b"", ORDER),
        (b"PD\x02", ORDER),
        (HEADER, b"\xff"),
        (HEADER, UNKNOWN_FIELD),
        (HEADER, encode_submission("alice", [Command()])),
        (HEADER, encode_submission("alice", [ADOPT])),
    ],
    ids=["no header", "other header", "no message", "no commands", "empty", "a member adopts"],
)
@virtual
async def test_junk_stops_nothing(header, value):
    async with FaultyMarket() as market:
        await market.bus.append(Topic.COMMANDS, 0, header, value)
        await market.trade(1)


@virtual
async def test_order_entry_lets_in_no_version_that_it_lacks():
    async with FaultyMarket() as market:
        before = await market.records(Topic.COMMANDS)
        for version in (0, 2, 2**32 - 1):
            with rejected("malformed", f"lacks version {version} of the rules"):
                await market.staff.adopt_rules(version)
        [answer] = await market.submit("alice", Command(adopt_rules=AdoptRules(version=1)))
        assert "a member may not send adopt_rules" in answer.rejected.text
        assert await market.records(Topic.COMMANDS) == before


@virtual
async def test_a_venues_own_fields_do_not_reach_the_log(monkeypatch):
    route = Venues.route

    async def with_more(self, request):
        async for answer in route(self, request):
            for fill in answer.fills:
                fill.MergeFromString(UNKNOWN_FIELD)
            yield answer

    monkeypatch.setattr(Venues, "route", with_more)
    async with FaultyMarket() as market:
        await market.away.quote("AWAY", [Quote(CALL, 10, "0.95", "1.05", 10)])
        await settle()
        order = await market.alice.buy(CALL, 6, "1.05", routing="find")
        await awhile()
        assert order.filled == 6


@virtual
async def test_verify_accepts_an_adoption_under_load():
    async def adopt():
        await asyncio.sleep(0.5)
        await market.staff.adopt_rules(1)
        adopted.append(True)

    adopted = []
    async with FaultyMarket() as market, in_background(adopt()):
        history = await run_load(market.access, Plan(50, 1, seed=1, classes=2, members=4))
        assert adopted
        assert (await verify(history, market.bus, market.access)).violations == []
