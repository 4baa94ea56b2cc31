"""Sessions through lost replicas and a failing log, on virtual time."""

import asyncio
import zlib

import pytest

from phlox.lab.simulation.broker import Fate, State
from phlox.runtime.bus import Topic
from tests.support.exchange import OTHER, token, virtual
from tests.support.fix_sessions import Member, TwoReplicas, with_an_order

CANCELS = "9901=Y 9902=2000"


@virtual
async def test_a_member_recovers_all_though_it_is_cut_off_again_during_the_resend():
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        alice.send("D 11=b")
        alice.send(f"D 11=c 55={OTHER}")
        await asyncio.sleep(1)
        await market.crash(market.first)
        assert await market.bids() == 2
        assert await alice.log_on(market.second) == "A #5 98=0 108=30"
        alice.send("2 7=3 16=0")
        await asyncio.sleep(1)
        await market.crash(market.second)
        await market.start(market.first)
        await market.ready()
        assert await alice.log_on(market.first) == "A #8 98=0 108=30"
        alice.send("2 7=3 16=0")
        alice.send("5")
        assert await alice.rest() == [
            "8 #3 43=Y 11=b 150=accepted 17=2",
            "8 #4 43=Y 11=c 150=accepted 17=3",
            "4 #5 43=Y 123=Y 36=6",
            "8 #6 43=Y 11=a 150=filled 17=4",
            "8 #7 43=Y 11=b 150=filled 17=5",
            "4 #8 43=Y 123=Y 36=9",
            "5 #9",
        ]


@pytest.mark.parametrize("fate", [Fate.LOST, Fate.LANDS_UNACKNOWLEDGED, Fate.LANDS_LATE])
@virtual
async def test_a_command_in_doubt_acts_once_and_is_answered_once(fate):
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        market.bus.fates[Topic.COMMANDS].append(fate)
        alice.send("D 11=b")
        told = await alice.rest()
        assert "Kafka did not acknowledge" in alice.last.get(58)
        await alice.log_on(market.second)
        await asyncio.sleep(5)
        alice.send("5")
        told += await alice.rest()
        assert [each.split()[2:] for each in told if each[0] == "8"] == [
            ["11=b", "150=accepted", "17=2"]
        ]
        assert await market.bids() == 2


@pytest.mark.parametrize("fate", [Fate.LOST, Fate.LANDS_DAMAGED])
@virtual
async def test_a_message_that_the_journal_lost_is_asked_for_again(fate):
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        market.bus.fates[Topic.FIX].append(fate)
        alice.send("D 11=b")
        assert await alice.rest() == []
        assert await alice.log_on(market.second) == "A #3 98=0 108=30"
        assert await alice.next() == "2 #4 7=3 16=0"
        assert await market.bids() == 1


@virtual
async def test_an_order_that_only_the_journal_took_is_entered_at_the_next_logon():
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        market.bus.fates[Topic.FIX].append(Fate.LANDS_UNACKNOWLEDGED)
        alice.send("D 11=b")
        assert await alice.rest() == []
        assert await alice.log_on(market.second) == "A #3 98=0 108=30"
        assert await alice.next() == "8 #4 11=b 150=accepted 17=2"


@virtual
async def test_with_kafka_down_nothing_is_said():
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        market.bus.set_down(True)
        alice.send("D 11=b")
        assert await alice.rest() == []
        assert await alice.log_on(market.second) is None
        market.bus.set_down(False)


@virtual
async def test_a_frozen_replica_that_wakes_says_and_enters_nothing():
    async with TwoReplicas() as market:
        old = await with_an_order(market)
        market.link(market.first).set_state(State.FROZEN)
        old.send("D 11=stale")
        old.send("1 112=stale")
        await asyncio.sleep(1)
        new = Member()
        new.number = 3
        assert await new.log_on(market.second) == "A #3 98=0 108=30"
        market.link(market.first).set_state(State.UP)
        assert await old.rest() == []
        assert await market.bids() == 1
        assert await new.next() == "8 #4 11=a 150=filled 17=2"
        # A third holder reads the stale record too, and passes over it.
        assert await new.log_on(market.first) == "A #5 98=0 108=30"


