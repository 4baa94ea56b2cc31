"""A loopback TCP relay that can be cut.

A cut is silent, as a real one is: nothing is closed, and what was sent meanwhile arrives late.
"""

import socket
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Self

from phlox.lab.cluster.ports import HOST, address_of

_CHUNK_BYTES = 64 * 1024
_ACCEPT_SECONDS = 0.2


class Relay:
    """Each route is the port to listen on and the port to pass on to. It runs in threads, so a
    busy event loop is no cut."""

    def __init__(self, routes: Iterable[tuple[int, int]]) -> None:
        self._routes = list(routes)
        self.addresses = [address_of(port) for port, _ in self._routes]
        self._passing = threading.Event()
        self._passing.set()
        self._closed = False
        self._acceptors: list[threading.Thread] = []

    def __enter__(self) -> Self:
        for port, target in self._routes:
            server = socket.create_server((HOST, port))
            server.settimeout(_ACCEPT_SECONDS)
            self._acceptors.append(_begin(self._accept, server, target))
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        self.mend()
        for acceptor in self._acceptors:
            acceptor.join()

    def cut(self) -> None:
        self._passing.clear()

    def mend(self) -> None:
        self._passing.set()

    def _accept(self, server: socket.socket, target: int) -> None:
        with server:
            while not self._closed:
                with suppress(TimeoutError):
                    _begin(self._join, server.accept()[0], target)

    def _join(self, client: socket.socket, target: int) -> None:
        self._passing.wait()
        with client, suppress(OSError), socket.create_connection((HOST, target)) as server:
            for end in (client, server):
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            back = _begin(self._pass_on, server, client)
            self._pass_on(client, server)
            back.join()

    def _pass_on(self, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            while (data := source.recv(_CHUNK_BYTES)) and not self._closed:
                self._passing.wait()
                sink.sendall(data)
        self._passing.wait()
        with suppress(OSError):
            sink.shutdown(socket.SHUT_RDWR)


def _begin(work: Callable[..., None], *arguments: object) -> threading.Thread:
    thread = threading.Thread(target=work, args=arguments, name="relay", daemon=True)
    thread.start()
    return thread
