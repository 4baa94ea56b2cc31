"""Floor Brokers, and the orders that they hold."""

from datetime import UTC, datetime
from typing import Any, get_args

from phlox.client import Hedge
from phlox.client.tickets import HedgeKind
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared, Placed
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.orders import (
    CAPACITY,
    POSITION,
    SHORT_MARKS,
    SIDE,
    find,
    limit,
    short_sale,
)
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, list_of, one_of
from phlox.runtime.clock import now_ms

_USUAL_CLEARING_NUMBER = "100"


def _ticket(words: Words, declared: Declared) -> Action:
    id, capacity = words.take("ticket's id", str), words.take("capacity", CAPACITY)
    side, quantity = words.take("side", SIDE), words.take("quantity", notation.number)
    instrument = words.take("series or strategy", declared.an_instrument)
    price = words.take("price", limit)
    options = words.options(
        {
            "by": declared.a_member,
            "firm": declared.a_member,
            "badge": declared.a_maker,
            "clearing": lambda word: "" if word.lower() == "none" else word,
            "received": notation.time_ms,
            "tif": one_of("a ticket's time in force", "day", "gtc", "ioc"),
            "stop": notation.price,
            "position": list_of(POSITION),
            "mnemonic": str,
            "spreads": list_of(declared.an_instrument),
            "hedge": notation.lot,
            "delta": notation.number,
            "hedge-kind": one_of("a kind of hedge", *get_args(HedgeKind)),
            "replaces": declared.an_order,
            **dict.fromkeys(("aon", "not-held", "own-account")),
            **SHORT_MARKS,
        }
    )
    if ("hedge" in options) != ("delta" in options):
        raise ValueError("hedge= and delta= go together, such as hedge=25000@50.00 delta=50")
    options["sale"] = short_sale(options)
    broker = declared.a_broker(options.get("by"))
    declared.place(id, Placed(broker, instrument))
    clearing_number = options.get("clearing", _USUAL_CLEARING_NUMBER)

    async def run(stage: Stage) -> None:
        client, symbol = await stage.members.client(broker), stage.names.symbol(instrument)
        if options.get("stop"):
            stage.ledger.stops.setdefault(id, options["stop"])
        if "firm" in options:
            await stage.members.keep(options["firm"])
        terms: Any = _terms(stage, options) | {"id": stage.names.ids[id], "capacity": capacity}
        await client.ticket(side, symbol, quantity, price, clearing_number, **terms)

    return run


def _terms(stage: Stage, options: dict[str, Any]) -> dict[str, Any]:
    names, positions = stage.names, options.get("position", ["open"])
    terms = {
        "time_in_force": options.get("tif", "day"),
        "stop_price": options.get("stop", 0),
        "all_or_none": "aon" in options,
        "not_held": "not-held" in options,
        "own_account": "own-account" in options,
        "short_sale": options["sale"],
        "spreads": [names.symbol(each) for each in options.get("spreads", ())],
    }
    terms |= {"leg_positions": positions} if len(positions) > 1 else {"position": positions[0]}
    spaces = {"firm": names.members, "badge": names.members}
    spaces |= {"mnemonic": names.mnemonics, "replaces": names.ids}
    terms |= {name: space[options[name]] for name, space in spaces.items() if name in options}
    if "received" in options:
        terms["received"] = datetime.fromtimestamp((now_ms() - options["received"]) / 1_000, UTC)
    if "hedge" in options:
        shares, price = options["hedge"]
        terms["hedge"] = Hedge(shares, price, options["delta"], options.get("hedge-kind", "stock"))
    return terms


def _to_book(words: Words, declared: Declared) -> Action:
    id, new_id = words.take("ticket's id", declared.an_order), words.take("new id", str)
    options = words.options({"route": one_of("a routing strategy", "dnr", "find", "srch")})
    declared.place(new_id, declared.orders[id])

    async def run(stage: Stage) -> None:
        client, ticket = await find(stage, id)
        routing = options.get("route", "dnr")
        await client.send_to_book(ticket, id=stage.names.ids[new_id], routing=routing)

    return run


STATEMENTS = (
    Statement(
        "ticket",
        "ID CAPACITY buy|sell QTY INSTRUMENT PRICE|market [by=BROKER] [firm=MEMBER] [badge=MAKER]"
        " [clearing=NUMBER|none] [received=TIME] [tif=day|gtc|ioc] [stop=PRICE] [aon] [not-held]"
        " [own-account] [position=open|close,...] [mnemonic=NAME] [short|short-exempt]"
        " [spreads=STRATEGY,STRATEGY] [hedge=SHARES@PRICE delta=N] [hedge-kind=KIND] [replaces=ID]",
        _ticket,
    ),
    Statement("to-book", "TICKET NEW_ID [route=dnr|find|srch]", _to_book),
)
