"""What a session is told, from an order's entry to its end."""

from datetime import date

from phlox.api.away_markets_pb2 import Conduct
from phlox.client import Quote
from phlox.order_entry.fix.message import Version
from tests.fix_orders.terminal import Terminal
from tests.fix_orders.texts import expect, order
from tests.support.exchange import CALL, OTHER, PUT, virtual
from tests.support.faults import FaultyMarket


def cancel(id, original_id, symbol=CALL):
    return "F", f"11={id}|41={original_id}|55={symbol}|54=1"


@virtual
async def test_an_order_fills_is_replaced_and_is_cancelled():
    async with FaultyMarket() as market:
        fix, copy = await Terminal.of(market), await Terminal.of(market, is_drop_copy=True)
        await market.bob.sell(CALL, 1, "0.99")
        await market.bob.sell(CALL, 2, "1.00")
        told = await fix.send("D", order("a", "1=acct|55=XYZ|541=20210319|201=1|202=50"))
        told += await fix.send("G", order("b", "41=a|38=8|44=1.01"))
        await market.bob.sell(CALL, 1, "1.01")
        told += await fix.send("H", "11=a|54=1|790=s")
        told += await fix.send(*cancel("c", "b"))
        expect(
            told,
            "150=0|39=0|11=a|1=acct|55=XYZ|202=50|38=10|40=2|44=1.00|14=0|151=10|6=0",
            "150=F|39=1|32=1|31=0.99|14=1|151=9|6=0.99|851=2|20025=PUBLIC_CUSTOMER",
            "150=F|39=1|32=2|31=1.00|14=3|151=7|6=0.99666667",
            "150=5|39=1|11=b|41=a|1=acct|38=8|44=1.01|14=3|151=5|6=0.99666667",
            "150=F|11=b|32=1|14=4|151=4|6=1.00|851=1",
            "150=I|39=1|11=b|790=s|14=4|151=4|6=1.00",
            "150=4|39=4|11=c|41=b|38=8|14=4|151=0|6=1.00|20020=REQUESTED",
        )
        assert len({each.get(37) for each in told}) == 1
        same = [[each.get(tag) for tag in (37, 17, 150, 14, 151, 6)] for each in told]
        copied = [
            [each.get(tag) for tag in (37, 17, 150, 14, 151, 6)] for each in await copy.news()
        ]
        assert copied == same[:5] + same[6:]
        expect(await fix.send(*cancel("d", "b")), "35=9|11=d|41=b|39=4|434=1|102=0")
        expect(await fix.send(*cancel("e", "nothing")), "35=9|37=NONE|39=8|102=1")
        expect(await fix.send("H", f"11=never|55={CALL}|54=1"), "150=I|39=8|103=5")
        expect(await fix.send("D", order("f", "44=1.001")), "150=8|39=8|20020=INCREMENT")
        expect(await fix.send("D", order("g", "55=NO210319C00050000")), "150=8|103=1")
        assert not [key for key in fix.context.table if key.startswith("request")]


@virtual
async def test_fix_42_has_its_own_words():
    async with FaultyMarket() as market:
        fix = await Terminal.of(market, version=Version.FIX_42)
        told = await fix.send("D", order("a", "20001=|204=0"))
        told += await fix.send("G", order("b", "41=a|38=5"))
        await market.bob.sell(CALL, 2, "1.00")
        told += await fix.send("H", f"11=b|55={CALL}|54=1")
        await market.bob.sell(CALL, 3, "1.00")
        expect(
            told + await fix.news(),
            "20=0|150=0|39=0|32=0|31=0",
            "20=0|150=5|39=5",
            "20=0|150=1|39=1|32=2|851=",
            "20=3|150=1|39=1",
            "20=0|150=2|39=2|14=5|151=0",
        )


