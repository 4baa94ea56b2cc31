"""The monthly and quarterly tests, and the totals that they rest on."""

import asyncio
import json
from dataclasses import replace
from datetime import date

import pytest
from confluent_kafka.admin import ConfigResource

from phlox.api.reference_pb2 import MarketMaker, Member
from phlox.cli.main import main
from phlox.lab.embedded import SETTINGS
from phlox.lab.simulation.broker import Fate
from phlox.lab.surveillance.inquiry import Inquiry
from phlox.lab.surveillance.periodic import appointments, professionals
from phlox.lab.target import find_log
from phlox.risk.totals import stored
from phlox.risk.totals.stored import Key, Kind, Total
from phlox.runtime.bus import Topic, kafka
from phlox.runtime.bus.kafka_admin import Admin
from phlox.runtime.errors import NewerRelease
from phlox.runtime.log.chunks import checksum
from phlox.runtime.tokens import hash_token
from tests.fix_orders.terminal import Terminal
from tests.fix_orders.texts import order
from tests.support.calls import Market, bid, rejected
from tests.support.exchange import CALL, token, virtual
from tests.support.faults import FaultyMarket, awhile

TRIMMED = {"snapshot_bytes": 1_000, "retention_seconds": 3}


async def counts(bus):
    """Each customer account's orders, and the inquiry."""
    inquiry = Inquiry(bus)
    found = {(row.member, row.account): row.orders async for row in professionals(inquiry, 0)}
    return found, inquiry


@virtual
async def test_an_average_of_over_390_orders_a_day_in_a_month():
    async with Market() as market:
        alice = market.alice
        for account, count in (("bad", 781), ("near", 780)):
            await asyncio.gather(
                *(alice.buy(CALL, 1, "1.00", account=account) for _ in range(count))
            )
        await market.bob.buy(CALL, 1, "1.00", account="near")
        for day in (date(2021, 2, 2), date(2021, 3, 1)):
            await market.staff.start_day(day, seed=1)
        february = Inquiry(market.bus, range(20210201, 20210232))
        [row] = [row async for row in professionals(february)]
        assert (*row[:-1], str(row.orders_a_day)) == ("alice", "bad", 781, 781, 2, "390.50")
        found, march = await counts(market.bus)
        assert found == {}
        assert march.notes == ["trading days counted: 1, from 2021-03-01 to 2021-03-01"]
        with rejected("limit", "129 characters in the account"):
            await alice.buy(CALL, 1, "1.00", account="x" * 129)


@virtual
async def test_fix_names_the_account():
    async with FaultyMarket() as market:
        fix = await Terminal.of(market)
        await fix.send("D", order("a", "1=jones"))
        await fix.send("G", order("b", "41=a|38=8"))
        assert (await counts(market.bus))[0] == {("alice", "jones"): 2}


def test_what_counts_as_an_order(report):
    log = """
        strategy V +1*C50 -1*C55
        order a customer buy 1 C50 1.01 by=us account=jones
        replace a b 2 1.02
        cancel b
        order spread professional buy 1 V 0.45 by=us account=jones no-auction
        pixl p customer buy 5 C50 contra=i:firm stop=1.15 by=us account=jones
        order rejected customer buy 1 C50 1.001 by=us account=jones
        order firm firm buy 1 C50 1.01 by=us account=jones
    """
    command = "professionals --month 2021-02 --over 0"
    assert report(log, command, "account orders marked_customer") == [("jones", 4, 3)]


def test_over_a_fourth_of_a_quarters_contracts_outside_the_appointments(report):
    market = """
        class XYZ
        class ABC
        maker bad classes=XYZ
        maker near classes=XYZ
        maker all
        series X XYZ 2021-06-18 call 50
        series A ABC 2021-06-18 call 50
        series B ABC 2021-06-18 call 55
        strategy V +1*A -1*B
        start
    """
    log = """
        quote bad X 74x1.00 -
        quote near X 75x1.00 -
        order s firm sell 149 X 1.00
        next-day
        start
        quote all A 99x1.00 1.10x99
        quote all B 99x0.50 0.60x99
        order b maker buy 13 V 0.60 by=bad no-auction
        order n maker buy 25 A 1.10 by=near
    """
    columns = "badge contracts outside percent"
    assert report(log, "appointments", columns, market=market) == [("bad", 100, 26, "26.00")]
    assert report(log, "appointments --quarter 2021-Q2", columns, market=market) == []


def test_a_broken_trade_is_taken_out_of_the_contracts(report):
    log = """
        member FB floor-broker
        class ABC
        maker M kind=floor classes=ABC
        strategy V +1*C50 -2*C55
        order kept maker buy 7 C50 1.20 by=M
        ticket t customer buy 500 C50 1.10 hedge=25000@50.00 delta=50
        ticket m maker sell 500 C50 1.10 badge=M
        cross x t 1.10 contra=m
        ticket v customer buy 500 V 0.10 hedge=5000@50.00 delta=10
        crowd M - 0.10x500
        cross y v 0.10
    """
    assert report(log, "appointments", "contracts outside") == [(2007, 2007)]
    assert report(log + "break x\nbreak y", "appointments", "contracts outside") == [(7, 7)]


