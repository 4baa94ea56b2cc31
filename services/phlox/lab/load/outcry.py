"""Cabinet orders, and requests for FLEX quotes with all that follows them."""

from typing import Any

from phlox.api import outcry_pb2 as outcry
from phlox.api.commands_pb2 import Command
from phlox.client.terms import Side
from phlox.client.words import CAPACITY, POSITION, SIDE
from phlox.lab.load.draws import (
    CENT,
    SIDES,
    SIZES,
    any_class,
    any_maker,
    opposite,
    price,
)
from phlox.lab.load.floor import Floor
from phlox.lab.load.market import FLEX_MS

_PHASE_SECONDS = FLEX_MS / 1_000


def cabinet_orders(floor: Floor) -> None:
    random, symbol = floor.random, any_class(floor).quiet
    side = random.choice(SIDES)
    last = random.choice(("close", "open"))
    for each, position in ((side, "close"), (side, "close"), (opposite(side), last)):
        order = _order(floor, each, symbol, random.choice((0, 0, 0, CENT // 2)), "customer")
        order["terms"].position = POSITION.value(position)
        _send(floor, random.randrange(len(floor.clients)), "cabinet_order", order)


def flex_request(floor: Floor) -> None:
    symbol = floor.random.choice("12") + any_class(floor).quiet
    floor.begin_episode(symbol, lambda: _play(floor, symbol))


async def _play(floor: Floor, symbol: str) -> None:
    """By the clock, so on a slow exchange some steps come in another phase, and are refused."""
    random = floor.random
    member, side = random.randrange(len(floor.clients)), random.choice(SIDES)
    crosses = random.random() < 0.6
    request = _order(floor, side, symbol, 0, random.choice(("customer", "firm", "professional")))
    _send(floor, member, "flex_request", request | {"crosses": crosses})
    for each in (side, opposite(side), opposite(side)):
        _quote(floor, each, symbol, random.choice((-1, -1, -2)))
    await floor.wait(1.4 * _PHASE_SECONDS)
    decision = {"id": request["id"], "symbol": symbol}
    if crosses:
        own = _order(floor, opposite(side), symbol, price(side, 1), "firm")
        _send(floor, member, "flex_response", own)
        await floor.wait(_PHASE_SECONDS)
    elif random.random() < 0.4:
        _send(floor, member, "flex_decision", decision)
        _quote(floor, opposite(side), symbol, 0)
        await floor.wait(1.4 * _PHASE_SECONDS)
    _send(floor, member, "flex_decision", decision | {"accepts": price(side, 2)})
    _quote(floor, opposite(side), symbol, 2)


def _quote(floor: Floor, side: Side, symbol: str, steps: int) -> None:
    order = _order(floor, side, symbol, price(side, steps), "maker")
    _send(floor, any_maker(floor), "flex_response", order)


def _order(floor: Floor, side: Side, symbol: str, limit: int, capacity: str) -> dict[str, Any]:
    terms = outcry.OutcryTerms(
        side=SIDE.value(side),
        quantity=floor.random.choice(SIZES),
        price=limit,
        capacity=CAPACITY.value(capacity),
    )
    return {"id": floor.new_id(), "symbol": symbol, "terms": terms}


def _send(floor: Floor, member: int, kind: str, fields: dict[str, Any]) -> None:
    body: dict[str, Any] = {kind: fields | {"trading_date": floor.clients[member].trading_date}}
    floor.send(member, floor.class_of(fields["symbol"]), Command(**body))
