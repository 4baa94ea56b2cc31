"""A real QuickFIX initiator, which checks every message both ways against our dictionaries."""

import asyncio
import os
import signal
import subprocess
from dataclasses import replace

import pytest

from phlox.api.reference_pb2 import ClassSettings
from phlox.client import Quote
from phlox.lab.access import Access
from phlox.lab.cluster import free_base_port
from phlox.lab.cluster.process import wait_until
from phlox.lab.cluster.service_node import serve_command
from phlox.lab.embedded import SETTINGS
from phlox.runtime.rpc.health import ask_health
from tests.fix_orders.initiator import PATIENCE_SECONDS, quickfix
from tests.fix_orders.texts import BUY_WRITE_LEGS, VERTICAL_LEGS, cross, multileg, order
from tests.support.calls import Market
from tests.support.exchange import CALL, OTHER, PUT, token
from tests.support.spreads import BUY_WRITE, HIGH, QUOTES
from tests.support.tools import require_module


@pytest.fixture(autouse=True)
def needs_quickfix():
    require_module("quickfix", "pip install quickfix-ssl")


def fills(fix, session):
    """Their ExecIDs."""
    return [each.get(17) for each in fix.find(f"56={session}") if each.get(32, "0") != "0"]


async def simple_orders(market, fix, session):
    """In ABC, which is 1.00 to 1.10."""
    kinds = {
        "limit": "44=1.10|1=acct|21=1|60=20210201-15:00:00",
        "market": "40=1|44=|20001=|204=0",
        "parts": "44=1.10|55=ABC|167=OPT|200=202103|205=19|201=1|202=20|77=C",
        "ioc": "44=1.10|59=3|20001=F",
        "fok": "44=1.10|59=4",
        "aon": "44=1.10|18=G",
        "professional": "44=1.10|20001=P",
        "iso": "44=1.10|18=f|20001=B",
        "gtc": "44=1.10|59=1|20001=A",
        "find": "44=1.10|20002=F|20006=Y",
        "srch": "44=1.10|20002=S|20005=M",
    }

    def bid(id, terms):
        return order(f"{session}.{id}", f"55={OTHER}|{terms}")

    await market.maker.quote([Quote(OTHER, 500, "1.00", "1.10", 500)])
    fix.send(session, *[("D", bid(id, terms)) for id, terms in kinds.items()])
    await fix.hears(*[f"56={session}|11={session}.{id}|39=2|14=10|6=1.10" for id in kinds])

    stop_price = "1.15" if session == "alice" else "1.20"
    fix.send(
        session,
        ("D", bid("stop", f"40=3|44=|99={stop_price}")),
        ("D", bid("stop-limit", f"40=4|44={stop_price}|99={stop_price}")),
        ("D", bid("late", "59=2")),
        ("D", bid("rests", "44=0.90")),
        ("G", bid("refused", f"41={session}.rests|44=0.901")),
        ("G", bid("moved", f"41={session}.rests|44=0.95")),
        ("H", f"11={session}.moved|55={OTHER}|54=1"),
        ("F", f"11={session}.cancel|41={session}.moved|55={OTHER}|54=1"),
    )
    await fix.hears(
        f"11={session}.late|39=8|20020=OPENING_ONLY",
        f"35=9|11={session}.refused|39=0",
        f"11={session}.moved|150=5|44=0.95",
        f"11={session}.moved|{'150=I' if session == 'alice' else '20=3'}",
        f"11={session}.cancel|39=4",
    )
    await market.maker.quote([Quote(OTHER, 500, "1.00", stop_price, 500)])
    await market.bob.buy(OTHER, 1, stop_price)
    await fix.hears(*[f"11={session}.{id}|39=2|6={stop_price}" for id in ("stop", "stop-limit")])


async def spreads(market, fix):
    fix.send(
        "alice",
        ("AB", multileg("spread", VERTICAL_LEGS, "38=2|44=0.80|20001=C|20007=Y")),
        ("AC", multileg("better", VERTICAL_LEGS, "41=spread|38=2|44=1.10|20001=")),
        ("AB", multileg("stock", BUY_WRITE_LEGS, "54=5|38=3|44=48")),
    )
    await market.bob.buy(BUY_WRITE, 3, "48.00", capacity="firm")
    await fix.hears(
        "11=better|442=3|39=2|6=1.10",
        f"11=better|442=2|55={HIGH}|54=2|31=1.00",
        "11=stock|442=2|55=XYZ|54=5|32=300",
    )


