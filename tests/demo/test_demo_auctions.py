"""The simulated traders' auctions, and what the demo shows of them, on virtual time."""

import asyncio
import io
import re

from phlox.api.terms_pb2 import REASON_AUCTION_PRICE
from phlox.client import Rejected
from phlox.client.words import RULE, TRADE_CONDITION
from phlox.lab.demo import Demo
from phlox.lab.demo.auctions import Deals
from phlox.lab.demo.view import View
from phlox.runtime.tasks import together
from tests.client.test_auctions import Quoted
from tests.demo.test_demo_command import frame_of, terminal
from tests.support.exchange import CALL, PUT, token, virtual


@virtual
async def test_the_demo_has_every_kind_and_answers_a_users_own():
    screen, demo, frames, conditions = io.StringIO(), Demo(seed=1), [], set()

    async def listen():
        async with demo.access.market_data() as feeds:
            async for response in feeds.topo():
                conditions.update(
                    TRADE_CONDITION.word(m.trade.condition) for m in response.messages
                )

    async def begin(you, side):
        """While orders have made the market a cent wide, there may be no stop price to be had."""
        for _ in range(100):
            try:
                return await you.pixl(side, demo.market.near[0].symbol, 20, auto_match=True)
            except Rejected as refusal:
                if refusal.reason != REASON_AUCTION_PRICE:
                    raise
                await asyncio.sleep(0.1)
        raise AssertionError("no auction could begin")

    async def begin_auctions():
        async with demo.access.client(demo.token) as you:
            for side in ("buy", "sell") * 12:
                cross = await begin(you, side)
                await you.done(cross.agency)
                rules.extend(RULE.word(fill.rule) for fill in cross.agency.fills)
                assert cross.agency.filled == 20
                answered.append(cross.contra.filled < 20)
                frames.append(frame_of(screen))

    rules, answered = [], []
    await demo.run(
        lambda: together(View(demo, terminal(screen)).show(), listen(), begin_auctions())
    )
    # In a market that orders have made a cent wide, a response can be outside it.
    assert sum(answered) >= 22
    assert conditions >= {"pixl", "solicitation", "customer-cross", "qcc"}
    assert {"market-maker", "initiator-match"} <= set(rules)
    shown = "\n".join(frames)
    assert re.search(r"PIXL +buy 20 XYZ\w+ +stop \d\.\d\d +running", shown)
    assert re.search(r"PIXL +sell 20 XYZ\w+ +stop \d\.\d\d +improved by 0\.0\d", shown)
    assert {each.kind for each in demo.deals.latest(100)} == {"pixl", "solicitation", "cross"}
    assert "…" not in shown
    assert max(len(frame.splitlines()) for frame in frames) == 24
    summary = demo.summary
    assert summary.auctions > 24
    assert summary.auctions >= summary.improved > 12
    assert summary.crosses > 0


@virtual
async def test_improvement_is_counted_from_the_stop_price_on_either_side():
    deals = Deals()
    async with Quoted() as market:
        alice = await market.enter(market.access.client(token("alice"), on_report=deals.take))
        for side, symbol, price in ("buy", CALL, "1.03"), ("sell", PUT, "1.09"):
            cross, auction = await market.announced(alice.pixl(side, symbol, 20, "1.05"))
            await market.maker.respond(auction, 5, price)
        assert [(each.side, each.is_running) for each in deals.latest(5)] == [
            *(("sell", True), ("buy", True))
        ]
        await alice.done(cross.agency)
        await alice.qcc("buy", CALL, 1_000, "1.05", contras=[{"quantity": 500}] * 2)
        cross = await alice.solicit("buy", CALL, 500, "1.05")
        await market.bob.sell(CALL, 1, "1.05")
        await alice.done(cross.agency)
        await asyncio.sleep(1)
    assert [(each.kind, each.filled, each.improvement) for each in deals.latest(5)] == [
        *(("solicitation", 0, 0), ("cross", 1_000, 0), ("pixl", 20, 100), ("pixl", 20, 50))
    ]
    assert (deals.auctions, deals.improved, deals.crosses) == (3, 2, 1)
