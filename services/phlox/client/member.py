"""What a member can do. Each call raises Rejected if it is refused, and Unknown if the time is up.

After Unknown, it is safe to send the same order again under the same id.
"""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from random import Random

from phlox.api import commands_pb2 as commands
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import QuoteRefusal, Report
from phlox.api.terms_pb2 import Cursor
from phlox.client.calls import TIMEOUT_SECONDS
from phlox.client.entry import accepted
from phlox.client.outcry import OutcrySession
from phlox.client.terms import Quote, quote_columns
from phlox.engine.symbols import root_of
from phlox.engine.trading.quotes import LARGEST_BLOCK
from phlox.runtime.clock import now_us
from phlox.runtime.rpc.network import Network
from phlox.runtime.tls import Tls


class Client(OutcrySession):
    """A member's connection to order entry. Use it with `async with`.

    `addresses` is host:port, or several, as a list or with commas. `tls` is the PEM file of the
    exchange's certificate authority, or True if that is a public one.

    `on_report` is called with every report. They begin now, or at `cursors`, or with `from_start`
    at the oldest that the log holds.
    """

    def __init__(
        self,
        addresses: str | Sequence[str],
        token: str,
        *,
        tls: bool | str | PathLike[str] | Tls | None = False,
        timeout: float = TIMEOUT_SECONDS,
        on_report: Callable[[Report], None] | None = None,
        cursors: Iterable[Cursor] = (),
        from_start: bool = False,
        network: Network | None = None,
        random: Random | None = None,
    ) -> None:
        super().__init__(
            addresses,
            token,
            tls=tls,
            timeout=timeout,
            on_report=on_report,
            cursors=cursors,
            from_start=from_start,
            network=network,
            random=random,
        )
        self._last_sequence = 0

    async def quote(self, quotes: Iterable[Quote], *, badge: str = "") -> list[QuoteRefusal]:
        """Sends any number of quotes, in blocks. Returns those that were refused, and why."""
        blocks = self.quote_blocks(quotes, badge=badge)
        try:
            async with asyncio.timeout(self.timeout):
                answers = await asyncio.gather(*map(self.send, blocks))
        except TimeoutError:
            raise self._unanswered_error() from None
        refusals: list[QuoteRefusal] = []
        for block, answer in zip(blocks, answers, strict=True):
            refusals += answer.quotes_accepted.refusals
            if answer.HasField("rejected"):
                reason, text = answer.rejected.reason, answer.rejected.text
                symbols = block.quote_block.symbols
                refusals += [QuoteRefusal(symbol=s, reason=reason, text=text) for s in symbols]
        return refusals

    def quote_blocks(self, quotes: Iterable[Quote], *, badge: str = "") -> list[Command]:
        """The commands alone, for `send`."""
        by_class: dict[str, list[Quote]] = {}
        for quote in quotes:
            by_class.setdefault(root_of(quote.symbol), []).append(quote)
        return [
            Command(
                quote_block=commands.QuoteBlock(
                    badge=badge,
                    sequence=self._new_sequence(),
                    trading_date=self.trading_date,
                    **quote_columns(listed[start : start + LARGEST_BLOCK]),
                )
            )
            for listed in by_class.values()
            for start in range(0, len(listed), LARGEST_BLOCK)
        ]

    async def set_thresholds(
        self,
        underlying: str,
        period_ms: int,
        *,
        percentage: int = 0,
        volume: int = 0,
        badge: str = "",
    ) -> None:
        """Options 3, Section 15(c)(2)(A) and (B). A threshold of zero is off."""
        thresholds = commands.SetThresholds(
            badge=badge,
            underlying=underlying,
            period_ms=period_ms,
            percentage=percentage,
            volume=volume,
        )
        accepted(await self.ask(Command(set_thresholds=thresholds)))

    async def purge(self, underlying: str, *, badge: str = "") -> None:
        """Removes the Market Maker's quotes in an underlying. It may quote again at once."""
        purge = commands.PurgeQuotes(
            badge=badge, sequence=self._new_sequence(), underlying=underlying
        )
        accepted(await self.ask(Command(purge_quotes=purge)))

    async def reenter(self, underlying: str, *, badge: str = "") -> None:
        """Lets the Market Maker quote again after a threshold removed its quotes."""
        reenter = commands.Reenter(
            badge=badge, sequence=self._new_sequence(), underlying=underlying
        )
        accepted(await self.ask(Command(reenter=reenter)))

    def _new_sequence(self) -> int:
        """From the clock, so that it still rises after the Market Maker's program restarts."""
        self._last_sequence = max(self._last_sequence + 1, now_us())
        return self._last_sequence
