"""The traders as a process beside a running exchange. It serves only health."""

import asyncio
import logging
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Self

from phlox.client import Unknown
from phlox.lab.access import Access
from phlox.lab.chains import Chain, read_chain
from phlox.lab.traders.listing import list_chain, member_token, register_user
from phlox.lab.traders.population import Population
from phlox.runtime.errors import PhloxError
from phlox.runtime.settings import Settings

_log = logging.getLogger(__name__)

USUAL_PORT = 7735
_WITHDRAWAL_SECONDS = 3


class Traders:
    def __init__(
        self, access: Access, chain: Chain | None, user_token: str = "", *, scheduled: bool = False
    ) -> None:
        self._scheduled = scheduled
        self._access = access
        self._chain = chain
        self._user_token = user_token
        self._is_trading = False

    @classmethod
    def from_environment(cls, environment: Mapping[str, str]) -> Self:
        path, symbol = environment.get("PHLOX_CHAIN"), environment.get("PHLOX_SYMBOL")
        chain = read_chain(path, symbol or None) if path else None
        access = Access.from_environment(environment)
        scheduled = Settings.from_environment(environment).schedule
        return cls(access, chain, member_token(environment), scheduled=scheduled)

    def attach(self, server: Any) -> None:
        """It has no calls of its own."""

    def is_ready(self) -> bool:
        return self._is_trading

    async def run(self) -> None:
        for note in self._chain.notes if self._chain else ():
            _log.warning(note)
        while True:
            try:
                await self._trade()
            except Unknown as silence:
                _log.warning("waiting for the exchange", extra={"cause": str(silence)})

    async def _trade(self) -> None:
        market = await list_chain(self._access, self._chain, scheduled=self._scheduled)
        if self._user_token:
            await register_user(self._access, self._user_token)
        async with Population(self._access, market) as population:
            _log.info("trading", extra={"series": len(market.options), "date": market.trading_date})
            self._is_trading = True
            try:
                await population.trade()
            finally:
                self._is_trading = False
                # The next run will not know these orders. The exchange may be gone, though.
                with suppress(TimeoutError, PhloxError):
                    await asyncio.wait_for(population.withdraw(), _WITHDRAWAL_SECONDS)