@virtual
async def test_a_refused_replace_tells_how_the_original_stands():
    async with FaultyMarket() as market:
        fix = await Terminal.of(market)
        [new] = await fix.send("D", order("a", "59=1"))
        await market.bob.sell(CALL, 3, "1.00")
        await market.bob.sell(CALL, 3, "1.10")
        await fix.news()
        faults = [
            "44=1.001",
            "59=0",
            "54=2",
            f"55={PUT}",
            "20001=F",
            "18=f",
            "18=G",
            "37=x",
            "44=0",
        ]
        for number, fault in enumerate(faults):
            told = await fix.send("G", order(f"r{number}", f"41=a|{fault}"))
            expect(told, f"35=9|37={new.get(37)}|11=r{number}|41=a|39=1|434=2")
        expect(
            await fix.send("G", order("b", "41=a|44=9.00")),
            "35=9|39=4|20020=ORDER_PRICE_PROTECTION",
            "150=4|11=a|14=3|151=0",
        )
        told = await fix.send_all(
            ("D", order("c", "59=1")),
            ("G", order("d", "41=c|59=1")),
            ("G", order("e", "41=d|59=1|38=4")),
            cancel("f", "c"),
            cancel("g", "e", "[N/A]"),
        )
        expect(told, "150=0", "150=5|11=d", "150=5|11=e|59=1", "35=9|41=c|39=0", "150=4|41=e|38=4")


@virtual
async def test_a_stop_order_is_elected():
    async with FaultyMarket() as market:
        fix = await Terminal.of(market)
        expect(await fix.send("D", order("a", "40=4|99=1.05")), "150=0|40=4|99=1.05")
        expect(await fix.send("G", order("b", "41=a")), "35=9|39=0")
        expect(await fix.send("G", order("c", "41=a|40=4|99=1.04")), "150=5|99=1.04")
        await market.bob.buy(CALL, 1, "1.04")
        expect(await fix.news(), "150=D|20021=ELECTED|40=2|99=|44=1.00")
        expect(await fix.send("G", order("d", "41=c|38=5")), "150=5|40=2")


@virtual
async def test_a_cancel_is_pending_while_contracts_are_away():
    async with FaultyMarket() as market:
        fix = await Terminal.of(market)
        for id, size in (("a", 6), ("b", 10)):
            await market.away.quote(
                "AWAY", [Quote(CALL, 0, 0, "1.00", size)], Conduct(delay_ms=900)
            )
            told = await fix.news() + await fix.send("D", order(id, "20002=F"))
            expect(told, "150=0", "150=D|378=3|20021=REPRICED|20022=1.00|20024=0.99")
            while not (told := await fix.news(0.1)):
                pass
            expect(told[:1], f"150=D|20021=ROUTED|30=AWAY|20023={size}")
            expect(await fix.send(*cancel("c", id)), f"150=6|39=6|11=c|41={id}|14=0|151=10")
            expect(await fix.send(*cancel("d", id)), "35=9|39=6|102=3")
            fill, end = await fix.news(2)
            expect([fill], f"150=F|39={6 if size == 6 else 2}|11={id}|32={size}|30=AWAY|851=3")
            expect([end], "150=4|11=c|41=a|14=6|151=0" if size == 6 else "35=9|11=c|39=2|102=0")


@virtual
async def test_what_is_sent_twice_acts_once():
    async with FaultyMarket() as market:
        fix = await Terminal.of(market)
        told = await fix.send_all(("D", order("a")), ("D", order("a", "43=Y")))
        expect(told, "150=0", "150=I|39=0")
        expect(await fix.send("D", order("a")), "150=8|39=0|103=6|151=10")
        expect(await fix.send("D", order("a", "38=3")), "150=8|39=0|103=6|38=10")
        expect(await fix.send("D", order("a", f"55={OTHER}")), f"150=8|39=0|103=6|55={CALL}")
        expect(await fix.send("G", order("b", "41=a|38=4")), "150=5")
        expect(await fix.send("G", order("b", "41=a|38=4|97=Y")), "150=I|11=b|151=4")
        expect(await fix.send("G", order("b", "41=a|38=4")), "35=9|39=0|102=6")
        assert (await market.resting(), await market.resting(OTHER)) == ([("b", 4)], [])


@virtual
async def test_a_gtc_order_goes_on_and_other_ids_are_free_the_next_day():
    async with FaultyMarket() as market:
        fix = await Terminal.of(market)
        [new] = await fix.send("D", order("gtc", "59=1"))
        await fix.send("D", order("day", "44=0.50|60=20210201-15:00:00"))
        await market.bob.sell(CALL, 4, "1.00")
        await fix.news()
        await market.staff.start_day(date(2021, 2, 2))
        await market.staff.open_as_it_stands()
        expect(await fix.news(), "11=day|150=C|39=C|151=0")
        for resent in ("97=Y", "43=Y|60=20210201-15:00:00"):
            expect(await fix.send("D", order("day", f"44=0.50|{resent}")), "150=I|39=C")
        expect(await fix.send("D", order("day", "44=0.40|43=Y|60=20210202-15:00:00")), "150=0")
        expect(await fix.send("G", order("more", "41=gtc|44=1.10|59=1")), "150=5|14=4|151=6")
        await market.bob.sell(CALL, 6, "1.10")
        expect(await fix.news(), f"37={new.get(37)}|39=2|14=10|6=1.06")