@virtual
async def test_a_fill_is_judged_by_the_appointments_of_its_moment():
    async with Market() as market:
        for _ in range(2):
            await market.maker.buy(CALL, 5, "1.00", capacity="maker")
            await market.bob.sell(CALL, 5, "1.00")
            await market.staff.set_member(
                Member(
                    name="maker",
                    token_hashes=[hash_token(token("maker"))],
                    makers=[MarketMaker(badge="M", assignments=["ABC"])],
                )
            )
        [row] = [row async for row in appointments(Inquiry(market.bus))]
        assert row[:4] == ("maker", "M", 10, 5)


@virtual
async def test_two_writers_restarts_and_failed_writes_neither_double_nor_shrink_a_count():
    async with FaultyMarket(**TRIMMED) as market:
        await market.add("risk")
        for fate in Fate:
            if fate is not Fate.LANDS_DAMAGED:
                market.bus.fates[Topic.TOTALS].extend([Fate.LANDS, fate, Fate.LANDS, fate])
                await market.trade(4, pause_seconds=1)
                await market.restart("risk")
        await awhile()
        before, inquiry = await counts(market.bus)
        orders = 4 * (len(Fate) - 1)
        assert before == {("alice", ""): orders, ("bob", ""): orders}
        assert (await market.bus.bounds(Topic.EVENTS, 0)).start > orders
        assert not inquiry.is_incomplete

        for record in reversed(await market.records(Topic.TOTALS)):
            await market.bus.append(Topic.TOTALS, 0, record.header, record.value)
        await market.bus.append(Topic.TOTALS, 0, record.header, b"junk")
        assert (await counts(market.bus))[0] == before


@virtual
async def test_a_total_that_was_stored_without_its_mark_is_not_counted_again():
    async with Market() as market, market.without("risk"):
        reports = [(await market.submit("alice", bid(id)))[0] for id in "abc"]
        key = Key(20210201, Kind.ORDERS, "alice")
        await stored.write(market.bus, 0, [(key, Total(reports[1].sequence, 2, 2))], "dead")
        assert (await counts(market.bus))[0] == {("alice", ""): 3}


@virtual
async def test_events_that_were_trimmed_uncounted_are_remembered_as_a_gap():
    async with FaultyMarket(**TRIMMED) as market:
        await awhile()
        async with market.without("risk"):
            await market.trade(20, pause_seconds=1)
        await market.trade(20, pause_seconds=1)
        found, inquiry = await counts(market.bus)
        assert 20 <= found["alice", ""] < 40
        assert inquiry.is_incomplete
        assert "lack events from 2021-02-01 to 2021-02-01" in inquiry.notes[0]


@virtual
async def test_a_newer_releases_totals_stop_a_report_but_not_the_monitor():
    async with FaultyMarket() as market:
        await market.bus.append(Topic.TOTALS, 0, b"PT\x02" + checksum(b"PT\x02", b"?"), b"?")
        monitor = await market.restart("risk")
        await awhile()
        assert not monitor.task.done()
        with pytest.raises(NewerRelease, match="newer format"):
            await counts(market.bus)


@pytest.mark.cluster
def test_on_kafka_the_totals_answer_after_the_log_is_trimmed(cluster, monkeypatch, capsys):
    """An exchange of its own uses the cluster's broker."""
    theirs, _ = find_log(cluster.directory, {})
    settings = replace(SETTINGS, kafka=theirs.kafka, prefix="totals", snapshot_bytes=1_000)

    async def trade_and_trim():
        await kafka.create_topics(settings)
        async with (
            kafka.connect(settings) as bus,
            Market(replace(settings, retention_seconds=2), bus=bus) as market,
        ):
            await market.alice.buy(CALL, 1, "1.00", account="early", id="first")
            first = (await bus.bounds(Topic.COMMANDS, 0)).stop
            while not [key async for key, _ in stored.read(bus, 0) if key.name == "early"]:
                await market.bob.buy(CALL, 1, "0.50", capacity="firm")
                await asyncio.sleep(0.2)
            while (await bus.bounds(Topic.COMMANDS, 0)).start <= first:
                await market.bob.buy(CALL, 1, "0.50", capacity="firm")
                await asyncio.sleep(0.05)

    asyncio.run(asyncio.wait_for(trade_and_trim(), 120))
    admin = Admin(settings).client
    [asked] = admin.describe_configs([ConfigResource("topic", "totals.totals")]).values()
    assert asked.result(30)["cleanup.policy"].value == "compact"

    monkeypatch.setenv("PHLOX_KAFKA", settings.kafka)
    monkeypatch.setenv("PHLOX_PREFIX", settings.prefix)
    main(["report", "professionals", "--over", "0", "--json"])
    row = json.loads(capsys.readouterr().out)
    assert (row["account"], row["orders"]) == ("early", 1)
    assert main(["report", "trail", "alice", "first", "--days", "2021-02-01"]) == 1
    out, notes = capsys.readouterr()
    assert out == "Nothing found.\n"
    assert "reaches back only to" in notes
