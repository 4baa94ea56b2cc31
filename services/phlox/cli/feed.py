"""`phlox feed`: tails a binary feed in readable form, and can write a pcap file."""

import argparse
import asyncio
import json
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from phlox.cli.arguments import check_seconds
from phlox.cli.text import printable
from phlox.client.numbered import Numbered, channels
from phlox.lab.feeds.access import FeedAccess
from phlox.lab.feeds.pcap import Pcap
from phlox.lab.feeds.tail import Tail
from phlox.lab.feeds.words import Reader, line
from phlox.lab.target import find_exchange
from phlox.runtime.environment import Given
from phlox.runtime.errors import BadInput
from phlox.runtime.feed_settings import read_interface
from phlox.runtime.process import until_signalled
from phlox.runtime.settings import Settings
from phlox.runtime.tasks import together
from phlox.runtime.wire.channels import GROUPS, MAX_PARTITIONS
from phlox.runtime.wire.layout import Malformed
from phlox.runtime.wire.passwords import hash_password, new_password

_FEEDS = sorted({name for group in GROUPS for name in (group.name, group.format.name)})
_HIGHEST_SEQUENCE = 2**32 - 1


class _Enough(Exception):
    """As many messages as were asked for have been shown."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        "Without an ADDRESS it finds the demo or the cluster that was started from this directory."
        " With one, Soup's password is PHLOX_FEED_PASSWORD."
    )
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("feed", nargs="?", choices=_FEEDS, metavar="FEED", help=", ".join(_FEEDS))
    what.add_argument(
        "--new-password", action="store_true", help="make a Soup password and its hash, and end"
    )
    add = parser.add_argument
    add("--partition", type=int, action="append", metavar="N", help="repeatable (default: all)")
    add(
        "--from", dest="first", type=int, metavar="N", help="the first number (default: the newest)"
    )
    add("--count", type=int, metavar="N", help="end after this many messages")
    add("--seconds", type=float, metavar="N", help="end after this long (default: at Ctrl-C)")
    add("--pcap", type=Path, metavar="FILE", help="also write the packets to this new file")
    where = parser.add_argument_group("the exchange")
    how = where.add_mutually_exclusive_group().add_argument
    how("--soup", nargs="?", const="", metavar="ADDRESS", help="by SoupBinTCP (the default)")
    how("--udp", nargs="?", const="", metavar="ADDRESS", help="by Mold, as published to ADDRESS")
    where.add_argument("--requests", metavar="ADDRESS", help="with --udp: the re-request server")
    where.add_argument("--interface", metavar="IP", help="with --udp: where multicast arrives")
    local = where.add_mutually_exclusive_group().add_argument
    local("--dir", type=Path, help="the local cluster in this directory")
    local("--demo", type=int, metavar="PORT", help="the demo with this first port")


def run(args: argparse.Namespace) -> int:
    if args.new_password:
        made = {"password": (password := new_password()), "hash": hash_password(password)}
        print(json.dumps(made) if args.json else f"Password  {password}\nHash      {made['hash']}")
        return 0
    _check(args)
    access = _find(args)
    with _capture(args.pcap) as pcap, suppress(_Enough):
        asyncio.run(_tail(access, pcap, args))
    return 0


def _check(args: argparse.Namespace) -> None:
    if args.first is not None and not 1 <= args.first <= _HIGHEST_SEQUENCE:
        raise BadInput(f"--from must be from 1 to {_HIGHEST_SEQUENCE:,}, not {args.first}")
    if args.count is not None and args.count < 1:
        raise BadInput(f"--count must be 1 or more, not {args.count}")
    check_seconds(args)
    if not all(0 <= partition < MAX_PARTITIONS for partition in args.partition or ()):
        raise BadInput(f"--partition must be from 0 to {MAX_PARTITIONS - 1}")
    if (args.requests or args.interface) and not args.udp:
        raise BadInput("--requests and --interface go with --udp ADDRESS")
    if (args.soup or args.udp) and (args.dir is not None or args.demo is not None):
        raise BadInput("an ADDRESS, --dir and --demo each name an exchange: give one")


def _find(args: argparse.Namespace) -> FeedAccess:
    given = Given(os.environ)
    if args.udp:
        interface = read_interface(args.interface or FeedAccess().interface)
        return FeedAccess(MAX_PARTITIONS, udp=args.udp, requests=args.requests, interface=interface)
    if args.soup:
        if not (password := given.secret("FEED_PASSWORD")):
            raise BadInput("--soup ADDRESS needs PHLOX_FEED_PASSWORD")
        partitions = given.number("PARTITIONS", Settings.partitions, 1, MAX_PARTITIONS)
        return FeedAccess(partitions, args.soup, password)
    access = find_exchange(args.dir, args.demo, os.environ).feeds
    if access is None:
        raise BadInput(
            "that exchange's binary feeds are off, or their address is not known: start a cluster"
            " with --feeds, or give --soup ADDRESS or --udp ADDRESS"
        )
    if max(args.partition or [0]) >= access.partitions:
        raise BadInput(f"--partition must be from 0 to {access.partitions - 1}")
    return access


@contextmanager
def _capture(path: Path | None) -> Iterator[Pcap | None]:
    if path is None:
        yield None
        return
    try:
        file = path.open("xb")
    except OSError as error:
        raise BadInput(f"cannot make {path}: {error.strerror}") from None
    with file:
        yield Pcap(file)


async def _tail(access: FeedAccess, pcap: Pcap | None, args: argparse.Namespace) -> None:
    reader, shown = Reader(), 0

    def show(message: Numbered) -> None:
        nonlocal shown
        if shown == args.count:
            raise _Enough
        try:
            facts = reader.facts(message)
        except Malformed as error:
            _tell(f"message {message.sequence} of {message.session}: {error}")
            return
        print(json.dumps(facts) if args.json else printable(line(facts)), flush=True)
        shown += 1
        if shown == args.count:
            raise _Enough

    wanted = channels(args.feed, *set(args.partition or range(access.partitions)))
    tail = Tail(access, wanted, args.first, show, _tell)
    # PHLX Orders names the series in every message.
    if access.soup and args.first != 1 and not args.feed.startswith("orders"):
        await tail.preview(reader.learn)
    if args.udp is None:
        following = tail.by_soup(pcap.tcp if pcap else None)
    else:
        following = tail.by_mold(pcap.udp if pcap else None)
    seconds = math.inf if args.seconds is None else args.seconds
    await together(following, until_signalled(), asyncio.sleep(seconds))


def _tell(trouble: object) -> None:
    print(f"phlox feed: {printable(str(trouble))}", file=sys.stderr)
