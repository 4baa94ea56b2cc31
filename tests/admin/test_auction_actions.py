"""What staff and the schedule decide about auctions, on virtual time."""

import asyncio
from datetime import datetime

import pytest

from phlox.client import Rejected
from phlox.client.words import REASON
from phlox.order_entry.trading_days import NEW_YORK
from phlox.runtime.clock import now_ms, run_virtual
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import Hours
from tests.admin.test_actions import market
from tests.admin.test_schedule import SHORT, list_classes, restart, scheduled
from tests.support.exchange import CALL, OTHER, token, virtual


async def outcome(crossing):
    try:
        await crossing
    except Rejected as refusal:
        return REASON.word(refusal.reason)
    return "taken"


async def pixls(client, second, symbols=(CALL, OTHER)):
    """What becomes of a PIXL in XYZ and one in ABC, once the clock reaches this second."""
    await asyncio.sleep(second - asyncio.get_running_loop().time())
    return [await outcome(client.pixl("buy", symbol, 5, "1.05")) for symbol in symbols]


@virtual
async def test_staff_plan_the_close():
    async with market() as do, do.client("alice") as alice:
        await do("change-class ABC --product etf --closes-late")
        await do("change-class XYZ --set last_auction_ms=3000")
        assert await do("plan-close 10:00:10 --late 10:00:12") == {
            "close": "2021-02-01T10:00:10-05:00",
            "late_close": "2021-02-01T10:00:12-05:00",
        }
        assert await pixls(alice, 6.8) == ["taken", "taken"]
        assert await pixls(alice, 7.1) == ["near-close", "taken"]
        assert await pixls(alice, 10.1) == ["near-close", "near-close"]
        await do("plan-close --off")
        assert await pixls(alice, 11) == ["taken", "taken"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("4pm", "is not a time of day"),
        ("24:00", "is not a time of day"),
        ("9:30", "9:30 is past: it is 10:00:00 in New York"),
        ("16:00 --late 15:00", "is before the close"),
        ("--off --late 16:15", "--late goes with a time"),
    ],
)
@virtual
async def test_a_wrong_plan_is_named(words, cause):
    async with market() as do:
        with pytest.raises(BadInput, match=cause):
            await do(f"plan-close {words}")


@pytest.mark.parametrize(("kind", "call"), [("pixl", "pixl"), ("solicitation", "solicit")])
@virtual
async def test_staff_set_an_auctions_period(kind, call):
    async with market() as do, do.client("alice") as alice:
        with pytest.raises(BadInput, match=f"{kind}_period_ms"):
            await do(f"change-class XYZ --set {kind}_period_ms=99")
        shown = await do(f"change-class XYZ --set {kind}_period_ms=700")
        assert shown["settings"][f"{kind}_period_ms"] == 700
        began_ms = now_ms()
        await alice.done((await getattr(alice, call)("buy", CALL, 500, "1.05")).agency)
        assert 700 <= now_ms() - began_ms < 750


@pytest.mark.parametrize("kind", ["pixl", "solicitation", "qcc"])
@virtual
async def test_each_mechanism_is_switched_off_by_itself(kind):
    async with market() as do, do.client("alice") as alice:

        async def refused():
            found = []
            calls = {"pixl": alice.pixl, "solicitation": alice.solicit, "qcc": alice.qcc}
            for name, call in calls.items():
                await asyncio.sleep(1)
                found += [name] * (await outcome(call("buy", CALL, 1_000, "1.05")) != "taken")
            return found

        assert (await do(f"change-class XYZ --switch-off {kind}"))["switched_off"] == [kind]
        assert await refused() == [kind]
        await do(f"change-class XYZ --switch-on {kind}")
        assert await refused() == []


@pytest.mark.parametrize(("day", "hour"), [("2021-03-15", 16), ("2020-11-27", 13)])
def test_the_schedule_plans_each_close_and_an_early_one(day, hour):
    async def run():
        async with scheduled(Hours()) as exchange, exchange.access.staff() as staff:
            await asyncio.sleep(1)
            await list_classes(staff)
            await staff.add_member("alice", token("alice"))
            await staff.open_as_it_stands()
            async with exchange.access.client(token("alice")) as alice:
                return await pixls(alice, 7.8), await pixls(alice, 8.1)

    close = datetime.fromisoformat(day).replace(hour=hour, tzinfo=NEW_YORK)
    found = run_virtual(run(), int(close.timestamp() - 10) * 1_000)
    assert found == (["taken", "taken"], ["near-close", "taken"])


@virtual
async def test_the_schedule_plans_before_the_open_and_then_keeps_staffs_plan():
    async with scheduled(SHORT) as exchange, exchange.access.staff() as staff:
        await list_classes(staff)
        await staff.add_member("alice", token("alice"))
        await asyncio.sleep(6)
        await staff.plan_close(*(datetime(2021, 2, 1, 10, 0, s, tzinfo=NEW_YORK) for s in (15, 25)))
        await staff.open_as_it_stands()
        await restart(exchange)
        async with exchange.access.client(token("alice")) as alice:
            assert await pixls(alice, 13.1) == ["near-close", "taken"]
            assert await pixls(alice, 23.1, [OTHER]) == ["near-close"]
