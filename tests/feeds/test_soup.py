"""SoupBinTCP, with an outside client, with ours, and with peers that misbehave."""

import asyncio
import gc
import socket
from contextlib import asynccontextmanager, suppress

import pytest
from nasdaq_protocols import soup as outside
from prometheus_client import REGISTRY

from phlox.client import SoupReceiver
from phlox.market_data.transport import soup as server
from phlox.runtime.errors import BadInput
from phlox.runtime.wire import soup
from tests.feeds.rig import HOST, PASSWORD, add, channel, messages, serving, take, until
from tests.support.exchange import real

SESSION = "DM000DAY01"
LOGIN = soup.Login("DM000", PASSWORD, "", 1)


def closed(cause):
    return REGISTRY.get_sample_value("phlox_soup_closed_total", {"cause": cause}) or 0


def receiver(servers, outlet, password=PASSWORD, **options):
    return SoupReceiver(f"{HOST}:{servers.soup_port}", outlet.id, password, **options)


@asynccontextmanager
async def connected(servers, data):
    reader, writer = await asyncio.open_connection(HOST, servers.soup_port)
    writer.write(data)
    try:
        yield reader, writer
    finally:
        writer.close()


async def answer(servers, data):
    """All that comes before the server closes."""
    async with connected(servers, data) as (reader, _):
        with suppress(ConnectionResetError):
            return await reader.read()
    return b""


@real
async def test_nasdaq_protocols_logs_on_replays_and_goes_on_live():
    outlet, heard = channel(3_000), []

    async def hear(packet):
        heard.append(packet)

    async with serving(outlet) as servers:
        address = HOST, servers.soup_port
        client = await outside.connect_async(
            address, "dm000", PASSWORD.lower(), sequence=2_801, on_msg_coro=hear, connect_timeout=30
        )
        await until(lambda: len(heard) == 200)
        add(outlet, 5, is_last=True)
        # It says that it is closed before it has handed over the last of what it read.
        await until(lambda: client.is_closed() and len(heard) >= 205)
    data = [bytes(each.data) for each in heard if isinstance(each, outside.SequencedData)]
    assert data == messages(2_801, 3_005)


@real
async def test_the_end_of_a_session_logs_no_error(caplog):
    outlet, before = channel(), closed("ended")
    add(outlet, 1, is_last=True)
    async with serving(outlet) as servers:
        await answer(servers, LOGIN._replace(session=SESSION).encode())
        await until(lambda: closed("ended") > before)
    # A task's failure is logged as the task is collected.
    gc.collect()
    assert "write_eof" not in caplog.text


@pytest.mark.parametrize(("wanted", "first"), [(1, 1), (7, 7), (0, 9), (10, 10), (10**20 - 1, 10)])
@real
async def test_the_answer_to_a_login_gives_the_first_number(wanted, first):
    outlet = channel(8)
    add(outlet, 1, is_last=True)
    async with serving(outlet) as servers:
        data = await answer(servers, LOGIN._replace(sequence=wanted, session=SESSION).encode())
    accepted = b"\0\x1fA" + f"{SESSION}{first:>20}".encode()
    assert data == accepted + b"".join(b"\0\x0aS" + each for each in messages(first, 9)) + b"\0\1Z"


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"password": "WRONG"}, b"A"),
        ({"password": "", "user": "NOBODY"}, b"A"),
        ({"user": "DM001"}, b"S"),
        ({"session": "DM000DAY00"}, b"S"),
        ({"sequence": 49}, b"S"),
    ],
)
@real
async def test_a_login_is_rejected_with_its_cause(changes, code):
    outlet = channel()
    outlet.start("DAY01", 50)
    async with serving(outlet) as servers:
        login = LOGIN._replace(sequence=50)._replace(**changes)
        assert await answer(servers, login.encode()) == b"\0\2J" + code


