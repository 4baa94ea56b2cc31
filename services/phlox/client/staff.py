"""What the exchange's staff can do. Each call raises Rejected if it is refused."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Literal

from phlox.api import commands_pb2 as commands
from phlox.api.floor_pb2 import ReviewFloorTrade
from phlox.api.reference_pb2 import ClassSettings, MarketMaker, Member, OptionClass
from phlox.api.reports_pb2 import Done
from phlox.client.calls import check_token
from phlox.client.entry import EntryCaller, accepted
from phlox.client.terms import Increments, Price, Product, names, price_of
from phlox.client.words import INCREMENTS, ORDER_TYPE, PRODUCT, TRADE_CONDITION
from phlox.engine.reference.changes import MOST_SERIES_AT_ONCE
from phlox.engine.symbols import root_of
from phlox.runtime.tokens import hash_token


class Staff(EntryCaller):
    async def add_member(
        self, name: str, token: str, *, badges: Iterable[str] = (), floor_broker: bool = False
    ) -> None:
        """A member with one token, and with Market Makers that are assigned in every class."""
        check_token(token)
        makers = [MarketMaker(badge=badge, assignments=["*"]) for badge in names(badges)]
        hashes = [hash_token(token)]
        await self.set_member(
            Member(name=name, token_hashes=hashes, makers=makers, floor_broker=floor_broker)
        )

    async def set_member(self, member: Member) -> None:
        """Adds a member, or replaces all that is known of it."""
        await self._do(commands.Command(set_member=commands.SetMember(member=member)))

    async def set_class(
        self,
        symbol: str,
        *,
        increments: Increments | None = None,
        lead_market_maker: str = "",
        underlying: str = "",
        settings: ClassSettings | None = None,
        partition: int | None = None,
        product: Product = "equity",
        mini: bool = False,
        closes_late: bool = False,
        switched_off: Iterable[str] = (),
    ) -> int:
        """Adds a class, or replaces its terms. Returns its partition.

        The usual increments are "penny", and for a currency "all-penny".
        """
        terms = OptionClass(
            symbol=symbol,
            underlying=underlying,
            lead_market_maker=lead_market_maker,
            settings=settings,
            product=PRODUCT.value(product),
            mini=mini,
            closes_late=closes_late,
            switched_off=[ORDER_TYPE.value(word) for word in names(switched_off)],
        )
        if increments:
            terms.increments = INCREMENTS.value(increments)
        return await self.put_class(terms, partition)

    async def put_class(self, terms: OptionClass, partition: int | None = None) -> int:
        """The same, with the terms as `reference` gives them."""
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

    async def open(self, class_symbol: str = "", *, leaves_halted: bool = False) -> None:
        """The underlying opens, or trades again after a halt. The Opening Process follows."""
        opening = commands.OpenClass(class_symbol=class_symbol, leaves_halted=leaves_halted)
        await self._do(commands.Command(open_class=opening))

    async def halt(self, class_symbol: str = "", *, symbols: Iterable[str] = ()) -> None:
        """Halts some series of a class, the class, or all classes."""
        halt = commands.Halt(class_symbol=class_symbol, symbols=names(symbols))
        await self._do(commands.Command(halt=halt))

    async def close_trading(self, class_symbol: str = "", *, leaves_late: bool = False) -> None:
        """Ends the day's trading in a class, in all, or in all but those that close late."""
        close = commands.Close(class_symbol=class_symbol, leaves_late=leaves_late)
        await self._do(commands.Command(close=close))

    async def plan_close(self, at: datetime | None, late_at: datetime | None = None) -> None:
        """Tells when today's close is due, so that no auction begins just before.

        `late_at` is for the classes that close late. None withdraws the plan.
        """
        if any(each and each.utcoffset() is None for each in (at, late_at)):
            raise ValueError("the time of a close needs a time zone")
        time_ms, late_ms = (
            round(each.timestamp() * 1_000) if each else 0 for each in (at, late_at)
        )
        plan = commands.PlanClose(time_ms=time_ms, late_time_ms=late_ms)
        await self._do(commands.Command(plan_close=plan))

    async def quote_underlying(
        self, underlying: str, bid: Price, ask: Price, *, restricted: bool = False
    ) -> None:
        """Its national best bid and offer, and whether the short-sale price test is on."""
        quote = commands.UnderlyingQuote(
            underlying=underlying, bid=price_of(bid), ask=price_of(ask), restricted=restricted
        )
        await self._do(commands.Command(underlying_quote=quote))

    async def set_closing_only(
        self, class_symbol: str, closing_only: bool = True, *, symbols: Iterable[str] = ()
    ) -> None:
        """Rule 1010, for some series of a class or for all."""
        change = commands.SetClosingOnly(
            class_symbol=class_symbol, symbols=names(symbols), closing_only=closing_only
        )
        await self._do(commands.Command(set_closing_only=change))

    async def report_trade(
        self,
        symbol: str,
        quantity: int,
        price: Price,
        condition: Literal["late", "out-of-sequence"] = "late",
    ) -> None:
        trade = commands.ReportTrade(
            symbol=symbol,
            quantity=quantity,
            price=price_of(price),
            condition=TRADE_CONDITION.value(condition),
        )
        await self._do(commands.Command(report_trade=trade))

    async def review_floor_trade(
        self, broker: str, id: str, symbol: str, *, approves: bool
    ) -> None:
        """Decides on a trade that was executed outside FBMS (Options 8, Section 22)."""
        today = (await self.reference()).trading_date
        review = ReviewFloorTrade(
            broker=broker, id=id, symbol=symbol, approves=approves, trading_date=today
        )
        await self._do(commands.Command(review_floor_trade=review))

    async def reenter(self, *, badge: str = "", group: str = "") -> None:
        """Lets a Market Maker or a Group quote again after its Multi-Trigger Threshold."""
        reenter = commands.StaffReenter(badge=badge, group=group)
        await self._do(commands.Command(staff_reenter=reenter))

    async def release_kill_switch(self, member: str) -> None:
        release = commands.ReleaseKillSwitch(member=member)
        await self._do(commands.Command(release_kill_switch=release))

    async def adopt_rules(self, version: int) -> None:
        """Puts a version of the rules in force, for good. A shard that lacks it stops."""
        await self._do(commands.Command(adopt_rules=commands.AdoptRules(version=version)))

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
