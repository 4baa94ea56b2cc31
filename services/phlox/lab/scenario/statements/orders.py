"""Orders, Sweeps, cancel-replace and cancel."""

from typing import Any, get_args

from phlox.client import Client, Order
from phlox.client.terms import MARKET, Capacity, Price, ShortSale, Side
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared, Placed
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Options, Words, list_of, one_of

CAPACITY = one_of("a capacity", *get_args(Capacity))
SIDE = one_of("a side", *get_args(Side))
POSITION = one_of("a position", "open", "close")
SHORT_MARKS: Options = {"short": None, "short-exempt": None}


def _order(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", str)
    capacity = words.take("capacity", CAPACITY)
    side = words.take("side", SIDE)
    quantity = words.take("quantity", notation.number)
    instrument = words.take("series or strategy", declared.an_instrument)
    price = words.take("price", limit)
    options = words.options(
        {
            "tif": one_of("a time in force", "day", "gtc", "ioc", "opg"),
            "route": one_of("a routing strategy", "dnr", "find", "srch"),
            "aon": None,
            "iso": None,
            "stop": _stop,
            "position": list_of(POSITION),
            "no-auction": None,
            **SHORT_MARKS,
            "cancel-at-range": None,
            "mnemonic": str,
            "account": str,
            "directed": declared.a_maker,
            "by": declared.a_maker if capacity == "maker" else str,
        }
    )
    if capacity == "maker" and "by" not in options:
        raise ValueError("a maker's order needs by=MAKER")
    member = declared.sender(options.get("by"))
    declared.place(id, Placed(member, instrument))
    mark, positions = short_sale(options), options.get("position", ["open"])
    is_by_leg = len(positions) > 1

    async def run(stage: Stage) -> None:
        names, client = stage.names, await stage.members.client(member)
        if "stop" in options:
            stage.ledger.stops.setdefault(id, options["stop"])
        await client.order(
            side,
            names.symbol(instrument),
            quantity,
            price,
            id=names.ids[id],
            capacity=capacity,
            time_in_force=options.get("tif", "day"),
            routing=options.get("route", "dnr"),
            stop_price=options.get("stop", 0),
            all_or_none="aon" in options,
            iso="iso" in options,
            no_auction="no-auction" in options,
            cancels_at_trade_range="cancel-at-range" in options,
            mnemonic=names.mnemonics[options["mnemonic"]] if "mnemonic" in options else "",
            account=options.get("account", ""),
            directed_to=names.members[options["directed"]] if "directed" in options else "",
            short_sale=mark,
            position="open" if is_by_leg else positions[0],
            leg_positions=positions if is_by_leg else (),
        )

    return run


def _sweep(words: Words, declared: Declared) -> Action:
    id, maker = words.take("sweep's id", str), words.take("maker", declared.a_maker)
    side = words.take("side", SIDE)
    quantity = words.take("quantity", notation.number)
    instrument = words.take("series or strategy", declared.an_instrument)
    price = words.take("price", notation.price)
    options = words.options({"opening": None, "iso": None, **SHORT_MARKS})
    marks: dict[str, Any] = {"opening": "opening" in options, "iso": "iso" in options}
    marks["short_sale"] = short_sale(options)
    declared.place(id, Placed(maker, instrument))

    async def run(stage: Stage) -> None:
        client = await stage.members.client(maker)
        symbol, their_id = stage.names.symbol(instrument), stage.names.ids[id]
        await client.sweep(side, symbol, quantity, price, id=their_id, **marks)

    return run


def _replace(words: Words, declared: Declared) -> Action:
    id, new_id = words.take("order's id", declared.an_order), words.take("new id", str)
    quantity, price = words.take("quantity", notation.number), words.take("price", limit)
    stop = words.options({"stop": _stop}).get("stop", 0)
    declared.place(new_id, declared.orders[id])

    async def run(stage: Stage) -> None:
        client, order = await find(stage, id)
        if stop:
            stage.ledger.stops.setdefault(new_id, stop)
        await client.replace(order, quantity, price, id=stage.names.ids[new_id], stop_price=stop)

    return run


def _cancel(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", declared.an_order)

    async def run(stage: Stage) -> None:
        client, order = await find(stage, id)
        await client.cancel(order)

    return run


def limit(word: str) -> Price:
    return MARKET if word.lower() == MARKET else notation.price(word)


def short_sale(options: dict[str, Any], prefix: str = "") -> ShortSale | None:
    is_short, is_exempt = (prefix + mark in options for mark in SHORT_MARKS)
    if is_short and is_exempt:
        raise ValueError(f"give {prefix}short or {prefix}short-exempt, and not both")
    return "short" if is_short else "exempt" if is_exempt else None


def _stop(word: str) -> int:
    # The API would take zero for no stop, and the order would trade at once.
    if not (price := notation.price(word)):
        raise ValueError("a stop price cannot be zero")
    return price


async def find(stage: Stage, id: str) -> tuple[Client, Order]:
    """The order's member, and as much of the order as names it."""
    member, instrument = stage.declared.orders[id]
    order = Order(stage.names.ids[id], stage.names.symbol(instrument), quantity=0)
    return await stage.members.client(member), order


STATEMENTS = (
    Statement(
        "order",
        "ID CAPACITY buy|sell QTY INSTRUMENT PRICE|market [tif=day|gtc|ioc|opg] [aon] [iso]"
        " [stop=PRICE] [route=dnr|find|srch] [directed=MAKER] [no-auction] [short|short-exempt]"
        " [position=open|close,...] [cancel-at-range] [by=MEMBER] [mnemonic=NAME] [account=NAME]",
        _order,
    ),
    Statement(
        "sweep",
        "ID MAKER buy|sell QTY INSTRUMENT PRICE [opening] [iso] [short|short-exempt]",
        _sweep,
    ),
    Statement("replace", "ID NEW_ID QTY PRICE|market [stop=PRICE]", _replace),
    Statement("cancel", "ID", _cancel),
)