async def crosses(fix):
    series = f"55={PUT}|40=2|44=2.05"
    fix.send(
        "alice",
        ("s", cross("customers", f"{series}|20009=P", "1 5 C", "2 5 C")),
        ("s", cross("qcc", f"{series}|20009=Q", "1 1000 F", "2 600 B", "2 400 F")),
        ("s", cross("pixl", f"{series}|20009=P|20012=2.04", "1 10 C", "2 10 F")),
        ("t", f"548=y|551=pixl|552=1|54=1|11=pixl0|38=10|55={PUT}|40=2|44=2.04"),
        ("D", order("response", f"55={PUT}|54=2|38=4|44=2.02|20001=B|20008=0")),
        ("s", cross("solicited", f"55={CALL}|40=2|44=2.05|20009=S", "1 500 C", "2 500 F")),
    )
    await fix.hears(
        "11=customers1|39=2",
        "11=qcc2|39=2|14=400",
        "11=pixl0|20021=IMPROVED",
        "11=pixl0|39=2|6=2.032",
        "11=response|39=2",
        "11=solicited0|39=2|6=2.05",
    )


@pytest.mark.timed
def test_it_trades_each_kind_of_order(tmp_path):
    async def run():
        async with Market(replace(SETTINGS, fix_port=0)) as market:
            longest = ClassSettings(pixl_period_ms=1_000)
            await market.staff.set_class("XYZ", settings=longest)
            await market.staff.list_series([HIGH])
            await market.staff.open_as_it_stands()
            await market.staff.quote_underlying("XYZ", "50.00", "50.10")
            await market.maker.quote([*QUOTES, Quote(PUT, 10, "2.00", "2.10", 10)])
            port = market.fix_addresses[0].rpartition(":")[2]
            async with quickfix("alice", [port], tmp_path) as fix:
                for session in ("alice", "alice-42"):
                    await simple_orders(market, fix, session)
                await spreads(market, fix)
                await crosses(fix)
                fix.send("alice-DROP", ("D", order("copy")))
                fix.send("alice", ("D", order("left")), ("q", "11=all|530=7"))
                await fix.hears("35=j|379=copy", "35=r|533=1", "56=alice-DROP|11=left|39=4")
                own = fills(fix, "alice") + fills(fix, "alice-42")
                await fix.hears(*[f"56=alice-DROP|17={each}" for each in own])
                assert sorted(fills(fix, "alice-DROP")) == sorted(own)

    asyncio.run(run())


def test_it_recovers_through_a_killed_replica(cluster, tmp_path):
    member, series, count = "quickfix", "QFX210319C00050000", 30
    port = free_base_port()
    own = {"PHLOX_PORT": str(port), "PHLOX_FIX_PORT": str(port + 1)}
    ports = [port + 1, cluster.nodes("order-entry")[0].slot.fix_port]

    def bids(numbers):
        return [("D", order(f"o{number}", f"55={series}|38=2")) for number in numbers]

    async def run(replica):
        access = Access.of_cluster(cluster)
        async with access.staff() as staff:
            for name in (member, "quickfix2"):
                await staff.add_member(name, token(name))
            await staff.set_class("QFX")
            await staff.list_series([series])
            await staff.open_as_it_stands("QFX")
        async with (
            access.client(token("quickfix2")) as seller,
            quickfix(member, ports, tmp_path) as fix,
        ):

            async def sell(times):
                for _ in range(times):
                    await seller.sell(series, 1, "1.00")

            fix.send(member, *bids(range(10)))
            await fix.hears("11=o9|150=0")
            # It stops with orders and fills on their way, and never reads the last ten orders.
            selling = asyncio.create_task(sell(2 * count))
            fix.send(member, *bids(range(10, 20)))
            await fix.hears(f"56={member}|11=o2|150=F")
            replica.send_signal(signal.SIGSTOP)
            fix.send(member, *bids(range(20, count)))
            await selling
            await fix.until(lambda: any(each.get(11) == f"o{count - 1}" for each in fix.sent))
            assert not fix.find(f"11=o{count - 1}")
            replica.kill()

            await fix.until(lambda: len(fix.logons) >= 6)
            fix.send(member, ("H", f"11=o{count - 1}|55={series}|54=1"))
            await fix.hears("150=I|39=2", f"56={member}-DROP|11=o{count - 1}|39=2")
            for session in (member, f"{member}-DROP"):
                told = [each for each in fix.find(f"56={session}|35=8") if each.get(150) != "I"]
                assert sorted(
                    (each.get(11), each.get(150), each.get(14)) for each in told
                ) == sorted(
                    (f"o{number}", *step)
                    for number in range(count)
                    for step in (("0", "0"), ("F", "1"), ("F", "2"))
                )
                assert len({each.get(17) for each in told}) == len(told)
            assert any(each.get(43) == "Y" and each.type == "D" for each in fix.sent)
            await seller.sync()
            assert seller.open_orders == []

    environment = os.environ | cluster.environment() | own
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(serve_command("order-entry"), env=environment, **quiet) as replica:
        try:
            address = f"127.0.0.1:{port}"
            assert wait_until(lambda: ask_health(address, 1) == "SERVING", PATIENCE_SECONDS)
            asyncio.run(run(replica))
        finally:
            replica.kill()
