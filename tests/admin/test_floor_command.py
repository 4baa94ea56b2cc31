"""Each action of `phlox floor`, and staff's part in it, on virtual time."""

import argparse
import json
import shlex
from contextlib import asynccontextmanager

import pytest

from phlox.cli import floor
from phlox.runtime.errors import BadInput
from tests.admin.test_actions import market
from tests.support.exchange import CALL, token, virtual

PARSER = argparse.ArgumentParser()
floor.add_arguments(PARSER)


@asynccontextmanager
async def pit():
    """Staff's desk, and a broker's. Alice is the broker, and bob has a Floor Market Maker."""
    async with market() as do:

        async def broker(words, member="alice"):
            args = PARSER.parse_args(shlex.split(words.replace("CALL", CALL)))
            outcome = await floor.carry_out(do.access, token(member), args)
            broker.text = "\n".join(outcome.lines)
            return json.loads(json.dumps(outcome.facts))

        assert (await do("change-member alice --floor-broker"))["floor_broker"]
        assert (await do("set-badge bob F --kind floor"))["badges"][0]["kind"] == "floor"
        yield do, broker


@virtual
async def test_a_facilitation_against_a_snapshot():
    async with pit() as (do, broker), do.client("bob") as bob:
        told = await broker("ticket buy 100 CALL 1.10 --clearing 7 --id c --not-held")
        assert told == {"id": "c", "status": "open", "filled": 0, "leaves": 100}
        await broker("ticket sell 100 CALL 1.10 --clearing 7 --id f --capacity firm")
        await bob.buy(CALL, 5, "1.00")
        [seen] = (await broker("snapshot CALL --id s"))["markets"]
        assert (seen["customers"], seen["away"]) == ("5x1.00 -", "- -")
        await bob.buy(CALL, 5, "1.15")
        trade = "trade c CALL 1.10 --contra f --kind facilitation --crowd 'F 9x1.00 1.10x50'"
        with pytest.raises(BadInput, match=r"bid of 1\.15 is ahead"):
            await broker(trade)
        fills = (await broker(f"{trade} --snapshot s"))["fills"]
        assert [(each["ticket"], each["quantity"], each["rule"]) for each in fills] == [
            ("c", 40, "firm-guarantee"),
            ("c", 50, "crowd"),
            ("c", 10, "floor-remainder"),
            ("f", 40, "firm-guarantee"),
            ("f", 10, "floor-remainder"),
        ]
        assert "is executed" in broker.text
        assert (await broker("to-book f CALL --new-id g"))["filled"] == 55
        assert (await broker("cancel g CALL"))["status"] == "cancelled"


@virtual
async def test_staff_review_a_manual_trade():
    async with pit() as (do, broker):
        await broker("ticket buy 10 CALL 1.10 --clearing 7 --id c")
        for id, decision, filled in (("x", "disapprove", 0), ("y", "approve", 10)):
            told = await broker(f"trade c CALL 1.10 --id {id} --manual --crowd 'F - 1.10x10'")
            assert told == {"id": id, "executed": False, "fills": []}
            await do(f"review-floor-trade {decision} alice {id} {CALL}")
            assert (await broker("show c CALL"))["filled"] == filled


@virtual
async def test_the_crowd_breaks_a_tied_hedge_once():
    async with pit() as (_, broker):
        await broker("ticket buy 500 CALL 1.10 --clearing 7 --id c --hedge 20000@50 --delta 40")
        await broker("trade c CALL 1.10 --id x --crowd 'F - 1.10x500'")
        assert (await broker("break x CALL --broker alice", "bob"))["broken"]
        with pytest.raises(BadInput, match="no standing tied hedge"):
            await broker("break x CALL")


@virtual
async def test_mistakes_name_their_cause():
    async with pit() as (_, broker):
        for words, member, cause in (
            ("ticket buy 1 CALL 1.10 --clearing 7", "bob", "no Floor Broker"),
            ("ticket buy 1 CALL 1.10 --clearing 7", "nobody", "PHLOX_MEMBER_TOKEN"),
            ("ticket buy 1 CALL cheap --clearing 7", "alice", "cheap"),
            ("ticket buy 1 CALL 1.10 --clearing 7 --delta 5", "alice", "go together"),
            ("ticket buy 1 CALL 1 --clearing 7 --received 2021-02-01T09:00", "alice", "time zone"),
            ("show x CALL", "alice", "has the id 'x'"),
        ):
            with pytest.raises(BadInput, match=cause):
                await broker(words, member)
