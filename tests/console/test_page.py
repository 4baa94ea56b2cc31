"""The console's page in Chromium, on an exchange where only the test trades."""

import re
from contextlib import asynccontextmanager

import pytest
from playwright.async_api import expect

from phlox.client import Quote, strategy
from phlox.lab.access import Access
from phlox.lab.cluster import free_base_port
from phlox.lab.console import serving
from phlox.lab.embedded import Embedded
from tests.support.browser import visit
from tests.support.exchange import CALL, OTHER, PUT, open_market, real, token
from tests.support.tools import require_program


@pytest.fixture(autouse=True)
def chromium():
    require_program("chromium", "install it, as with `apt install chromium`")


@asynccontextmanager
async def quoted_market():
    async with Embedded() as exchange:
        await open_market(exchange.access)
        async with exchange.access.client(token("maker")) as maker:
            assert await maker.quote([Quote(CALL, 10, "1.00", "1.20", 10)]) == []
            yield exchange, maker


def console(exchange, port=0, public=True):
    return serving(exchange.access, "127.0.0.1", port, public=public)


def cell(page, symbol, field):
    return page.locator(f'[data-symbol="{symbol}"] [data-field="{field}"]')


async def sign_in(page, secret):
    await page.get_by_label("Token").fill(secret)
    await page.get_by_role("button", name="Sign in").click()


async def watch_xyz(page):
    await page.get_by_label("Class", exact=True).select_option("XYZ")
    await expect(cell(page, CALL, "ask")).to_have_text("1.20")


@real
async def test_the_market_is_live_and_a_member_trades_in_it():
    async with quoted_market() as (exchange, maker), console(exchange) as url, visit(url) as page:
        await watch_xyz(page)
        await expect(page.locator("#link")).to_have_text("Live")
        await expect(page.locator("#partitions")).to_contain_text(
            exchange.of("matching")[0].address
        )
        await maker.quote([Quote(CALL, 7, "1.05", "1.20", 10)])
        await expect(cell(page, CALL, "bid")).to_have_text("1.05")
        async with exchange.access.away() as away:
            await away.quote("CBOE", [Quote(CALL, 5, "0.95", "1.30", 5)])
        await expect(cell(page, CALL, "away_ask")).to_have_text("1.30")

        await sign_in(page, token("nobody"))
        await expect(page.get_by_role("alert")).to_contain_text("token")
        await expect(page.locator("#send")).to_be_disabled()
        await sign_in(page, token("alice"))
        await expect(page.locator("#who")).to_have_text("alice")

        await cell(page, CALL, "ask").click()
        await expect(page.locator("#ladder tbody tr")).to_have_text(["1.2010", "71.05"])
        await page.get_by_label("Quantity").fill("8")
        await page.get_by_role("button", name="Buy 8 at 1.20").click()
        await expect(page.locator("#fills td")).to_have_text(
            ["Buy 8", "XYZ 19Mar21 50C", "1.20", re.compile("Section 10")]
        )
        await expect(page.locator("#chart")).to_have_accessible_name("Chart of 1 trades")
        await expect(cell(page, CALL, "ask_size")).to_have_text("2")

        await page.get_by_label("Price").fill("<b>1</b>")
        await page.locator("#send").click()
        await expect(page.locator("#outcome.bad")).to_contain_text("<b>1</b>")
        await page.get_by_label("Price").fill("1.10")
        await page.locator("#send").click()
        await expect(cell(page, CALL, "bid")).to_have_text("1.10")
        await page.get_by_role("button", name="Cancel").click()
        await expect(page.locator("#orders td:last-child")).to_have_text(["cancelled", "filled"])
        await expect(cell(page, CALL, "bid")).to_have_text("1.05")

        await cell(page, PUT, "volume").click()
        await expect(page.get_by_label("Price")).to_have_value("")
        async with exchange.access.client(token("bob")) as bob:
            await bob.buy(strategy((1, CALL), (1, PUT)), 3, "0.50")
        await expect(page.locator("#strategies")).to_contain_text("+1 19Mar21 50C +1 50P")
        await expect(page.locator("#auctions")).to_contain_text(re.compile("COOP|COLA"))

        await page.get_by_role("button", name="Sign out").click()
        await expect(page.locator("#orders td")).to_have_count(0)


