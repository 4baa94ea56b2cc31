"""A redis-server that keeps its data in an append-only file."""

from typing import Any

import redis

from phlox.lab.cluster.credentials import Credentials
from phlox.lab.cluster.files import write_whole
from phlox.lab.cluster.node import PROBE_SECONDS, Node
from phlox.lab.cluster.ports import HOST
from phlox.lab.cluster.tools import find_redis_server


def redis_url(address: str, secure: bool = False) -> str:
    return f"{'rediss' if secure else 'redis'}://{address}/0"


class RedisNode(Node):
    def _prepare(self) -> list[str]:
        data = self._state.data_path(self.name)
        data.mkdir(parents=True, exist_ok=True)
        credentials = self._credentials()
        return [
            find_redis_server(credentials is not None),
            *(self._secured(credentials) if credentials else ("--port", str(self.slot.port))),
            *("--bind", HOST, "--dir", str(data)),
            *("--appendonly", "yes", "--appendfsync", "everysec", "--save", ""),
        ]

    def _secured(self, credentials: Credentials) -> list[str]:
        # Anyone on the machine can read a command line, so the password goes in a file.
        config = self._state.config_path(self.name)
        write_whole(config, f"requirepass {credentials.redis_password.read_text()}\n")
        return [
            str(config),
            *("--port", "0", "--tls-port", str(self.slot.port), "--tls-auth-clients", "no"),
            *("--tls-cert-file", str(credentials.certificate)),
            *("--tls-key-file", str(credentials.key)),
        ]

    def _answers(self) -> bool:
        options: dict[str, Any] = {"protocol": 2, "socket_timeout": PROBE_SECONDS}
        if credentials := self._credentials():
            password = credentials.redis_password.read_text()
            options |= {"password": password, "ssl_ca_certs": str(credentials.ca)}
        url = redis_url(self.address, credentials is not None)
        try:
            with redis.Redis.from_url(url, **options) as client:
                return bool(client.ping())
        except redis.RedisError:
            return False
