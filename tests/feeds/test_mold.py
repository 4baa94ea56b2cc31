"""Publishing, re-requests and the receiver, over real UDP on loopback."""

import asyncio
from ipaddress import IPv4Network
from itertools import count

import pytest
from prometheus_client import REGISTRY

from phlox.client import MessagesLost, MoldReceiver, mold
from phlox.market_data.transport import publisher
from phlox.runtime.errors import BadInput
from phlox.runtime.feed_settings import FeedSettings, local_group
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import in_background
from phlox.runtime.wire import channels
from phlox.runtime.wire.mold import MAX_PACKET_BYTES, MOLD64, Packet
from tests.feeds.rig import HOST, Udp, add, channel, messages, serving, take, to, until
from tests.support.exchange import real

SESSION = "DM000DAY01"


def requests(outcome):
    return REGISTRY.get_sample_value("phlox_mold_requests_total", {"outcome": outcome}) or 0


@pytest.fixture(autouse=True)
def quick_heartbeats(monkeypatch):
    monkeypatch.setattr(publisher, "HEARTBEAT_SECONDS", 0.02)


@real
async def test_a_publisher_sends_only_news_between_heartbeats_and_then_the_end():
    async def next_unlike(last):
        while (packet := MOLD64.parse(await udp.receive())) == last:
            pass
        return packet

    outlet, heartbeat = channel(5_000), Packet(SESSION, 5_001, [])
    with Udp() as udp:
        async with serving(outlet, destinations=to(udp.port)):
            assert [MOLD64.parse(await udp.receive()) for _ in range(3)] == [heartbeat] * 3
            add(outlet, 2, is_last=True)
            assert await next_unlike(heartbeat) == Packet(SESSION, 5_001, messages(5_001, 5_002))
            end = Packet(SESSION, 5_003, [], ends_session=True)
            assert [MOLD64.parse(await udp.receive()) for _ in range(2)] == [end] * 2
            add(outlet, 1)
            assert await next_unlike(end) == Packet("DM000DAY02", 1, [])
            assert await next_unlike(None) == Packet("DM000DAY02", 1, messages(1, 1))


@real
async def test_a_request_gets_one_packet_and_a_bad_one_nothing():
    bad = [b"", b"DM000" + b"\xff" * 5_000, MOLD64.header("DM000DAY00", 1, 1)]
    bad += [MOLD64.header(SESSION, *each) for each in ((0, 1), (1, 0), (1_001, 1), (2**64 - 1, 9))]
    with Udp() as udp:
        async with serving(channel(1_000)) as servers:
            for data in (*bad, MOLD64.header(SESSION, 7, 0xFFFF), MOLD64.header(SESSION, 3, 2)):
                udp.sendto(data, (HOST, servers.request_port))
            most = (MAX_PACKET_BYTES - 20) // 11
            assert MOLD64.parse(await udp.receive()) == Packet(SESSION, 7, messages(7, 6 + most))
            assert MOLD64.parse(await udp.receive()) == Packet(SESSION, 3, messages(3, 4))


@pytest.mark.parametrize(
    ("changes", "refusal", "most"),
    [
        ({"request_sources": (IPv4Network("10.0.0.0/8"),)}, "forbidden", 0),
        ({"request_rate": 1}, "limited", 10),
    ],
)
@real
async def test_requests_are_answered_only_for_listed_sources_and_at_a_rate(changes, refusal, most):
    answered, refused = requests("answered"), requests(refusal)
    with Udp() as udp:
        async with serving(channel(10), **changes) as servers:
            for _ in range(50):
                udp.sendto(MOLD64.header(SESSION, 1, 10), (HOST, servers.request_port))
            await until(lambda: requests("answered") + requests(refusal) == answered + refused + 50)
    assert bool(most) <= requests("answered") - answered <= most


@pytest.mark.parametrize("group", [channels.DEPTH, channels.ORDERS_SIMPLE], ids=["64", "32"])
@real
async def test_the_receiver_mends_lost_repeated_and_garbled_packets(group):
    outlet, numbers = channel(300, group), count()
    with Udp() as lossy:
        async with (
            serving(outlet, destinations=to(lossy.port)) as servers,
            MoldReceiver(
                f"{HOST}:0", [outlet.id], requests=f"{HOST}:{servers.request_port}", first=1
            ) as receiver,
        ):

            def drops(data):
                if next(numbers) % 3:
                    lossy.sendto(data[:-1], receiver.address)
                    return True
                lossy.sendto(data, receiver.address)
                return False

            async with in_background(lossy.relay(receiver.address, drops)):
                stream = aiter(receiver)
                heard = await take(stream, 300)
                add(outlet, 1_700)
                heard += await take(stream, 1_700)
    assert [each[2:] for each in heard] == list(enumerate(messages(1, 2_000), 1))


@real
async def test_a_gap_that_nobody_fills_is_told(monkeypatch):
    monkeypatch.setattr(mold, "MOST_TRIES", 2)
    with Udp() as silent:
        wanted, server = [channel().id], f"{HOST}:{silent.port}"
        async with MoldReceiver(f"{HOST}:0", wanted, requests=server, first=1) as receiver:
            silent.sendto(MOLD64.packet(SESSION, 4, messages(4, 5))[0], receiver.address)
            with pytest.raises(MessagesLost, match=f"messages 1 to 3 of {SESSION}"):
                await anext(aiter(receiver))
            assert MOLD64.parse_request(await silent.receive()) == (SESSION, 1, 3)


@real
async def test_two_receivers_hear_multicast_on_loopback_from_session_to_session():
    outlet, local = channel(), FeedSettings.local(0, 0, "")
    async with serving(outlet, destinations=local.destinations, interface=HOST, ttl=0) as servers:
        options = {"interface": HOST, "first": 1, "requests": f"{HOST}:{servers.request_port}"}
        one, two = (
            MoldReceiver(local_group(servers.request_port), [outlet.id], **options) for _ in "12"
        )
        async with one, two:
            streams = aiter(one), aiter(two)
            for session in (SESSION, "DM000DAY02"):
                add(outlet, 3, is_last=True)
                for heard in await asyncio.gather(*(take(each, 3) for each in streams)):
                    assert [each[1:3] for each in heard] == [(session, n) for n in (1, 2, 3)]


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("SOUP_PORT", "7737", "no default password"),
        ("UDP", "quotes=10.0.0.1:1", "FEED=HOST:PORT"),
        ("UDP", "depth=10.0.0.1:0", "FEED=HOST:PORT"),
        ("REQUEST_SOURCES", "10.0.0.1/8", "host bits"),
        ("INTERFACE", "eth0", "IPv4 address"),
    ],
)
def test_a_bad_setting_is_named(name, value, cause):
    with pytest.raises(BadInput, match=cause):
        Settings.from_environment({f"PHLOX_FEED_{name}": value})


def test_a_plus_gives_each_partition_its_port():
    feeds = Settings.from_environment({"PHLOX_FEED_UDP": "topo=a:100+, depth=b:200"}).feeds
    third = channels.ChannelId(channels.DEPTH, 3)
    assert [(len(each.groups), each.port_of(third)) for each in feeds.destinations] == [
        (2, 103),
        (1, 200),
    ]
    assert feeds.on
    assert not Settings.from_environment({}).feeds.on
