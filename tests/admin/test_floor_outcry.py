"""The cabinet and FLEX actions of `phlox floor`, on virtual time."""

import asyncio

from tests.admin.test_floor_command import pit
from tests.support.exchange import virtual


@virtual
async def test_a_cabinet_trade():
    async with pit() as (_, broker):
        assert (await broker("cabinet sell 10 CALL --id s --price 0.005"))["leaves"] == 10
        assert (await broker("cabinet buy 4 CALL --position open"))["status"] == "filled"
        assert (await broker("cancel s CALL"))["filled"] == 4


@virtual
async def test_a_request_for_flex_quotes_is_rejected_and_then_accepted():
    async with pit() as (_, broker):
        assert await broker("flex-wait --within 1s") == {}
        await broker("flex-request buy 10 2CALL --id r")
        await broker("flex-quote sell 10 2CALL 4.00", "bob")
        told = await broker("flex-wait", "bob")
        assert (told["phase"], told["bbo"]) == ("decision", "- 4.00x10")
        await broker("flex-reject r 2CALL")
        await asyncio.sleep(121)
        assert (await broker("flex-accept r 2CALL 4.00"))["status"] == "filled"
