"""A trading exchange's feeds, judged by its shard and by tshark."""

import asyncio
import json
import os
import re
import subprocess
import sys
from dataclasses import replace
from itertools import count
from xml.etree import ElementTree

import pytest

from phlox.api.terms_pb2 import SIDE_BUY
from phlox.cli.main import main
from phlox.client import CallFailed, MoldReceiver, channels
from phlox.client.binary_depth import BinaryDepth
from phlox.lab.embedded import SETTINGS, Embedded
from phlox.lab.load import Plan, run_load
from phlox.lab.signpost import posted
from phlox.runtime.feed_settings import FeedSettings
from phlox.runtime.tasks import in_background
from phlox.runtime.wire.passwords import hash_password
from tests.feeds import rig
from tests.feeds.rig import HOST, PASSWORD, Udp, to
from tests.support.exchange import real
from tests.support.tools import require_program

PLAN = Plan(rate=200, seconds=1.5, seed=1, classes=2, members=4)


@real
async def test_a_book_from_lossy_udp_equals_the_shards():
    book, numbers, dropped, sizes = BinaryDepth(), count(), [], set()

    def drops(data):
        if data.startswith(b"DM") and next(numbers) % 3 == 2:
            dropped.append(data)
            return True
        return False

    async def follow(receiver):
        async for message in receiver:
            book.take(message.data)
            sizes.add(len(book.resting()))

    async def difference(shard):
        told = {
            (each.symbol, each.is_bid, each.price, each.size, each.order) for each in book.resting()
        }
        held = set()
        for symbol in list(book.symbols.values()):
            try:
                real_book = await shard.book(symbol)
            except CallFailed:
                # It has been delisted, so the feed must have nothing in it either.
                continue
            held |= {
                (symbol, each.side == SIDE_BUY, each.shown, each.size, each.ref if each.id else 0)
                for each in (*real_book.bids, *real_book.asks, *real_book.all_or_none)
                if not each.market
            }
        return told ^ held

    with Udp() as lossy:
        feeds = replace(rig.SETTINGS, destinations=to(lossy.port))
        async with Embedded(replace(SETTINGS, partitions=1, feeds=feeds), seed=1) as exchange:
            access, requests = exchange.access, exchange.feeds(PASSWORD).requests
            async with (
                MoldReceiver(f"{HOST}:0", channels("depth", 0), requests=requests, first=1) as feed,
                in_background(lossy.relay(feed.address, drops)),
                in_background(follow(feed)),
                access.shard(access.at("matching")[0]) as shard,
            ):
                await run_load(access, PLAN)
                # A loss at the very end shows only at the next heartbeat.
                for _ in range(100):
                    if not (different := await difference(shard)):
                        break
                    await asyncio.sleep(0.3)
    assert different == set()
    # The load cancels its orders at the end, and by then its quotes may have been purged.
    assert all([max(sizes), book.volume, dropped, feed.requests_sent])


async def phlox_feed(*words):
    command = sys.executable, "-m", "phlox", "feed", *words
    process = await asyncio.create_subprocess_exec(*command, stdout=subprocess.PIPE)
    output, _ = await process.communicate()
    assert process.returncode == 0
    return output.decode().splitlines()


@pytest.fixture(scope="module")
def tailed(tmp_path_factory):
    """By protocol: what `phlox feed` printed, its pcap file, and the port."""
    folder, found = tmp_path_factory.mktemp("feeds"), {}

    async def tail(protocol, port, *words):
        path = folder / f"{protocol}.pcap"
        lines = await phlox_feed(*words, "--from=1", "--count=80", f"--pcap={path}")
        found[protocol] = lines, path, port

    async def run():
        feeds = FeedSettings.local(0, 0, hash_password(PASSWORD))
        async with Embedded(replace(SETTINGS, partitions=1, feeds=feeds), seed=1) as exchange:
            feeds = exchange.feeds(PASSWORD)
            udp, tcp = (each.rpartition(":")[2] for each in (feeds.udp, feeds.soup))
            await run_load(exchange.access, PLAN)
            with posted(replace(exchange.access, feeds=feeds)):
                await asyncio.gather(
                    tail("moldudp64", f"udp.port=={udp}", "depth", "--udp", "--json"),
                    tail("moldudp", f"udp.port=={udp}", "orders-simple", "--udp", "--json"),
                    tail("soupbintcp", f"tcp.port=={tcp}", "topo-quotes"),
                )

    with pytest.MonkeyPatch.context() as patch:
        paths = os.environ.get("PYTHONPATH", "").split(os.pathsep)
        patch.setenv(
            "PYTHONPATH", os.pathsep.join(os.path.realpath(each) for each in paths if each)
        )
        patch.delenv("PHLOX_STAFF_TOKEN", raising=False)
        patch.chdir(folder)
        asyncio.run(asyncio.wait_for(run(), 200))
    return found


