"""The console's HTTP API, as its page uses it, on an embedded exchange."""

import asyncio
from contextlib import asynccontextmanager
from datetime import date
from itertools import count

import aiohttp
import pytest

from phlox.api.reference_pb2 import ClassSettings
from phlox.client import Quote, strategy
from phlox.lab.console import overview, serving, viewer, web
from phlox.lab.console.tables import Mirror
from phlox.lab.embedded import Embedded

CALL, HIGHER = "XYZ300118C00100000", "XYZ300118C00105000"
ANN, MAKER = "a-token-for-ann-0001", "a-token-for-the-maker"


@pytest.fixture(autouse=True)
def _hurry(monkeypatch):
    monkeypatch.setattr(viewer, "FRAME_SECONDS", 0.01)
    for module in ("overview", "market", "desk"):
        monkeypatch.setattr(f"phlox.lab.console.{module}.POLL_SECONDS", 0.05)


class Page:
    def __init__(self, socket):
        self.socket = socket
        self.tables = {}
        self._answers = {}
        self._ids = count(1)

    def __getitem__(self, name):
        return self.tables.setdefault(name, {})

    async def until(self, condition):
        async with asyncio.timeout(60):
            while not condition():
                frame = await self.socket.receive_json()
                if "answer" in frame:
                    self._answers[frame["answer"]] = frame
                    continue
                for name in frame["reset"]:
                    self[name].clear()
                for name, rows in frame["tables"].items():
                    merged = self[name] | rows
                    self.tables[name] = {key: row for key, row in merged.items() if row is not None}

    async def shows(self, table, key, **fields):
        await self.until(lambda: key in self[table] and fields.items() <= self[table][key].items())

    async def ask(self, do, fields=None, **more):
        id = next(self._ids)
        await self.socket.send_json({"id": id, "do": do, **(fields or {}), **more})
        await self.until(lambda: id in self._answers)
        return self._answers[id]

    async def does(self, do, fields=None, **more):
        answer = await self.ask(do, fields, **more)
        assert answer["ok"], answer
        return answer


@asynccontextmanager
async def console(public=True, settings=None):
    async with Embedded() as exchange, exchange.access.staff() as staff:
        await staff.add_member("ANN", ANN)
        await staff.add_member("MAKER", MAKER, badges=["MM1"])
        await staff.set_class("XYZ", settings=settings)
        await staff.list_series([CALL, HIGHER])
        await staff.start_day(date(2029, 12, 3))
        await staff.open_as_it_stands()
        async with (
            serving(exchange.access, "127.0.0.1", 0, public=public) as url,
            aiohttp.ClientSession(url) as http,
            http.ws_connect("/api/live", origin=url) as socket,
        ):
            yield exchange, http, Page(socket)


def test_a_member_trades_and_is_told_why():
    async def run():
        async with console() as (exchange, _, page), exchange.access.client(MAKER) as maker:
            assert not await maker.quote([Quote(CALL, 10, "1.00", "1.20", 10)])
            await page.shows("classes", "XYZ", underlying="XYZ")
            await page.does("watch", {"class": "XYZ"}, symbol=CALL)
            await page.shows("chain", CALL, bid=10_000, ask=12_000, strike=1_000_000, state="open")
            await page.does("sign_in", token=ANN)
            await page.shows("session", "session", role="member", member="ANN")
            buy = {"symbol": CALL, "side": "buy", "quantity": 5, "price": "1.00"}
            id = (await page.does("order", buy))["order"]
            await page.shows("depth", "depth", bids=[[10_000, 15]], asks=[[12_000, 10]])
            await maker.sell(CALL, 2, "1.00", capacity="firm")
            await page.shows("orders", id, status="open", filled=2, leaves=3)
            await page.shows("chain", CALL, last=10_000, volume=2)
            (fill,) = page["fills"].values()
            assert "Public Customer priority" in fill["why"]
            assert "Your order has 5 at this price, and gets 2" in fill["why"]
            assert [each["quantity"] for each in page["trades"].values()] == [2]

            await page.does("sign_out")
            await page.until(lambda: not page["orders"] and not page["fills"])
            await page.does("sign_in", token=ANN)
            await page.shows("orders", id, leaves=3)
            await page.does("cancel", order=id)
            await page.shows("orders", id, status="cancelled")

            spread = strategy((1, CALL), (-1, HIGHER))
            await page.does("order", buy, symbol=spread, price="0.10")
            await page.shows("strategies", spread, bids=[[1_000, 5]])
            assert {each["symbol"] for each in page["auctions"].values()} == {spread}

            for wrong, cause in (
                ({"quantity": 1.5}, "whole number"),
                ({"price": 1}, "must be text"),
                ({"price": "cheap"}, "cheap"),
                ({"side": "hold"}, "buy, sell"),
                ({"symbol": "XYZ300118C00999000"}, "XYZ300118C00999000"),
            ):
                assert cause in (await page.ask("order", buy | wrong))["error"]

    asyncio.run(run())