@virtual
async def test_a_reset_keeps_the_reports_that_were_never_sent():
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        alice.pipe.close()
        await asyncio.sleep(1)
        await market.bids()
        alice.number = 1
        assert await alice.log_on(market.second, "141=Y") == "A #1 98=0 108=30 141=Y"
        assert await alice.next() == "8 #2 11=a 150=filled 17=2"


@virtual
async def test_a_member_is_told_when_the_log_has_outlived_its_reports():
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        alice.pipe.close()
        await asyncio.sleep(1)
        await market.bids()
        await market.bus.trim(Topic.EVENTS, 0, (await market.bus.bounds(Topic.EVENTS, 0)).stop)
        await alice.log_on(market.second)
        await alice.rest()
        assert "no longer holds all the reports" in alice.last.get(58)
        await alice.log_on(market.second)
        alice.send("D 11=b")
        assert await alice.next() == "8 #6 11=b 150=accepted 17=2"


@virtual
async def test_orders_are_cancelled_when_the_replica_dies():
    async with TwoReplicas() as market:
        alice = await with_an_order(market, CANCELS)
        await asyncio.sleep(10)
        await market.crash(market.first)
        await asyncio.sleep(3)
        assert await alice.log_on(market.second, CANCELS) == "A #3 98=0 108=30"
        assert await alice.next() == "8 #4 11=a 150=cancelled 17=2"


@pytest.mark.parametrize(("fields", "logs_out"), [(CANCELS, False), ("", False), ("", True)])
@virtual
async def test_orders_stay_for_a_member_that_is_back_in_time_or_logs_out(fields, logs_out):
    async with TwoReplicas() as market:
        alice = await with_an_order(market, CANCELS)
        if logs_out:
            alice.send("5")
            assert await alice.rest() == ["5 #3"]
        else:
            alice.pipe.close()
            await asyncio.sleep(1)
            await alice.log_on(market.second, fields)
        await asyncio.sleep(10)
        assert await market.bids() == 1


@pytest.mark.parametrize(
    ("fields", "cause"), [("9902=500", "from 1,000 to 30,000"), ("9903=X", "has no mnemonic")]
)
@virtual
async def test_a_logon_whose_protection_cannot_be_given_is_refused(fields, cause):
    async with TwoReplicas() as market:
        alice = Member()
        assert await alice.log_on(market.first, f"9901=Y {fields}") == "5 #1"
        assert cause in alice.last.get(58)


@virtual
async def test_a_draining_replica_logs_out_and_takes_no_more():
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        market.first.service.hand_over()
        assert await alice.next() == "5 #3"
        alice.send("5")
        assert await alice.rest() == []
        late = Member()
        late.connect(market.first)
        assert await late.next() is None
        assert await alice.log_on(market.second) == "A #4 98=0 108=30"
        await market.kill(market.second)
        assert await alice.rest() == ["5 #5"]
        await market.start(market.second)


@virtual
async def test_a_withdrawn_token_ends_the_session_and_no_token_is_ever_written(caplog):
    caplog.set_level("DEBUG", "phlox")
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        await market.staff.add_member("alice", token("new"))
        assert await alice.rest() == ["5 #3"]
        assert await Member(token("alice")).log_on(market.first) is None
        alice.token = token("new")
        assert await alice.log_on(market.first) == "A #4 98=0 108=30"
        records = await market.records(Topic.FIX, 0) + await market.records(Topic.FIX, 1)
        written = [each.header + zlib.decompress(each.value) for each in records if each.value]
        text = repr(written) + repr([vars(each) for each in caplog.records])
        assert "accepted" in text
        assert "withdrawn" in text
        assert token("alice") not in text
        assert token("new") not in text
