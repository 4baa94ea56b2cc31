"""How the exchange stands: its date, its states, whose quotes are removed, and open stock legs."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable, Iterable
from contextlib import aclosing
from typing import Any, TypeVar

from phlox.api.feeds_pb2 import SeriesStatus
from phlox.api.market_data_pb2 import StreamOrdersResponse
from phlox.api.order_entry_pb2 import ListedClass
from phlox.api.risk_pb2 import Removal
from phlox.api.router_pb2 import OpenStock
from phlox.client import CallFailed, Orders, Unknown
from phlox.client.words import REASON, SHORT_SALE, TRADING_STATE
from phlox.engine.prices import dollars
from phlox.engine.symbols import root_of
from phlox.lab.access import Access
from phlox.lab.admin.classes import describe_class, find_class
from phlox.lab.admin.trading import date_of
from phlox.runtime.errors import BadInput

_T = TypeVar("_T")


async def read_status(access: Access, timeout: float) -> dict[str, Any]:
    """Staff need it most when something is down, so a part that cannot be had is only noted."""
    async with access.staff(timeout=timeout) as staff:
        reference = await staff.reference(["*"])
    unasked: list[str] = []
    failures: list[str] = []

    async def part(what: str, reading: Awaitable[_T]) -> _T | None:
        try:
            return await reading
        except BadInput as error:
            unasked.append(f"{what} are not shown: {error}")
        except (Unknown, CallFailed) as error:
            failures.append(f"{what} are not shown: {error}")
        return None

    statuses, removals, stock_legs = await asyncio.gather(
        part("States", _statuses(access, timeout)),
        part("Removals", _removals(access, timeout)),
        part("Stock legs", _stock_legs(access, timeout)),
    )
    by_class: dict[str, list[SeriesStatus]] = {}
    for status in statuses or ():
        by_class.setdefault(root_of(status.symbol), []).append(status)
    day = date_of(reference.trading_date)
    return {
        "trading_date": day and day.isoformat(),
        "classes": [
            _class(each, by_class.get(each.option_class.symbol, [])) for each in reference.classes
        ],
        "members": len(reference.members),
        "suspended": [member.name for member in reference.members if member.suspended],
        "removals": removals,
        "stock_legs": stock_legs,
        "notes": unasked,
        "failures": failures,
    }


async def read_series(access: Access, class_symbol: str, timeout: float) -> list[dict[str, Any]]:
    async with access.staff(timeout=timeout) as staff:
        await find_class(staff, class_symbol)
    return [
        {
            "series": each.symbol,
            "state": TRADING_STATE.word(each.state),
            "closing_only": each.closing_only,
        }
        for each in await _statuses(access, timeout, [class_symbol])
    ]


async def read_strategies(
    access: Access, class_symbol: str, timeout: float
) -> list[dict[str, Any]]:
    async with access.staff(timeout=timeout) as staff:
        await find_class(staff, class_symbol)
    books = Orders()
    await _read_snapshot(access, timeout, [class_symbol], books.take)
    return [
        {"strategy": symbol, "state": state, "orders": len(books.resting(symbol))}
        for symbol, state in sorted(books.strategies.items())
    ]


async def _statuses(
    access: Access, timeout: float, classes: Iterable[str] = ()
) -> list[SeriesStatus]:
    found: dict[str, SeriesStatus] = {}

    def take(response: StreamOrdersResponse) -> None:
        found.update({m.series.symbol: m.series for m in response.messages if m.HasField("series")})

    await _read_snapshot(access, timeout, classes, take)
    return [found[symbol] for symbol in sorted(found)]


async def _read_snapshot(
    access: Access,
    timeout: float,
    classes: Iterable[str],
    take: Callable[[StreamOrdersResponse], None],
) -> None:
    """Of PHLX Orders, which has no quotes and so is the smallest."""
    async with (
        access.market_data(timeout=timeout) as market_data,
        aclosing(market_data.orders(classes)) as responses,
    ):
        try:
            while (
                response := await asyncio.wait_for(anext(responses), timeout + 1)
            ).header.snapshot:
                take(response)
        except TimeoutError:
            raise Unknown("market data fell silent during its snapshot") from None


async def _stock_legs(access: Access, timeout: float) -> list[dict[str, Any]]:
    async with access.router(timeout=timeout) as router:
        return [cross for each in await router.stock_legs() for cross in _crosses(each)]


def _crosses(stock: OpenStock) -> list[dict[str, Any]]:
    """They share the id under which the broker-dealer has them."""
    return [
        {
            "id": f"{stock.partition}-{stock.sent.number}",
            "underlying": stock.sent.stock.underlying,
            "shares": cross.shares,
            "price": dollars(cross.price),
            "buyer": cross.buyer,
            "seller": cross.seller,
            "short_sale": SHORT_SALE.word(cross.short_sale),
        }
        for cross in stock.sent.crosses
    ]


async def _removals(access: Access, timeout: float) -> list[dict[str, Any]]:
    async with access.risk(timeout=timeout) as risk:
        return [describe_removal(each) for each in await risk.removals()]


def describe_removal(removal: Removal) -> dict[str, Any]:
    return {
        "badge": removal.badge,
        "group": removal.group,
        "underlying": removal.underlying,
        "reason": REASON.word(removal.reason),
        "text": removal.text,
        "time_ms": removal.time_ms,
    }


def _class(listed: ListedClass, statuses: list[SeriesStatus]) -> dict[str, Any]:
    terms = describe_class(listed)
    return {
        **{name: terms[name] for name in ("class", "underlying", "product", "partition")},
        "series": len(listed.symbols),
        "states": dict(Counter(TRADING_STATE.word(each.state) for each in statuses)),
        "closing_only": sum(each.closing_only for each in statuses),
    }
