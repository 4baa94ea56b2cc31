"""The console as a process beside a running exchange. By gRPC it serves only health."""

import asyncio
import logging
from collections.abc import Mapping, Sequence
from typing import Any

from phlox.lab.access import Access
from phlox.lab.addresses import read_addresses
from phlox.lab.cluster.layout import PAGE_OFFSET
from phlox.lab.console.web import serving
from phlox.lab.programs import BASE_PORT
from phlox.runtime.environment import Given
from phlox.runtime.settings import Settings

_log = logging.getLogger(__name__)


class Console:
    def __init__(self, environment: Mapping[str, str]) -> None:
        given = Given(environment)
        self._settings = Settings.from_environment(environment)
        self._port = given.number("CONSOLE_PORT", BASE_PORT + PAGE_OFFSET, 0, 65_535)
        self._public = given.choice("CONSOLE_PUBLIC", ("OFF", "ON")) == "ON"
        self._names = given.text("CONSOLE_HOSTS").replace(",", " ").split()
        # Pods come and go, so the shards are looked up again and again.
        self._shards = given.text("MATCHING")
        self._access = Access.from_environment({**environment, "PHLOX_MATCHING": ""})
        for program in ("order-entry", "market-data"):
            self._access.at(program)
        self._is_serving = False

    def attach(self, server: Any) -> None:
        """It has no calls of its own."""

    def is_ready(self) -> bool:
        """Also while the exchange is down, which is when it is most wanted."""
        return self._is_serving

    async def run(self) -> None:
        async with serving(
            self._access,
            self._settings.host,
            self._port,
            public=self._public,
            names=self._names,
            identity=self._settings.identity,
            find_shards=self._find_shards,
        ) as url:
            _log.info("serving the console", extra={"url": url})
            self._is_serving = True
            await asyncio.Event().wait()

    async def _find_shards(self) -> Sequence[str]:
        return await asyncio.to_thread(read_addresses, self._shards)
