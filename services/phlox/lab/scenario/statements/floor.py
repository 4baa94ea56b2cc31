"""Trades in the crowd: what was said, what the broker submits, and what may follow."""

from functools import partial
from typing import Any, get_args

from phlox.client import Voice
from phlox.client.tickets import CrossKind
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared, Placed
from phlox.lab.scenario.heard.floor import PARTS
from phlox.lab.scenario.notation import write_lots, write_market
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.comparing import compare, lots
from phlox.lab.scenario.statements.orders import CAPACITY, POSITION, find
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, list_of, one_of

VOICE = (
    "NAME 10x1.00 1.10x10 [as=CAPACITY] [turn=N] [aon] [late] [leg=SERIES] [position=open|close]"
)


def read_voice(words: Words) -> Voice:
    """The name is a badge, or with another capacity a member."""
    name = words.take("maker or member", str)
    bid, offer = words.take("bid", notation.bid), words.take("offer", notation.offer)
    options = words.options(
        {
            "as": CAPACITY,
            "turn": notation.number,
            "position": POSITION,
            "leg": str,
            "aon": None,
            "late": None,
        }
    )
    capacity = options.pop("as", "maker")
    badge, member = (name, "") if capacity == "maker" else ("", name)
    options["all_or_none"] = options.pop("aon", False)
    return Voice(badge, *bid, offer.price, offer.size, member, capacity, **options)


def _crowd(words: Words, declared: Declared) -> Action:
    """It is kept for the next `cross`, in the scenario's names."""
    voice = read_voice(words)
    name = voice.member or declared.a_maker(voice.badge)
    declared.speak(voice._replace(member=name, leg=voice.leg and declared.a_series(voice.leg)))
    return lambda stage: stage.members.keep(name)


def _cross(words: Words, declared: Declared) -> Action:
    id, ticket = words.take("trade's id", str), words.take("ticket's id", declared.an_order)
    price = words.take("price", notation.price)
    options = words.options(
        {
            "contra": list_of(declared.an_order),
            "kind": one_of("a kind of cross", *get_args(CrossKind)),
            "qty": notation.number,
            "guarantee": notation.number,
            "snapshot": declared.an_order,
            "clears-book": None,
            "manual": None,
        }
    )
    declared.place(id, declared.orders[ticket])
    crowd, declared.crowd = declared.crowd, []
    terms: dict[str, Any] = {
        name: options[name] for name in ("kind", "guarantee") if name in options
    }
    terms |= {"clears_book": "clears-book" in options, "manual": "manual" in options}

    async def run(stage: Stage) -> None:
        client, original = await find(stage, ticket)
        await client.floor_trade(
            original,
            price,
            contras=[(await find(stage, each))[1] for each in options.get("contra", ())],
            crowd=[_as_sent(stage, voice) for voice in crowd],
            id=stage.names.ids[id],
            quantity=options.get("qty", 0),
            snapshot=stage.names.ids[options["snapshot"]] if "snapshot" in options else "",
            **terms,
        )

    return run


def _as_sent(stage: Stage, voice: Voice) -> Voice:
    member = stage.names.members[voice.member]
    leg = voice.leg and stage.names.symbol(voice.leg)
    return voice._replace(member=member, badge=voice.badge and member, leg=leg)


def _snapshot(words: Words, declared: Declared) -> Action:
    id = words.take("Snapshot's id", str)
    instrument = words.take("series or strategy", declared.an_instrument)
    broker = declared.a_broker(words.options({"by": declared.a_member}).get("by"))
    declared.place(id, Placed(broker, instrument))

    async def run(stage: Stage) -> None:
        client = await stage.members.client(broker)
        await client.snapshot(stage.names.symbol(instrument), id=stage.names.ids[id])

    return run


def _review(approves: bool, words: Words, declared: Declared) -> Action:
    id = words.take("trade's id", declared.an_order)
    broker, instrument = declared.orders[id]

    async def run(stage: Stage) -> None:
        names = stage.names
        trade = names.members[broker], names.ids[id], names.symbol(instrument)
        await stage.staff.review_floor_trade(*trade, approves=approves)

    return run


def _break(words: Words, declared: Declared) -> Action:
    id = words.take("trade's id", declared.an_order)
    broker, instrument = declared.orders[id]
    sender = words.options({"by": declared.a_member}).get("by", broker)

    async def run(stage: Stage) -> None:
        names, client = stage.names, await stage.members.client(sender)
        symbol = names.symbol(instrument)
        await client.cancel_floor_trade(names.ids[id], symbol, broker=names.members[broker])

    return run


def _expect_snapshot(words: Words, declared: Declared) -> Action:
    key = (
        words.take("Snapshot's id", declared.an_order),
        words.take("series", declared.a_series),
        words.take("part", one_of("a part of a Snapshot", *PARTS)),
    )
    expected = write_market(words.take("bid", notation.bid), words.take("offer", notation.offer))
    return compare(expected, lambda ledger: ledger.floor.snapshots.get(key, "none"))


def _expect_hedge(words: Words, declared: Declared) -> Action:
    party, expected = words.take("ticket or speaker", declared.a_party), lots(words)
    return compare(expected, lambda ledger: write_lots(ledger.floor.hedges[party]))


def _expect_broken(words: Words, declared: Declared) -> Action:
    party, expected = words.take("ticket or speaker", declared.a_party), lots(words)
    return compare(expected, lambda ledger: write_lots(ledger.floor.broken[party]))


STATEMENTS = (
    Statement("crowd", VOICE, _crowd),
    Statement(
        "cross",
        "ID TICKET PRICE [contra=TICKET,...] [kind=cross|facilitation|solicited|qcc] [qty=N]"
        " [guarantee=N] [snapshot=ID] [clears-book] [manual]",
        _cross,
    ),
    Statement("snapshot", "ID INSTRUMENT [by=BROKER]", _snapshot),
    Statement("approve", "ID", partial(_review, True)),
    Statement("disapprove", "ID", partial(_review, False)),
    Statement("break", "ID [by=MEMBER]", _break),
    Statement(
        "expect snapshot", "ID SERIES away|exchange|customers|aon 10x1.00 1.10x10", _expect_snapshot
    ),
    Statement("expect hedge", "TICKET|NAME 5000@50.00|none", _expect_hedge),
    Statement("expect broken", "TICKET|NAME 100@1.10|none", _expect_broken),
)
