"""Lists of addresses, in which `each:host:port` stands for every address that the host has.

That is how a Job finds the pods behind a headless Service of Kubernetes.
"""

import socket

from phlox.runtime.errors import BadInput, PhloxError

_EACH = "each:"


def read_addresses(listed: str) -> list[str]:
    """They are parted by commas or spaces."""
    return [address for word in listed.replace(",", " ").split() for address in spread(word)]


def spread(address: str) -> list[str]:
    # "each:7700" is a host called "each".
    if not address.startswith(_EACH) or address.count(":") < 2:
        return [address]
    host, _, port = address.removeprefix(_EACH).rpartition(":")
    try:
        found = socket.getaddrinfo(host.strip("[]"), None, type=socket.SOCK_STREAM)
    except UnicodeError:
        raise BadInput(f"{host[:80]!r} is not the name of a host") from None
    except OSError as error:
        raise PhloxError(
            f"{host[:80]!r} has no address, so perhaps none of its pods is ready: {error.strerror}"
        ) from None
    # With both kinds of address, every process would count twice.
    family = min(each[0] for each in found)
    hosts = sorted({str(each[4][0]) for each in found if each[0] == family})
    return [f"[{each}]:{port}" if ":" in each else f"{each}:{port}" for each in hosts]