@virtual
async def test_orders_from_elsewhere():
    async with FaultyMarket() as market:
        for id in ("old", "older", "oldest"):
            await market.alice.buy(PUT, 10, "1.00", id=id)
        await market.bob.sell(PUT, 4, "1.00")
        fix, copy = await Terminal.of(market), await Terminal.of(market, is_drop_copy=True)
        await market.alice.buy(CALL, 10, "1.00", id="grpc")
        await market.bob.sell(CALL, 4, "1.00")
        await market.bob.sell(PUT, 1, "1.00")
        assert await fix.news() == []
        expect(await copy.news(), "150=0|11=grpc", "11=grpc|14=4", "11=old|38=10|14=5|151=5|6=1.00")
        expect(await fix.send("H", "11=grpc|54=1"), "150=I|14=4|151=6|6=1.00")
        expect(await fix.send("G", order("x", "41=grpc|59=1")), "35=9|39=1")
        expect(await fix.send("G", order("y", "41=grpc|44=1.02")), "150=5|14=4|44=1.02")
        await market.bob.sell(CALL, 6, "1.02")
        expect(await fix.news(), "11=y|39=2|6=1.012")
        expect(await fix.send(*cancel("c", "older", "[N/A]")), "35=9|102=1")
        expect(await fix.send(*cancel("c", "older", "XYZ")), f"150=4|41=older|54=1|55={PUT}|38=10")
        expect(await fix.send("H", "11=oldest|55=XYZ|54=1"), "150=I|39=0|151=10")
        expect(await fix.send("G", order("z", f"41=oldest|55={PUT}|20001=|38=2")), "150=5|151=2")
        own = await fix.send("D", order("own"))
        await market.alice.cancel(await market.alice.buy(OTHER, 1, "1.00"))
        other = await Terminal.of(market)
        await other.send(*cancel("c", "own"))
        expect(await fix.news(), f"150=4|11=own|37={own[0].get(37)}")


@virtual
async def test_a_drop_copy_has_the_fills_of_quotes():
    async with FaultyMarket() as market:
        copy = await Terminal.of(market, "maker", is_drop_copy=True)
        fix = await Terminal.of(market, "maker")
        await market.maker.quote([Quote(CALL, 10, "1.00", "1.10", 10)])
        for quantity in (3, 4):
            await market.bob.buy(CALL, quantity, "1.10")
        fill = "150=F|39=2|11=|54=2|32={0}|14={0}|151=0|6=1.10|20004=M"
        expect(await copy.news(), fill.format(3), fill.format(4))
        assert await fix.news() == []


@virtual
async def test_mass_cancels():
    async with FaultyMarket() as market:
        fix = await Terminal.of(market)
        await market.alice.buy(CALL, 1, "0.50", id="grpc")
        for id, terms in zip("abcd", ["", "54=2|44=2", f"55={PUT}", f"55={OTHER}"], strict=True):
            await fix.send("D", order(id, terms))
        told = await fix.send("q", f"11=m1|530=1|55={CALL}|54=2")
        expect(told, "150=4|11=b", "35=r|11=m1|531=1|533=1")
        expect(await fix.send("q", "11=m2|530=2|311=XYZ"), "11=a", "11=c", "531=2|533=2")
        told = await fix.send_all(("D", order("e")), ("q", "11=m3|530=7"))
        expect(told, "150=0|11=e", "150=4|11=e", "150=4|11=d", "531=7|533=2")
        await fix.send("D", order("f"))
        expect(await fix.send("q", "11=m3|530=7|97=Y"), "533=2")
        expect(await fix.send("q", "11=m4|530=2|311=NO"), "531=0|532=2")
        expect(await fix.send("q", f"11=m5|530=7|55={CALL}"), "531=0")
        assert await market.resting() == [("f", 10), ("grpc", 1)]
        expect(await fix.send("q", "11=m6|530=7|20014=Y"), "11=grpc", "11=f", "533=2")
        expect(await fix.send("q", "11=m7|530=7"), "533=0")
