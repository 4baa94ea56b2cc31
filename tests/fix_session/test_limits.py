"""Who may log on, and that a bad peer costs only its own connection."""

import asyncio
import ssl
from dataclasses import replace

import pytest

from phlox.lab.cluster.certificates import make_certificates
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.order_entry import gateway
from phlox.order_entry.fix import server
from phlox.runtime.bus import Topic
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import Settings
from phlox.runtime.tls import Identity
from tests.support.exchange import CALL, open_market, token, virtual
from tests.support.fix_sessions import Member, TwoReplicas, wire, with_an_order


def seconds():
    return asyncio.get_running_loop().time()


@virtual
async def test_a_stranger_is_told_why_only_if_it_keeps_no_numbers():
    async with TwoReplicas() as market:
        for name, secret, cause in [
            ("alice", token("nobody"), "no member has this token"),
            ("alice", token("bob"), "SenderCompID must be bob"),
            ("alice2", token("alice"), "SenderCompID must be alice"),
            ("alice", market.settings.staff_token, "staff's token"),
            ("alice", "", "must be in Password"),
        ]:
            assert await Member(name, token=secret).log_on(market.first) is None
            member = Member(name, token=secret)
            assert await member.log_on(market.first, "141=Y") == "5 #1"
            assert cause in member.last.get(58)
        assert market.first.service.fix.journal.sessions() == []


@virtual
async def test_each_name_and_version_is_a_session_and_a_drop_copy_only_listens(monkeypatch):
    monkeypatch.setattr(server, "MOST_SESSIONS_PER_MEMBER", 3)
    async with TwoReplicas() as market:
        copy, old = Member("alice-DROP"), Member(version="FIX.4.2")
        for member in copy, old:
            assert await member.log_on(market.second) == "A #1 98=0 108=30"
        await with_an_order(market)
        assert await copy.next() == await old.next() == "8 #2 11=a 150=accepted 17=1"
        copy.send("D 11=b")
        assert await copy.next() == "8 #3 11=b 150=rejected 17=2"
        assert await market.bids() == 1
        assert await Member("alice-4").log_on(market.first) is None


@virtual
async def test_bad_peers_cost_only_their_own_connections(monkeypatch):
    monkeypatch.setattr(server, "MOST_STRANGERS", 2)
    async with TwoReplicas() as market:
        alice = await with_an_order(market)
        huge = b"8=FIX.4.4\x019=999999999\x01"
        for data, patience in [(b"GET / HTTP/1.1", 0), (huge, 0), (wire("0", 1), 0), (b"8=F", 10)]:
            peer, began = Member(), seconds()
            peer.connect(market.first)
            peer.write(data)
            assert (await peer.next(), round(seconds() - began)) == (None, patience)
        crowd, began = [Member() for _ in range(3)], seconds()
        for peer in crowd:
            peer.connect(market.first)
        assert (await crowd[0].next(), seconds()) == (None, began)
        bob = Member("bob", token=token("bob"))
        await bob.log_on(market.first)
        bob.write(huge)
        assert await bob.rest() == ["5 #2"]
        await bob.log_on(market.first)
        bob.pipe.is_full = True
        bob.send("1 112=x")
        began = seconds()
        alice.send("D 11=b")
        assert (await alice.next(), seconds()) == ("8 #3 11=b 150=accepted 17=2", began)
        await bob.rest()
        assert round(seconds() - began) == 10


@virtual
async def test_the_rate_and_the_streams_are_shared_with_grpc():
    async with TwoReplicas(member_rate=10, member_streams=2) as market:
        alice, extra = Member(), Member("alice-2")
        await alice.log_on(market.second)
        assert await extra.log_on(market.second) == "5 #1"
        assert "2 to a member" in extra.last.get(58)
        for number in range(50):
            alice.send(f"D 11={number}")
        await alice.take(50)
        began = seconds()
        await market.alice.buy(CALL, 1, "1.00")
        assert seconds() - began == pytest.approx(4, abs=0.1)


@virtual
async def test_a_member_with_too_much_unanswered_is_held_back_and_loses_nothing(monkeypatch):
    monkeypatch.setattr(gateway, "MOST_UNANSWERED_PER_MEMBER", 3)
    async with TwoReplicas() as market:
        alice = Member()
        await alice.log_on(market.first)
        async with market.without("matching"):
            before = len(await market.records(Topic.COMMANDS))
            for number in range(6):
                alice.send(f"D 11={number}")
                await asyncio.sleep(0.1)
            assert len(await market.records(Topic.COMMANDS)) == before + 3
        assert [each.split()[2] for each in await alice.take(6)] == [f"11={n}" for n in range(6)]


@pytest.mark.parametrize("is_secure", [False, True])
def test_on_real_sockets(tmp_path, is_secure):
    make_certificates(tmp_path)
    identity = Identity(str(tmp_path / "tls.crt"), str(tmp_path / "tls.key"))
    settings = replace(SETTINGS, fix_port=0, fix_tls=is_secure, identity=identity)
    trusting = ssl.create_default_context(cafile=tmp_path / "ca.crt")

    async def dial(exchange, tls):
        reader, writer = await asyncio.open_connection(
            *exchange.fix_addresses[0].split(":"), ssl=tls
        )
        member = Member()
        member.attach(reader, writer.write)
        return member, writer

    async def run():
        async with Embedded(settings) as exchange:
            await open_market(exchange.access)
            if is_secure:
                plain, writer = await dial(exchange, None)
                assert await plain.log_on() is None
                writer.close()
            alice, writer = await dial(exchange, trusting if is_secure else None)
            assert await alice.log_on(heartbeat=300) == "A #1 98=0 108=300"
            for number in range(1_000):
                alice.send(f"D 11={number}")
            assert (await alice.take(1_000))[-1] == "8 #1001 11=999 150=accepted 17=1000"
            alice.send("2 7=2 16=0")
            alice.send("5")
            assert len(await alice.rest()) == 1_001
            writer.close()

    asyncio.run(run())


def test_fix_has_tls_wherever_grpc_has_unless_it_is_turned_off(tmp_path):
    make_certificates(tmp_path)
    given = {"PHLOX_TLS_CERT": f"{tmp_path}/tls.crt", "PHLOX_TLS_KEY": f"{tmp_path}/tls.key"}
    assert Settings.from_environment(given).fix_tls
    assert not Settings.from_environment(given | {"PHLOX_FIX_TLS": "off"}).fix_tls
    with pytest.raises(BadInput, match="needs PHLOX_TLS_CERT"):
        Settings.from_environment({"PHLOX_FIX_TLS": "on"})
