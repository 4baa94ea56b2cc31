"""Orders, cancel-replace and cancel."""

from typing import get_args

from phlox.client import Client, Order
from phlox.client.terms import Capacity, Side
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared, Placed
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, one_of, refuse_lacking

_LACKING = {
    "tif=gtc": "Good Till Cancelled orders",
    "tif=opg": "Opening Only orders",
    "route=srch": "SRCH orders",
    "aon": "All-or-None Orders",
    "iso": "Intermarket Sweep Orders",
    "stop": "Stop Orders",
    "no-auction": "Complex Orders",
    "short": "stock legs",
    "short-exempt": "stock legs",
}


def _order(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", str)
    capacity = words.take("capacity", one_of("a capacity", *get_args(Capacity)))
    side = words.take("side", one_of("a side", *get_args(Side)))
    quantity = words.take("quantity", notation.number)
    series = words.take("series", declared.a_series)
    price = words.take("price", _limit)
    options = words.options(
        {
            "tif": one_of("a time in force", "day", "ioc"),
            "route": one_of("a routing strategy", "dnr", "find"),
            "directed": declared.a_maker,
            "by": declared.a_maker if capacity == "maker" else str,
        },
        _LACKING,
    )
    if capacity == "maker" and "by" not in options:
        raise ValueError("a maker's order needs by=MAKER")
    # No word holds a space, so no by= can name a member of an order's own.
    member = options.get("by", f"member {len(declared.orders) + 1}")
    declared.place(id, Placed(member, series))

    async def run(stage: Stage) -> None:
        names, client = stage.names, await stage.members.client(member)
        await client.order(
            side,
            names.symbol(series),
            quantity,
            price,
            id=names.ids[id],
            capacity=capacity,
            time_in_force=options.get("tif", "day"),
            routing=options.get("route", "dnr"),
            directed_to=names.members[options["directed"]] if "directed" in options else "",
        )

    return run


def _replace(words: Words, declared: Declared) -> Action:
    id, new_id = words.take("order's id", declared.an_order), words.take("new id", str)
    quantity, price = words.take("quantity", notation.number), words.take("price", _limit)
    declared.place(new_id, declared.orders[id])

    async def run(stage: Stage) -> None:
        client, order = await _find(stage, id)
        await client.replace(order, quantity, price, id=stage.names.ids[new_id])

    return run


def _cancel(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", declared.an_order)

    async def run(stage: Stage) -> None:
        client, order = await _find(stage, id)
        await client.cancel(order)

    return run


def _limit(word: str) -> int:
    refuse_lacking(word, {"market": "Market Orders"})
    return notation.price(word)


async def _find(stage: Stage, id: str) -> tuple[Client, Order]:
    """The order's member, and as much of the order as names it."""
    member, series = stage.declared.orders[id]
    order = Order(stage.names.ids[id], stage.names.symbol(series), quantity=0)
    return await stage.members.client(member), order


STATEMENTS = (
    Statement(
        "order",
        "ID CAPACITY buy|sell QTY SERIES PRICE [tif=day|ioc] [route=dnr|find] [directed=MAKER]"
        " [by=MEMBER]",
        _order,
    ),
    Statement("replace", "ID NEW_ID QTY PRICE", _replace),
    Statement("cancel", "ID", _cancel),
)
