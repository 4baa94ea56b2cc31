"""What the exchange's staff can do. Each call raises Rejected if it is refused."""

from collections.abc import Iterable
from datetime import date

from phlox.api import commands_pb2 as commands
from phlox.api.reference_pb2 import ClassSettings, MarketMaker, Member, OptionClass
from phlox.api.reports_pb2 import Done
from phlox.client.entry import EntryCaller, accepted
from phlox.client.terms import Increments, names
from phlox.client.words import INCREMENTS
from phlox.engine.reference.changes import MOST_SERIES_AT_ONCE
from phlox.engine.symbols import root_of
from phlox.runtime.directory import hash_token
from phlox.runtime.settings import is_token


class Staff(EntryCaller):
    async def add_member(self, name: str, token: str, *, badges: Iterable[str] = ()) -> None:
        """A member with one token, and with Market Makers that are assigned in every class."""
        if not is_token(token):
            raise ValueError("a token is 16 to 256 ASCII characters, without spaces")
        makers = [MarketMaker(badge=badge, assignments=["*"]) for badge in names(badges)]
        await self.set_member(Member(name=name, token_hashes=[hash_token(token)], makers=makers))

    async def set_member(self, member: Member) -> None:
        """Adds a member, or replaces all that is known of it."""
        await self._do(commands.Command(set_member=commands.SetMember(member=member)))

    async def set_class(
        self,
        symbol: str,
        *,
        increments: Increments = "penny",
        lead_market_maker: str = "",
        underlying: str = "",
        settings: ClassSettings | None = None,
        partition: int | None = None,
    ) -> int:
        """Adds a class, or replaces its terms. Returns its partition."""
        terms = OptionClass(
            symbol=symbol,
            underlying=underlying,
            increments=INCREMENTS.value(increments),
            lead_market_maker=lead_market_maker,
            settings=settings,
        )
        change = commands.SetClass(option_class=terms, partition=partition)
        return (await self._do(commands.Command(set_class=change))).partition

    async def list_series(self, symbols: Iterable[str]) -> None:
        for some in _by_class(symbols):
            await self._do(commands.Command(list_series=commands.ListSeries(symbols=some)))

    async def delist_series(self, symbols: Iterable[str]) -> None:
        for some in _by_class(symbols):
            await self._do(commands.Command(delist_series=commands.DelistSeries(symbols=some)))

    async def start_day(self, trading_date: date, *, seed: int | None = None) -> None:
        start = commands.StartDay(
            trading_date=int(trading_date.strftime("%Y%m%d")),
            seed=self._random.getrandbits(62) if seed is None else seed,
        )
        await self._do(commands.Command(start_day=start))

    async def open_as_it_stands(self, class_symbol: str = "") -> None:
        """Opens a class, or all classes, with no Opening Process."""
        opening = commands.OpenAsItStands(class_symbol=class_symbol)
        await self._do(commands.Command(open_as_it_stands=opening))

    async def _do(self, command: commands.Command) -> Done:
        return accepted((await self.submit(command)).reports[0]).done


def _by_class(symbols: Iterable[str]) -> list[list[str]]:
    classes: dict[str, list[str]] = {}
    for symbol in names(symbols):
        classes.setdefault(root_of(symbol), []).append(symbol)
    return [
        listed[start : start + MOST_SERIES_AT_ONCE]
        for listed in classes.values()
        for start in range(0, len(listed), MOST_SERIES_AT_ONCE)
    ]
