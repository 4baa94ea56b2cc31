"""The binary feeds' settings, PHLOX_FEED_*. See docs/feeds.md."""

import re
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv4Network
from typing import NamedTuple, Self

from phlox.runtime.environment import Given
from phlox.runtime.errors import BadInput
from phlox.runtime.wire.channels import GROUPS, ChannelId, Group, groups_named

LOOPBACK = "127.0.0.1"
ANY_INTERFACE = "0.0.0.0"
MOST_DESTINATIONS = 100

_LOCAL_GROUP = "239.255.77.38"
_DESTINATION = re.compile(r"([a-z-]+)=([A-Za-z0-9.-]{1,253}):([0-9]{1,5})(\+?)")


class Destination(NamedTuple):
    groups: tuple[Group, ...]
    host: str
    # Zero is the number of the re-request port.
    port: int
    adds_partition: bool = False

    def port_of(self, channel: ChannelId) -> int:
        return self.port + channel.partition * self.adds_partition


@dataclass(frozen=True)
class FeedSettings:
    """A port of None is closed, and one of zero is any that is free."""

    soup_port: int | None = None
    password_hashes: tuple[str, ...] = field(default=(), repr=False)
    destinations: tuple[Destination, ...] = ()
    interface: str = ANY_INTERFACE
    ttl: int = 1
    request_port: int | None = None
    request_sources: tuple[IPv4Network, ...] = (IPv4Network("127.0.0.0/8"),)
    request_rate: int = 2_000
    replay_bytes: int = 128 * 2**20

    @property
    def on(self) -> bool:
        return self.soup_port is not None or self.request_port is not None or any(self.destinations)

    @classmethod
    def read(cls, given: Given) -> Self:
        settings = cls(
            soup_port=given.number("FEED_SOUP_PORT", 0, 0, 65_535) or None,
            password_hashes=given.hashes("FEED_PASSWORD_HASHES"),
            destinations=_destinations(given.text("FEED_UDP")),
            interface=read_interface(given.text("FEED_INTERFACE", cls.interface)),
            ttl=given.number("FEED_TTL", cls.ttl, 0, 255),
            request_port=given.number("FEED_REQUEST_PORT", 0, 0, 65_535) or None,
            request_sources=_networks(given.text("FEED_REQUEST_SOURCES")) or cls.request_sources,
            request_rate=given.number("FEED_REQUEST_RATE", cls.request_rate, 1, 10**6),
            replay_bytes=given.number("FEED_REPLAY_BYTES", cls.replay_bytes, 2**20, 2**40),
        )
        if settings.soup_port and not settings.password_hashes:
            raise BadInput(
                "PHLOX_FEED_SOUP_PORT needs PHLOX_FEED_PASSWORD_HASHES: there is no default"
                " password. `phlox feed --new-password` makes one"
            )
        return settings

    @classmethod
    def local(cls, soup_port: int, request_port: int, password_hash: str) -> Self:
        """Multicast that never leaves this machine, so that any number may listen."""
        return cls(
            soup_port=soup_port,
            password_hashes=(password_hash,),
            destinations=(Destination(GROUPS, _LOCAL_GROUP, request_port),),
            interface=LOOPBACK,
            ttl=0,
            request_port=request_port,
        )


def local_group(request_port: int) -> str:
    """Where `FeedSettings.local` publishes."""
    return f"{_LOCAL_GROUP}:{request_port}"


def read_interface(text: str) -> str:
    try:
        return str(IPv4Address(text))
    except ValueError:
        raise BadInput(
            f"the feeds' interface must be given by its IPv4 address, not {text[:40]!r}"
        ) from None


def _destinations(text: str) -> tuple[Destination, ...]:
    words = text.replace(",", " ").split()
    if len(words) > MOST_DESTINATIONS:
        raise BadInput(f"PHLOX_FEED_UDP may have {MOST_DESTINATIONS} entries, not {len(words)}")
    return tuple(map(_destination, words))


def _destination(word: str) -> Destination:
    if match := _DESTINATION.fullmatch(word):
        name, host, port, plus = match.groups()
        groups = GROUPS if name == "all" else tuple(groups_named(name))
        if groups and 1 <= int(port) <= 65_535:
            return Destination(groups, host, int(port), bool(plus))
    raise BadInput(
        "each entry of PHLOX_FEED_UDP must be FEED=HOST:PORT, where FEED is all, topo, orders or"
        f" one of {', '.join(group.name for group in GROUPS)}, not {word[:60]!r}"
    )


def _networks(text: str) -> tuple[IPv4Network, ...]:
    try:
        return tuple(map(IPv4Network, text.replace(",", " ").split()))
    except ValueError as error:
        raise BadInput(
            f"PHLOX_FEED_REQUEST_SOURCES must be networks such as 10.0.0.0/8: {str(error)[:80]}"
        ) from None
