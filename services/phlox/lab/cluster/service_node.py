"""A process of the exchange: `phlox serve NAME`, with its settings in the environment."""

import sys
from collections.abc import Callable, Mapping

from phlox.lab.cluster.layout import REQUEST_OFFSET, SOUP_OFFSET, Slot
from phlox.lab.cluster.node import PROBE_SECONDS, Node
from phlox.lab.cluster.ports import HOST
from phlox.lab.cluster.state import StateDirectory
from phlox.runtime.feed_settings import local_group
from phlox.runtime.rpc.health import ask_health
from phlox.runtime.tokens import hash_token
from phlox.runtime.wire.passwords import hash_password


def serve_command(program: str) -> list[str]:
    return [sys.executable, "-m", "phlox", "serve", program]


class ServiceNode(Node):
    def __init__(
        self, slot: Slot, state: StateDirectory, shared_environment: Callable[[], Mapping[str, str]]
    ) -> None:
        super().__init__(slot, state)
        self.metrics_address = f"{HOST}:{slot.second_port}"
        self._shared_environment = shared_environment

    def _prepare(self) -> list[str]:
        return serve_command(self.slot.program)

    def _environment(self) -> Mapping[str, str]:
        own = {"PHLOX_PORT": str(self.slot.port), "PHLOX_METRICS_PORT": str(self.slot.second_port)}
        if self.slot.fix_port:
            own["PHLOX_FIX_PORT"] = str(self.slot.fix_port)
        if self.slot.page_port:
            own["PHLOX_CONSOLE_PORT"] = str(self.slot.page_port)
        if self.slot.lane:
            own["PHLOX_LANE"] = self.slot.lane
        environment = {**self._feed_settings(), **self._shared_environment(), **own}
        if self._credentials() and self.slot.program not in ("traders", "console"):
            _keep_only_hashes(environment, self.slot.program)
        return environment

    def _feed_settings(self) -> dict[str, str]:
        saved = self._state.load()
        if not (saved and saved.layout.feeds and self.name == "market-data-1"):
            return {}
        base = saved.layout.base_port
        return {
            "PHLOX_FEED_SOUP_PORT": str(base + SOUP_OFFSET),
            "PHLOX_FEED_PASSWORD_HASHES": hash_password(self._state.feed_password()),
            "PHLOX_FEED_REQUEST_PORT": str(base + REQUEST_OFFSET),
            "PHLOX_FEED_UDP": f"all={local_group(base + REQUEST_OFFSET)}",
            "PHLOX_FEED_INTERFACE": HOST,
            "PHLOX_FEED_TTL": "0",
        }

    def _answers(self) -> bool:
        credentials = self._credentials()
        ca = credentials.ca.read_bytes() if credentials else None
        return ask_health(self.address, PROBE_SECONDS, ca=ca) == "SERVING"


def _keep_only_hashes(environment: dict[str, str], program: str) -> None:
    """A service needs a token in clear only to call another, which only the router does."""
    environment.pop("PHLOX_MEMBER_TOKEN", None)
    for name in ("PHLOX_STAFF_TOKEN", *(["PHLOX_AWAY_TOKEN"] if program != "router" else [])):
        others = environment.get(f"{name}_HASHES", "")
        environment[f"{name}_HASHES"] = f"{hash_token(environment.pop(name))},{others}"
