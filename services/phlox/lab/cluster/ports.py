"""Loopback ports: whether one is free, and where a whole cluster's worth can be found."""

import random
import socket
from pathlib import Path

from phlox.runtime.errors import PhloxError

HOST = "127.0.0.1"
PORTS_PER_CLUSTER = 100
LOWEST_PORT = 1_024
HIGHEST_PORT = 65_535

# Below this, well-known servers and the default cluster live.
_FIRST_CANDIDATE = 10_000
_LINUX_EPHEMERAL_RANGE = Path("/proc/sys/net/ipv4/ip_local_port_range")
_reservations: list[socket.socket] = []


def address_of(port: int) -> str:
    return f"{HOST}:{port}"


def is_free(port: int) -> bool:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        return False
    return True


def is_listening(port: int) -> bool:
    try:
        socket.create_connection((HOST, port), timeout=1).close()
    except OSError:
        return False
    return True


def free_base_port() -> int:
    """The first of 100 free ports, which no other caller is given while this process lives.

    They lie outside the ephemeral range, where an outgoing connection could take the port of a
    process that is down for a moment.
    """
    ephemeral = ephemeral_ports()
    bases = list(range(_FIRST_CANDIDATE, HIGHEST_PORT - PORTS_PER_CLUSTER, PORTS_PER_CLUSTER))
    random.SystemRandom().shuffle(bases)
    for base in bases:
        last = base + PORTS_PER_CLUSTER - 1
        if base in ephemeral or last in ephemeral or not all(map(is_free, range(base, last))):
            continue
        try:
            # No cluster uses its last port, so holding that one marks the range as taken.
            _reservations.append(socket.create_server((HOST, last)))
        except OSError:
            continue
        return base
    raise PhloxError(f"no {PORTS_PER_CLUSTER} ports in a row are free outside the ephemeral range")


def ephemeral_ports() -> range:
    if not _LINUX_EPHEMERAL_RANGE.exists():
        return range(49_152, HIGHEST_PORT + 1)
    low, high = map(int, _LINUX_EPHEMERAL_RANGE.read_text().split())
    return range(low, high + 1)
