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
from phlox.lab.load.driver import Driver
from phlox.lab.load.market import FLEX_MS

_PHASE_SECONDS = FLEX_MS / 1_000


def cabinet_orders(driver: Driver) -> None:
    random, symbol = driver.random, any_class(driver).quiet
    side = random.choice(SIDES)
    last = random.choice(("close", "open"))
    for each, position in ((side, "close"), (side, "close"), (opposite(side), last)):
        order = _order(driver, each, symbol, random.choice((0, 0, 0, CENT // 2)), "customer")
        order["terms"].position = POSITION.value(position)
        _send(driver, random.randrange(len(driver.clients)), "cabinet_order", order)


def flex_request(driver: Driver) -> None:
    symbol = driver.random.choice("12") + any_class(driver).quiet
    driver.begin_episode(symbol, lambda: _play(driver, symbol))


async def _play(driver: Driver, symbol: str) -> None:
    """By the clock, so on a slow exchange some steps come in another phase, and are refused."""
    random = driver.random
    member, side = random.randrange(len(driver.clients)), random.choice(SIDES)
    crosses = random.random() < 0.6
    request = _order(driver, side, symbol, 0, random.choice(("customer", "firm", "professional")))
    _send(driver, member, "flex_request", request | {"crosses": crosses})
    for each in (side, opposite(side), opposite(side)):
        _quote(driver, each, symbol, random.choice((-1, -1, -2)))
    await driver.wait(1.4 * _PHASE_SECONDS)
    decision = {"id": request["id"], "symbol": symbol}
    if crosses:
        own = _order(driver, opposite(side), symbol, price(side, 1), "firm")
        _send(driver, member, "flex_response", own)
        await driver.wait(_PHASE_SECONDS)
    elif random.random() < 0.4:
        _send(driver, member, "flex_decision", decision)
        _quote(driver, opposite(side), symbol, 0)
        await driver.wait(1.4 * _PHASE_SECONDS)
    _send(driver, member, "flex_decision", decision | {"accepts": price(side, 2)})
    _quote(driver, opposite(side), symbol, 2)


def _quote(driver: Driver, side: Side, symbol: str, steps: int) -> None:
    order = _order(driver, side, symbol, price(side, steps), "maker")
    _send(driver, any_maker(driver), "flex_response", order)


def _order(driver: Driver, side: Side, symbol: str, limit: int, capacity: str) -> dict[str, Any]:
    terms = outcry.OutcryTerms(
        side=SIDE.value(side),
        quantity=driver.random.choice(SIZES),
        price=limit,
        capacity=CAPACITY.value(capacity),
    )
    return {"id": driver.new_id(), "symbol": symbol, "terms": terms}


def _send(driver: Driver, member: int, kind: str, fields: dict[str, Any]) -> None:
    body: dict[str, Any] = {kind: fields | {"trading_date": driver.clients[member].trading_date}}
    driver.send(member, driver.class_of(fields["symbol"]), Command(**body))
