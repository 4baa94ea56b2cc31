"""Where an exchange's binary feeds are."""

from typing import NamedTuple, Self

from phlox.runtime.feed_settings import ANY_INTERFACE, LOOPBACK, local_group


class FeedAccess(NamedTuple):
    """An address that is empty is not known, or not served."""

    partitions: int = 0
    soup: str = ""
    password: str = ""
    udp: str = ""
    requests: str = ""
    interface: str = ANY_INTERFACE

    @classmethod
    def local(cls, partitions: int, soup_port: int, request_port: int, password: str) -> Self:
        """Of an exchange that has FeedSettings.local."""
        soup, requests = f"{LOOPBACK}:{soup_port}", f"{LOOPBACK}:{request_port}"
        return cls(partitions, soup, password, local_group(request_port), requests, LOOPBACK)
