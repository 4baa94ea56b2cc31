"""Cabinet and FLEX trades on drop copy."""

import asyncio

from phlox.api.reference_pb2 import ClassSettings
from tests.fix_orders.test_floor_copies import copies
from tests.fix_orders.test_order_lives import FaultyMarket, expect
from tests.support.exchange import CALL, virtual


@virtual
async def test_both_sides_hear_of_a_cabinet_trade():
    async with FaultyMarket() as market:
        broker, crowd = await copies(market)
        await market.alice.cabinet("sell", CALL, 5, id="s")
        await market.maker.cabinet("buy", CALL, 5, id="b", capacity="maker", position="open")
        fill = "150=F|39=2|32=5|31=0.01|20025=CABINET"
        expect(await broker.news(), "150=0|11=s|44=0.01", f"11=s|{fill}")
        expect(await crowd.news(), "150=0|11=b", f"11=b|{fill}")


@virtual
async def test_both_sides_hear_of_a_flex_trade():
    async with FaultyMarket() as market:
        broker, crowd = await copies(market)
        async with market.access.staff() as staff:
            await staff.set_class("XYZ", settings=ClassSettings(flex_response_ms=1_000))
        request = await market.alice.request_flex("buy", f"2{CALL}", 5, id="r")
        await market.maker.quote_flex("sell", f"2{CALL}", 5, "4.00", id="q")
        await asyncio.sleep(2)
        await market.alice.accept_flex(request, "4.00")
        fill = f"150=F|55=2{CALL}|39=2|32=5|31=4.00|20025=FLEX_PRIORITY"
        expect(await broker.news(), "150=0|11=r", f"11=r|{fill}")
        expect(await crowd.news(), "150=0|11=q", f"11=q|{fill}")