@real
async def test_staff_halt_a_class_and_let_a_purged_maker_back():
    async with (
        quoted_market() as (exchange, maker),
        console(exchange, public=False) as url,
        visit(url) as page,
    ):
        await expect(page.get_by_role("alert")).to_contain_text("Sign in")
        await sign_in(page, exchange.access.staff_token)
        await watch_xyz(page)

        await maker.set_multi_trigger(1_000, 1)
        await maker.set_thresholds("ABC", 1_000, volume=1)
        await maker.quote([Quote(OTHER, 10, "1.00", "1.20", 10)])
        async with exchange.access.client(token("alice")) as alice:
            await alice.buy(OTHER, 5, "1.20")
        await expect(cell(page, CALL, "ask")).to_have_text("·")
        reenter = page.get_by_role("button", name="Re-enter")
        await reenter.click()
        await expect(reenter).to_have_count(0)

        await page.get_by_role("button", name="Halt XYZ").click()
        await expect(page.locator("#class-state")).to_have_text("halted")
        await page.get_by_role("button", name="Reopen XYZ").click()
        await expect(page.locator("#class-state")).to_have_text(re.compile("^open"))
        assert await maker.quote([Quote(CALL, 10, "1.00", "1.25", 10)]) == []


@real
async def test_a_class_of_3000_series_has_only_the_lines_in_sight():
    symbols = [
        f"AAA21{month:02}19{kind}{strike * 1000:08}"
        for month in range(3, 13)
        for strike in range(1, 151)
        for kind in "CP"
    ]
    async with quoted_market() as (exchange, maker):
        async with exchange.access.staff() as staff:
            await staff.set_class("AAA")
            await staff.list_series(symbols)
            await staff.open_as_it_stands()
        async with console(exchange) as url, visit(url) as page:
            await page.get_by_label("Class", exact=True).select_option("AAA")
            await expect(page.locator("#class-facts")).to_contain_text("3,000 series")
            lines = page.locator("#chain-rows > div")
            assert 10 < await lines.count() < 60

            await page.get_by_role("button", name="19 Jul 2021").click()
            await expect(page.locator("#expiry")).to_have_text("19 Jul 2021")
            await maker.quote([Quote(symbols[-1], 10, "2.00", "2.20", 10)])
            await page.locator("#chain").evaluate("chain => chain.scrollTo(0, chain.scrollHeight)")
            await expect(cell(page, symbols[-1], "ask")).to_have_text("2.20")
            assert 10 < await lines.count() < 60


@real
async def test_it_says_what_is_down_and_recovers_by_itself():
    port = free_base_port()
    async with (
        quoted_market() as (exchange, maker),
        visit("about:blank", may_log=["WebSocket connection to"]) as page,
    ):
        link = page.locator("#link")
        async with console(exchange, port) as url:
            await page.goto(url)
            await sign_in(page, token("alice"))
            await expect(page.locator("#who")).to_have_text("alice")
            await watch_xyz(page)

            for program, bid in ("market-data", "1.05"), ("matching", "1.10"):
                (process,) = exchange.of(program)
                await exchange.kill(process)
                await expect(link).to_have_text("Stale")
                await exchange.start(process)
                await maker.quote([Quote(CALL, 10, bid, "1.20", 10)])
                await expect(cell(page, CALL, "bid")).to_have_text(bid)
                await expect(link).to_have_text("Live")

        await expect(link).to_have_text("Disconnected")
        async with exchange.access.client(token("alice")) as alice:
            await alice.buy(CALL, 4, "1.15")
        async with console(exchange, port):
            await expect(cell(page, CALL, "bid")).to_have_text("1.15")
            await expect(page.locator("#orders")).to_contain_text("Buy 4")
            await expect(link).to_have_text("Live")


@real
async def test_it_shows_a_failover_on_kafka(cluster):
    access, symbol = Access.of_cluster(cluster), "FLO210319C00050000"
    async with access.staff() as staff:
        await staff.add_member("flo", token("flo"))
        await staff.set_class("FLO", partition=0)
        await staff.list_series([symbol])
        await staff.open_as_it_stands("FLO")
    nodes = dict(zip(cluster.addresses("matching"), cluster.nodes("matching"), strict=True))
    async with serving(access, "127.0.0.1", 0, public=True) as url, visit(url) as page:
        await page.get_by_label("Class", exact=True).select_option("FLO")
        owner = page.locator("#partitions tbody td").nth(1)
        await expect(owner).to_have_text(re.compile(r":\d+$"))
        victim = nodes.pop(await owner.inner_text())
        try:
            victim.kill()
            await expect(owner).to_have_text("no owner")
            await expect(page.locator("#link")).to_have_text("Stale")
            await expect(page.locator("#shards")).to_have_text("1 of 2 shards up")
            await expect(owner).to_have_text(*nodes)
            async with access.client(token("flo")) as member:
                await member.buy(symbol, 1, "1.00")
            await expect(cell(page, symbol, "bid")).to_have_text("1.00")
            await expect(page.locator("#link")).to_have_text("Live")
        finally:
            cluster.up()