@real
async def test_an_instance_that_is_catching_up_closes_without_a_rejection():
    outlet = channel(1)
    outlet.is_live = False
    async with serving(outlet) as servers:
        assert await answer(servers, LOGIN.encode()) == b""


@real
async def test_guesses_run_out_and_then_even_a_right_one_tells_nothing(monkeypatch):
    monkeypatch.setattr(server, "WRONG_PASSWORDS_A_SECOND", 0.001)
    outlet = channel(1)
    async with serving(outlet) as servers:
        with pytest.raises(BadInput, match="does not take this password"):
            await anext(aiter(receiver(servers, outlet, "WRONG")))
        guesses = (LOGIN._replace(password=str(number)).encode() for number in range(20))
        answers = await asyncio.gather(*(answer(servers, each) for each in guesses))
        assert sorted(answers) == [b""] * 11 + [b"\0\2JA"] * 9
        assert await answer(servers, LOGIN.encode()) == b""


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xff\xff", "malformed"),
        (b"\0\0", "malformed"),
        (b"\0\1R", "malformed"),
        (LOGIN.encode()[:-1] + b"x", "malformed"),
        (LOGIN.encode() * 2, "malformed"),
        (LOGIN.encode() + b"\0\3+hi\0\1O", "left"),
    ],
)
@real
async def test_a_bad_peer_loses_only_its_own_connection(data, cause):
    outlet, before = channel(1), closed(cause)
    async with serving(outlet) as servers:
        good = aiter(receiver(servers, outlet))
        await anext(good)
        await answer(servers, data)
        assert closed(cause) == before + 1
        add(outlet, 1)
        assert (await anext(good)).sequence == 2


@real
async def test_a_quiet_channel_has_heartbeats_and_a_silent_peer_is_closed(monkeypatch):
    monkeypatch.setattr(soup, "HEARTBEAT_SECONDS", 0.01)
    monkeypatch.setattr(soup, "SILENCE_SECONDS", 0.3)
    async with serving(channel()) as servers:
        packets = soup.Splitter().feed(await answer(servers, LOGIN.encode()))
        assert {kind for kind, _ in packets[1:]} == {soup.SERVER_HEARTBEAT}
        monkeypatch.setattr(server, "LOGIN_SECONDS", 0.05)
        assert await answer(servers, LOGIN.encode()[:20]) == b""


@real
async def test_a_peer_that_beats_but_does_not_read_is_closed(monkeypatch):
    monkeypatch.setattr(soup, "SILENCE_SECONDS", 0.3)
    outlet, before = channel(), closed("stalled")
    outlet.extend("", [bytes(1_000)] * 30_000, False)
    async with serving(outlet) as servers, connected(servers, LOGIN.encode()) as (_, writer):
        writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4_096)
        while closed("stalled") == before:
            writer.write(soup.packet(soup.CLIENT_HEARTBEAT))
            await asyncio.sleep(0.01)
    assert closed("stalled") == before + 1


@real
async def test_connections_are_limited_before_and_after_login(monkeypatch):
    monkeypatch.setattr(server, "MOST_A_PASSWORD", 1)
    monkeypatch.setattr(server, "MOST_STRANGERS_AN_ADDRESS", 1)
    before = closed("limited")
    async with serving(channel()) as servers, connected(servers, LOGIN.encode()) as (reader, _):
        await reader.readexactly(33)
        assert await answer(servers, LOGIN.encode()) == b""
        async with connected(servers, b""):
            assert await answer(servers, b"") == b""
    assert closed("limited") == before + 2


@real
async def test_our_receiver_skips_what_an_instance_that_is_behind_repeats():
    outlet = channel(5)
    async with serving(outlet) as servers:
        ahead = receiver(servers, outlet, first=8)
        heard = asyncio.ensure_future(take(aiter(ahead), 2))
        await until(lambda: ahead.session)
        add(outlet, 4)
        assert [each[2:] for each in await heard] == list(enumerate(messages(8, 9), 8))
