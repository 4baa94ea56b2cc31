"""One series' book, from whichever shard has it."""

import asyncio
from typing import Any

from phlox.api.feeds_pb2 import Top
from phlox.api.matching_pb2 import BookEntry, GetBookResponse
from phlox.client import CallFailed, Unknown
from phlox.client.words import CAPACITY, SIDE, TRADING_STATE
from phlox.engine.prices import dollars
from phlox.lab.access import Access
from phlox.lab.admin.trading import choose
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.tasks import stop

MARKETS = ("pbbo", "abbo", "nbbo")
PARTS = ("asks", "bids", "all_or_none", "stops")


async def read_book(access: Access, symbol: str, timeout: float) -> dict[str, Any]:
    async with access.staff(timeout=timeout) as staff:
        if symbol in await choose(staff, [symbol]):
            raise BadInput(f"{symbol} is a class: `phlox admin series {symbol}` shows its series")
    book = await _first_answer(access, symbol, timeout)
    return {
        "series": symbol,
        "state": TRADING_STATE.word(book.state),
        **{name: _top(getattr(book, name)) for name in MARKETS},
        **{name: [_entry(each) for each in getattr(book, name)] for name in PARTS},
    }


async def _first_answer(access: Access, symbol: str, timeout: float) -> GetBookResponse:
    async def ask(address: str) -> GetBookResponse:
        async with access.shard(address, timeout=timeout) as shard:
            return await shard.book(symbol)

    asked = [asyncio.create_task(ask(address)) for address in access.at("matching")]
    troubles = []
    try:
        for answer in asyncio.as_completed(asked):
            try:
                return await answer
            except (CallFailed, Unknown) as error:
                troubles.append(str(error))
    finally:
        await stop(*asked)
    raise PhloxError(f"no shard gave the book: {'; '.join(dict.fromkeys(troubles))}")


def _top(top: Top) -> dict[str, Any]:
    return {
        "bid": _price(top.bid),
        "bid_size": top.bid_size,
        "bid_non_firm": top.bid_non_firm,
        "ask": _price(top.ask),
        "ask_size": top.ask_size,
        "ask_non_firm": top.ask_non_firm,
    }


def _entry(entry: BookEntry) -> dict[str, Any]:
    return {
        "side": SIDE.word(entry.side),
        "size": entry.size,
        "price": _price(entry.price),
        "shown": _price(entry.shown),
        "member": entry.member,
        "capacity": CAPACITY.word(entry.capacity),
        "badge": entry.badge,
        "id": entry.id,
    }


def _price(price: int) -> str | None:
    return dollars(price) if price else None
