"""The book of one series or strategy, from whichever shard has it."""

import asyncio
from typing import Any

from grpc import StatusCode

from phlox.api.feeds_pb2 import Top
from phlox.api.matching_pb2 import BookEntry, GetBookResponse
from phlox.client import CallFailed, Unknown, canonical_form, legs_of
from phlox.client.words import CAPACITY, SIDE, TRADING_STATE
from phlox.engine.prices import dollars
from phlox.engine.symbols import STOCK, is_strategy
from phlox.lab.access import Access
from phlox.lab.admin.trading import choose
from phlox.runtime.errors import BadInput, PhloxError
from phlox.runtime.tasks import RETRY_SECONDS, stop

MARKETS = ("pbbo", "abbo", "nbbo")
# A strategy has no away market. The others are the cPBBO and the cNBBO.
NET_MARKETS = ("pbbo", "nbbo")
PARTS = ("asks", "bids", "all_or_none", "stops")


async def read_book(access: Access, symbol: str, timeout: float) -> dict[str, Any]:
    is_net = is_strategy(symbol)
    symbol = canonical_form(symbol)[0] if is_net else symbol
    names = [name for _, name in legs_of(symbol) if name != STOCK] if is_net else [symbol]
    async with access.staff(timeout=timeout) as staff:
        chosen = await choose(staff, names)
        if len(chosen) > 1:
            raise BadInput(f"a strategy's legs are in one class, not in {' and '.join(chosen)}")
        if symbol in chosen:
            raise BadInput(f"{symbol} is a class: `phlox admin series {symbol}` shows its series")
    book = await _first_answer(access, symbol, timeout)
    return {
        "strategy" if is_net else "series": symbol,
        "state": TRADING_STATE.word(book.state),
        **{
            name: _top(getattr(book, name), is_net) for name in (NET_MARKETS if is_net else MARKETS)
        },
        **{name: [_entry(each, is_net) for each in getattr(book, name)] for name in PARTS},
    }


async def _first_answer(access: Access, symbol: str, timeout: float) -> GetBookResponse:
    loop = asyncio.get_running_loop()
    deadline = loop.time() + timeout

    async def ask(address: str) -> GetBookResponse:
        """A partition that is moving has no owner for a moment, so a shard is asked again."""
        async with access.shard(address, timeout=timeout) as shard:
            while True:
                try:
                    return await shard.book(symbol)
                except CallFailed as error:
                    if error.code != StatusCode.FAILED_PRECONDITION or loop.time() >= deadline:
                        raise
                await asyncio.sleep(RETRY_SECONDS)

    asked = [asyncio.create_task(ask(address)) for address in access.at("matching")]
    troubles = []
    try:
        for answer in asyncio.as_completed(asked):
            try:
                return await answer
            except (CallFailed, Unknown) as error:
                if isinstance(error, CallFailed) and error.code == StatusCode.INVALID_ARGUMENT:
                    raise BadInput(str(error).partition(": ")[2]) from None
                troubles.append(str(error))
    finally:
        await stop(*asked)
    raise PhloxError(f"no shard gave the book: {'; '.join(dict.fromkeys(troubles))}")


def _top(top: Top, is_net: bool) -> dict[str, Any]:
    return {
        "bid": _price(top.bid, is_net and top.bid_size > 0),
        "bid_size": top.bid_size,
        "bid_non_firm": top.bid_non_firm,
        "ask": _price(top.ask, is_net and top.ask_size > 0),
        "ask_size": top.ask_size,
        "ask_non_firm": top.ask_non_firm,
    }


def _entry(entry: BookEntry, is_net: bool) -> dict[str, Any]:
    is_limit = is_net and not entry.market
    return {
        "side": SIDE.word(entry.side),
        "size": entry.size,
        "price": _price(entry.price, is_limit),
        "shown": _price(entry.shown, is_limit),
        "member": entry.member,
        "capacity": CAPACITY.word(entry.capacity),
        "badge": entry.badge,
        "id": entry.id,
        "legging": entry.legging,
    }


def _price(price: int, may_be_zero: bool) -> str | None:
    return dollars(price) if price or may_be_zero else None