def test_an_auction_runs_for_its_classs_period():
    async def run():
        long_cola = ClassSettings(cola_timer_ms=5_000)
        async with (
            console(settings=long_cola) as (exchange, _, page),
            exchange.access.client(ANN) as ann,
        ):
            await page.does("watch", {"class": "XYZ"})
            await page.shows("chain", CALL, state="open")
            await ann.buy(strategy((1, CALL), (-1, HIGHER)), 5, "0.10")
            cross = await ann.pixl("buy", CALL, 100, "1.00")
            await ann.done(cross.agency)
            await page.until(lambda: ("pixl", False) in runs(page))
            assert ("cola", True) in runs(page)

    def runs(page):
        return [(each["mechanism"], each["running"]) for each in page["auctions"].values()]

    asyncio.run(run())


def test_actions_have_only_the_rights_of_the_token_that_was_typed():
    async def run():
        async with (
            console(public=False) as (exchange, _, page),
            exchange.access.client(MAKER) as maker,
            exchange.access.staff() as staff,
        ):
            xyz = {"class": "XYZ"}
            await page.shows("session", "session", sees_market=False)
            assert "sign in" in (await page.ask("watch", xyz))["error"]
            assert "sign in" in (await page.ask("halt", xyz))["error"]
            assert "no member" in (await page.ask("sign_in", token="x" * 20))["error"]
            assert [name for name, rows in page.tables.items() if rows] == ["session"]

            await page.does("sign_in", token=ANN)
            await page.does("watch", xyz)
            assert "may not" in (await page.ask("halt", xyz))["error"]
            await maker.set_thresholds("XYZ", 10_000, volume=1)
            await maker.quote([Quote(CALL, 10, "1.00", "1.20", 10)])
            await page.does("order", symbol=CALL, side="buy", quantity=5, price="1.20")
            await staff.add_member("ANN", "another-token-for-ann")
            await page.shows("session", "session", role="visitor")
            assert not page["chain"]

            await page.does("sign_in", token=exchange.access.staff_token)
            await page.shows("removals", "MM1 XYZ", reason="volume-threshold")
            assert "missing" in (await page.ask("halt"))["error"]
            await page.does("halt", xyz)
            await page.shows("chain", CALL, state="halted")
            await page.does("open", xyz)
            await page.until(lambda: page["chain"][CALL]["state"] != "halted")

            await page.does("sign_in", token=MAKER)
            await page.shows("session", "session", member="MAKER")
            await page.shows("removals", "MM1 XYZ")
            await page.does("reenter", badge="MM1", underlying="XYZ")
            await page.until(lambda: not page["removals"])

    asyncio.run(run())


def test_it_shows_a_lost_shard_and_outlasts_every_restart(monkeypatch):
    async def run():
        async with console() as (exchange, _, page):
            await page.does("watch", {"class": "XYZ"})
            await page.shows("chain", CALL, bid=0)
            await page.does("sign_in", token=ANN)
            await page.until(lambda: page["partitions"].get("0", {}).get("lanes"))
            shard = exchange.of("matching")[0]
            assert page["partitions"]["0"]["lanes"][0]["owner"] == shard.address
            names = ("matching", "market-data", "order-entry")
            processes = [exchange.of(name)[0] for name in names]
            for process in processes:
                await exchange.kill(process)
            await page.shows("partitions", "0", lanes=[])
            await page.shows("services", "order-entry", up=False)
            for process in processes:
                await exchange.start(process)
            await page.shows("shards", shard.address, up=True, partitions=[0, 1])
            answer = await page.does("order", symbol=CALL, side="buy", quantity=1, price="0.50")
            await page.shows("chain", CALL, bid=5_000)
            await page.shows("orders", answer["order"], status="open")

    monkeypatch.setattr(overview, "PATIENCE_SECONDS", 0.5)
    asyncio.run(run())


def test_other_sites_crowds_and_large_requests_are_refused(monkeypatch):
    async def run():
        async with console() as (_, http, page):
            for headers, status in (
                ({"Host": "elsewhere.example"}, 403),
                ({"Origin": "http://elsewhere.example"}, 403),
                ({}, 503),
            ):
                async with http.get("/api/live", headers=headers) as response:
                    assert response.status == status
                    assert "default-src 'none'" in response.headers["Content-Security-Policy"]
            async with http.get("/static/absent.js") as response:
                assert response.status == 404
            await page.socket.send_str("[")
            assert "cannot do" in (await page.ask("dance"))["error"]
            await page.socket.send_str(" " * 3_000)
            async for _ in page.socket:
                pass
            assert page.socket.close_code == aiohttp.WSCloseCode.MESSAGE_TOO_BIG

    monkeypatch.setattr(web, "MOST_VIEWERS", 1)
    asyncio.run(run())


def test_a_page_is_sent_only_the_latest_of_what_changed():
    mirror, chain = Mirror(), {str(number): {"bid": 1} for number in range(3_000)}
    assert len(mirror.frame({"chain": chain})["tables"]["chain"]) == 3_000
    assert mirror.frame({"chain": chain}) is None
    for bid in (2, 3):
        chain["7"] = {"bid": bid}
    del chain["8"]
    assert mirror.frame({"chain": chain})["tables"] == {"chain": {"7": {"bid": 3}, "8": None}}
