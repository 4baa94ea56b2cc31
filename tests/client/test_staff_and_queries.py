"""What staff do through the client, and the questions that they can ask."""

from datetime import date

import pytest

from phlox.api.reference_pb2 import ClassSettings
from phlox.client import Depth, Quote, Tops
from tests.support.calls import Market, fails, rejected, snapshot_of
from tests.support.exchange import CALL, OTHER, PUT, virtual


@virtual
async def test_reference_lists_the_classes_and_the_series_asked_for():
    async with Market() as market:
        settings = ClassSettings(route_timer_ms=50)
        await market.staff.set_class("XYZ", lead_market_maker="M", settings=settings)
        reference = await market.alice.reference(["XYZ"])
        assert (reference.trading_date, reference.partitions) == (20210201, 2)
        abc, xyz = reference.classes
        assert (abc.partition, abc.symbols, xyz.partition, xyz.symbols) == (1, [], 0, [CALL, PUT])
        terms = xyz.option_class
        assert (terms.lead_market_maker, terms.settings.route_timer_ms) == ("M", 50)
        assert await market.alice.series() == [OTHER, CALL, PUT]


@virtual
async def test_a_lone_name_is_not_taken_as_a_list_of_letters():
    async with Market() as market:
        await market.staff.add_member("firm", "t" * 16, badges="AB")
        await market.staff.delist_series(PUT)
        await market.staff.list_series("XYZ210416C00050000")
        reference = await market.staff.reference("XYZ")
        [firm] = [member for member in reference.members if member.name == "firm"]
        assert [maker.badge for maker in firm.makers] == ["AB"]
        assert reference.classes[1].symbols == [CALL, "XYZ210416C00050000"]


@virtual
async def test_classes_spread_over_the_partitions_and_stay_with_their_underlying():
    async with Market() as market:
        assert {await market.staff.set_class(name) for name in ("ONE", "TWO")} == {0, 1}
        assert await market.staff.set_class("ABC1", underlying="ABC") == 1
        assert await market.staff.set_class("ABC") == 1


@virtual
async def test_a_wrong_change_is_rejected_and_changes_nothing():
    async with Market() as market:
        staff = market.staff
        before = await staff.reference(["*"])
        for reason, change in [
            ("malformed", lambda: staff.add_member("@staff", "t" * 16)),
            ("malformed", lambda: staff.set_class("no class")),
            ("malformed", lambda: staff.set_class("NEW", partition=2)),
            ("not-permitted", lambda: staff.set_class("XYZ", partition=1)),
            ("not-permitted", lambda: staff.set_class("XYZ", lead_market_maker="nobody")),
            ("unknown-series", lambda: staff.list_series(["NEW210319C00050000"])),
            ("wrong-date", lambda: staff.list_series(["XYZ200117C00050000"])),
            ("unknown-series", lambda: staff.delist_series(["XYZ210319C00099000"])),
            ("wrong-date", lambda: staff.start_day(date(2021, 1, 29))),
            ("unknown-series", lambda: staff.open_as_it_stands("NEW")),
        ]:
            with rejected(reason):
                await change()
        with pytest.raises(ValueError, match="a token is 16 to 256"):
            await staff.add_member("carol", "short")
        assert await staff.reference(["*"]) == before


@virtual
async def test_a_shard_tells_its_status_and_digests():
    async with Market() as market:
        before = await market.shard.digest(0)
        await market.alice.buy(CALL, 1, "1.00")
        after, status = await market.shard.digest(0), await market.shard.status()
        assert after.sequence > before.sequence
        assert after.state_digest != before.state_digest
        assert [(each.partition, each.caught_up) for each in status.partitions] == [
            (0, True),
            (1, True),
        ]
        assert status.partitions[0].digest == after.event_digest != before.event_digest
        for question in market.shard.digest(2), market.shard.book("NONE"):
            with fails("FAILED_PRECONDITION"):
                await question


@virtual
async def test_the_views_sum_levels_and_start_afresh_at_a_snapshot():
    async with Market() as market:
        depth, tops = Depth(), Tops()

        async def look():
            for view, feed in (depth, market.feeds.depth()), (tops, market.feeds.topo()):
                for response in await snapshot_of(feed):
                    view.take(response)

        await market.maker.quote([Quote(CALL, 1, "1.00", "1.10", 2)])
        await market.alice.buy(CALL, 3, "1.00")
        await market.alice.sell(CALL, 4, "1.20")
        best = await market.alice.buy(CALL, 5, "1.01")
        await look()
        assert depth.bids(CALL) == [(10_100, 5), (10_000, 4)]
        assert depth.asks(CALL) == [(11_000, 2), (12_000, 4)]

        await market.alice.cancel(best)
        assert not depth.has_reached(market.alice.cursors)
        await look()
        assert depth.has_reached(market.alice.cursors)
        assert (depth.bids(CALL), tops[CALL].bid, tops[CALL].bid_size) == ([(10_000, 4)], 10_000, 4)