def dissect(protocol, path, port):
    """The fields of each packet, as tshark reads them."""
    require_program("tshark", "install Wireshark's command line, such as Debian's tshark")
    command = ["tshark", "-n", "-r", path, "-d", f"{port},{protocol}", "-T", "pdml"]
    command += ["-o", "ip.check_checksum:TRUE"]
    tree = ElementTree.fromstring(subprocess.run(command, capture_output=True, check=True).stdout)
    assert not [each.get("showname") for each in tree.iter() if each.get("name") == "_ws.expert"]
    return [list(each.iter("field")) for each in tree.iter("proto") if each.get("name") == protocol]


def column(fields, name, attribute="show"):
    return [each.get(attribute) for each in fields if each.get("name").endswith(f".{name}")]


@pytest.mark.parametrize("protocol", ["moldudp64", "moldudp"])
def test_tshark_finds_in_mold_the_messages_that_were_shown(tailed, protocol):
    lines, path, port = tailed[protocol]
    found = {}
    for fields in dissect(protocol, path, port):
        (session,) = column(fields, "session")
        numbered = zip(column(fields, "msgseq"), column(fields, "msgdata", "value"), strict=True)
        found |= {int(number): (session, chr(int(data[:2], 16))) for number, data in numbered}
    shown = [json.loads(line) for line in lines]
    assert [each["sequence"] for each in shown] == list(range(1, 81))
    assert [found[n] for n in range(1, 81)] == [(each["session"], each["type"]) for each in shown]


def test_tshark_counts_soups_messages_as_they_were_shown(tailed):
    lines, path, port = tailed["soupbintcp"]
    packets = dissect("soupbintcp", path, port)
    found = [
        (re.search(r"[0-9]+", number)[0], chr(int(data[:2], 16)))
        for fields in packets
        for number in column(fields, "seq_num", "showname")
        for data in column(fields, "message", "value")
    ]
    assert found[:80] == [(words[1], words[3]) for words in map(str.split, lines)]
    assert [number for number, _ in found] == [str(n) for n in range(1, len(found) + 1)]
    assert column(packets[0], "username") + column(packets[0], "password") == ["TQ000 ", "*" * 10]


def test_a_line_has_the_time_the_symbol_and_dollars(tailed):
    quote = r"TQ000\w{5} +\d+ \d\d:\d\d:\d\d\.\d{3} q quote +\w+\d{6}[CP]\d{8} .*bid=\d+\.\d\d "
    assert any(re.match(quote, line) for line in tailed["soupbintcp"][0])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("depth", "no exchange that was started"),
        ("depth --from 0", "--from must be"),
        ("depth --soup 127.0.0.1:1", "needs PHLOX_FEED_PASSWORD"),
        ("depth --udp nowhere", "is not an address"),
        ("depth --udp 127.0.0.1:0 --pcap .", "cannot make ."),
    ],
)
def test_bad_input_is_named(words, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["feed", *words.split()]) == 2
    assert cause in capsys.readouterr().err


def test_a_new_password_comes_with_its_hash(capsys):
    assert main(["feed", "--new-password", "--json"]) == 0
    made = json.loads(capsys.readouterr().out)
    assert (len(made["password"]), made["hash"]) == (10, hash_password(made["password"].lower()))
