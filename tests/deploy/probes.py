"""The four kinds of probe. Each is called with a stage and a container's name."""

import socket
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection

from phlox.runtime.rpc.health import ask_health

_SECONDS = 10


@dataclass(frozen=True)
class Exec:
    command: Sequence[str]

    def __call__(self, stage, name):
        return stage.execute(name, self.command).returncode == 0


@dataclass(frozen=True)
class Tcp:
    port: int

    def __call__(self, stage, name):
        with socket.socket() as client:
            client.settimeout(_SECONDS)
            return client.connect_ex((stage.address(name), self.port)) == 0


@dataclass(frozen=True)
class Http:
    port: int
    path: str

    def __call__(self, stage, name):
        with closing(HTTPConnection(stage.address(name), self.port, _SECONDS)) as client:
            try:
                client.request("GET", self.path)
                return client.getresponse().status < 400
            except OSError:
                return False


@dataclass(frozen=True)
class Grpc:
    """In plaintext, as a kubelet asks."""

    port: int
    service: str = ""

    def __call__(self, stage, name):
        address = f"{stage.address(name)}:{self.port}"
        return ask_health(address, _SECONDS, self.service) == "SERVING"
