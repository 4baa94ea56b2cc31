"""A redis-server that keeps its data in an append-only file."""

import redis

from phlox.lab.cluster.node import PROBE_SECONDS, Node
from phlox.lab.cluster.ports import HOST
from phlox.lab.cluster.tools import find_redis_server


def redis_url(address: str) -> str:
    return f"redis://{address}/0"


class RedisNode(Node):
    def _prepare(self) -> list[str]:
        data = self._state.data_path(self.name)
        data.mkdir(parents=True, exist_ok=True)
        return [
            find_redis_server(),
            *("--bind", HOST, "--port", str(self.slot.port), "--dir", str(data)),
            *("--appendonly", "yes", "--appendfsync", "everysec", "--save", ""),
        ]

    def _answers(self) -> bool:
        url = redis_url(self.address)
        try:
            with redis.Redis.from_url(url, protocol=2, socket_timeout=PROBE_SECONDS) as client:
                return bool(client.ping())
        except redis.RedisError:
            return False
