"""The risk monitor's query."""

from phlox.client import Quote
from phlox.client.words import REASON
from phlox.runtime.clock import now_ms
from tests.support.calls import Market, fails
from tests.support.exchange import CALL, OTHER, token, virtual


async def trip(market, maker, symbol):
    await maker.set_thresholds(symbol[:3], 1_000, volume=3)
    assert await maker.quote([Quote(symbol, 10, "1.00", "1.10", 10)]) == []
    await market.alice.buy(symbol, 5, "1.10")


async def removed(market, member=None, badge=""):
    async with market.access.risk(token(member) if member else "") as risk:
        return [(each.badge, each.underlying) for each in await risk.removals(badge)]


@virtual
async def test_a_removal_is_listed_with_its_reason_until_re_entry():
    async with Market() as market, market.access.risk(token("maker")) as risk:
        assert await risk.removals() == []
        await trip(market, market.maker, CALL)
        [removal] = await risk.removals()
        assert (REASON.word(removal.reason), removal.time_ms) == ("volume-threshold", now_ms())
        assert removal.text

        await trip(market, market.maker, OTHER)
        assert await removed(market) == [("M", "ABC"), ("M", "XYZ")]
        await market.maker.reenter("XYZ")
        assert await removed(market) == [("M", "ABC")]


@virtual
async def test_a_makers_own_purge_is_no_removal():
    async with Market() as market:
        await market.maker.quote([Quote(CALL, 10, "1.00", "1.10", 10)])
        await market.maker.purge("XYZ")
        assert await removed(market) == []


@virtual
async def test_a_member_sees_its_own_makers_and_staff_see_all():
    async with Market() as market:
        await market.staff.add_member("rival", token("rival"), badges=["R"])
        await trip(market, market.maker, CALL)
        await trip(market, await market.enter(market.access.client(token("rival"))), OTHER)

        assert await removed(market) == [("M", "XYZ"), ("R", "ABC")]
        assert await removed(market, badge="R") == await removed(market, "rival") == [("R", "ABC")]
        assert await removed(market, "alice") == []
        for badge in "M", "absent":
            with fails("NOT_FOUND"):
                await removed(market, "rival", badge)
        with fails("UNAUTHENTICATED"):
            await removed(market, "nobody")


@virtual
async def test_the_answer_includes_what_happened_while_the_monitor_was_down():
    async with Market() as market:
        async with market.without("risk"):
            await trip(market, market.maker, CALL)
        assert await removed(market) == [("M", "XYZ")]
