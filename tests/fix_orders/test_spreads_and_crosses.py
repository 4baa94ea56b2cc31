"""Complex Orders, auctions and crosses."""

from phlox.order_entry.fix.message import Version
from tests.fix_orders.terminal import Terminal
from tests.fix_orders.texts import BUY_WRITE_LEGS, VERTICAL_LEGS, cross, expect, multileg, order
from tests.support.exchange import CALL, virtual
from tests.support.spreads import BUY_WRITE, HIGH, VERTICAL, SpreadMarket

SERIES = f"55={CALL}|40=2|44=2.05"
# Longer than any auction, or a strategy's opening.
AWHILE_SECONDS = 5


def trades(messages):
    return [each for each in messages if each.get(150) == "F"]


@virtual
async def test_a_spread_is_replaced_and_fills_leg_by_leg():
    async with SpreadMarket() as market:
        fix = await Terminal.of(market)
        old = await Terminal.of(market, version=Version.FIX_42, is_drop_copy=True)
        told = await fix.send("AB", multileg("a", VERTICAL_LEGS, "38=3|44=0.80|20001=C|20007=Y"))
        expect(told, f"150=0|442=3|55=XYZ|167=MLEG|20027={VERTICAL}|555=2|654=low")
        await market.bob.sell(CALL, 1, "2.10")
        await fix.news(AWHILE_SECONDS)
        wrong = VERTICAL_LEGS.replace("624=2", "624=1")
        expect(await fix.send("AC", multileg("x", wrong, "41=a|20001=")), "35=9|39=0")
        told = await fix.send("AC", multileg("b", VERTICAL_LEGS, "41=a|38=3|44=1.10|20001="))
        expect(
            told + await fix.news(AWHILE_SECONDS),
            "150=5|41=a|44=1.10|442=3",
            "150=F|442=3|39=2|32=3|31=1.10|14=3|6=1.10",
            f"442=2|55={CALL}|54=1|39=1|32=1|31=2.10|38=3|14=1|151=2|654=low|44=",
            f"442=2|55={CALL}|54=1|39=2|32=2|14=3|151=0|6=2.10",
            f"442=2|55={HIGH}|54=2|39=2|32=3|31=1.00|14=3|6=1.00|654=high",
        )
        expect(await old.news(), "150=0|555=", "150=5", "150=2|442=3", "150=1", "150=2", "150=2")


@virtual
async def test_a_short_stock_leg_awaits_the_broker_dealer():
    async with SpreadMarket() as market:
        fix = await Terminal.of(market)
        await market.dealer(delay_ms=2_000)
        await fix.send("AB", multileg("a", BUY_WRITE_LEGS, "54=5|38=5|44=48"))
        await fix.news(AWHILE_SECONDS)
        await market.bob.buy(BUY_WRITE, 3, "48.00", capacity="firm")
        expect(await fix.news(), "150=D|20021=STOCK_PENDING|20023=3|151=5")
        expect(await fix.send("F", "11=c|41=a|55=[N/A]|54=5"), "150=6")
        expect(
            await fix.news(AWHILE_SECONDS),
            "442=3|39=6|54=5|32=3|31=48.00|151=2",
            f"442=2|55={CALL}|54=1|32=3|38=5",
            "442=2|55=XYZ|167=CS|54=5|32=300|38=500|14=300|151=200",
            "150=4|11=c|14=3|151=0",
        )


@virtual
async def test_a_pixl_is_improved_and_answered():
    async with SpreadMarket() as market:
        fix, bob = await Terminal.of(market), await Terminal.of(market, "bob")
        sent = cross("x", f"{SERIES}|20009=P", "1 10 C", "2 10 F")
        told = await fix.send("s", sent)
        expect(
            told,
            "150=0|11=x0|548=x|54=1|40=1|44=|20009=P",
            "150=0|11=x1|548=x|54=2|40=2|44=2.05|20001=F",
            "150=D|11=x0|20021=AUCTION_BEGAN|20022=2.05",
        )
        expect(await fix.send("s", f"97=Y|{sent}"), "150=I|11=x0", "150=I|11=x1")
        expect(await fix.send("F", "11=c|41=x0|54=1"), "35=9|39=0|20020=AUCTION_RUNNING")
        expect(await fix.send("q", "11=m|530=7|54=1"), "35=9|11=m|41=x0", "35=r|533=0")
        better = f"551=x|548=y|552=1|54=1|11=x0|38=10|55={CALL}|40=2|44="
        expect(await fix.send("t", better + "2.06"), "35=9|39=0|434=2|20020=AUCTION_PRICE")
        expect(await fix.send("t", better + "2.04"), "150=D|548=y|551=x|20021=IMPROVED|20022=2.04")
        response = f"54=2|38=4|44=2.03|20001=F|20008={told[2].get(20008)}"
        expect(await bob.send("D", order("r", response)), "150=0")
        expect(await bob.send("G", order("s", f"{response}|41=r|44=2.02")), "150=5")
        expect(
            await fix.news(AWHILE_SECONDS),
            "150=D|20021=AUCTION_ENDED|20020=PERIOD",
            "11=x0|32=4|31=2.02|851=4",
            "11=x1|32=6|31=2.04|39=1",
            "11=x0|32=6|39=2|6=2.032",
            "11=x1|150=4|14=6",
        )
        expect(await bob.news(), "11=s|39=2|31=2.02")


@virtual
async def test_each_kind_of_cross_trades():
    pair = ("1 500 C", "2 500 F")
    kinds = {
        "auto": (f"55={CALL}|40=1|20009=P|20011=Y", pair, "2.10"),
        "limited": (f"{SERIES}|20009=P|20012=2.03|20010=2.08", pair, "2.05"),
        "surrender": (f"{SERIES}|20009=P|20013=Y|18=f", pair, "2.05"),
        "solicited": (f"{SERIES}|20009=S", pair, "2.05"),
        "customers": (f"{SERIES}|20009=P", ("2 5 C", "1 5 C"), "2.05"),
        "qcc": (f"{SERIES}|20009=Q", ("1 1000 F", "2 600 B", "2 400 F"), "2.05"),
        "spread": (f"40=2|44=1.00|20009=P|{VERTICAL_LEGS}", pair, "1.00"),
    }
    async with SpreadMarket() as market:
        fix = await Terminal.of(market)
        for id, (terms, sides, price) in kinds.items():
            told = await fix.send("s", cross(id, terms, *sides)) + await fix.news(AWHILE_SECONDS)
            assert [each.get(11) for each in told if each.get(150) == "0"] == [
                f"{id}{number}" for number in range(len(sides))
            ]
            last = {each.get(11): each for each in trades(told) if each.get(442) != "2"}
            assert len(last) == len(sides)
            expect([last[f"{id}0"]], f"39=2|548={id}|6={price}")
        told = await fix.send("s", cross("small", f"{SERIES}|20009=Q", "1 2 F", "2 1 F", "2 1 F"))
        expect(told, *[f"150=8|39=8|11=small{number}|20020=SIZE" for number in range(3)])
