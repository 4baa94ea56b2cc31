"""Auctions and crosses. Terms that do not go together are sent, for the exchange to refuse."""

from collections.abc import Callable
from typing import Any, NamedTuple, get_args

from phlox.client import Auction, Client, Cross, PartyTerms
from phlox.client.terms import MARKET, Capacity, Side
from phlox.lab.files.faults import shown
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
from phlox.lab.scenario.why.explain_auctions import Matching
from phlox.lab.scenario.words import Options, Words, list_of

_HEAD = "ID CAPACITY buy|sell QTY INSTRUMENT"
_MARKS = "[by=MEMBER] [position=open|close] [mnemonic=NAME] [account=NAME] [short|short-exempt]"
_CONTRA_MARKS = (
    "[contra-position=open|close] [contra-mnemonic=NAME] [contra-badge=MAKER]"
    " [contra-short|contra-short-exempt]"
)
_PRICES: Options = {"stop": notation.price, "nwt": limit, "auto-match": None}


class _Head(NamedTuple):
    id: str
    capacity: Capacity
    side: Side
    quantity: int
    instrument: str


class _Contra(NamedTuple):
    id: str
    capacity: Capacity
    # Zero is the agency order's.
    quantity: int


def _pixl(words: Words, declared: Declared) -> Action:
    head = _head(words, declared)
    own: Options = {**_PRICES, "limit": notation.price, "surrender": None, "iso": None}
    member, options = _pair(head, words, declared, own, _only_contra)

    async def run(stage: Stage) -> None:
        client = await _initiator(stage, member, head, options)
        await client.pixl(
            head.side,
            stage.names.symbol(head.instrument),
            head.quantity,
            agency=_terms(stage, head, options),
            contra=_contras(stage, options)[0],
            limit=options.get("limit"),
            surrender="surrender" in options,
            iso="iso" in options,
            **_prices(options),
        )

    return run


def _solicit(words: Words, declared: Declared) -> Action:
    head = _head(words, declared)
    own: Options = {"stop": notation.price, "limit": notation.price}
    member, options = _pair(head, words, declared, own, _only_contra)
    if "stop" not in options:
        raise ValueError("stop= is missing, such as stop=1.15")

    async def run(stage: Stage) -> None:
        client = await _initiator(stage, member, head, options)
        await client.solicit(
            head.side,
            stage.names.symbol(head.instrument),
            head.quantity,
            options["stop"],
            agency=_terms(stage, head, options),
            contra=_contras(stage, options)[0],
            limit=options.get("limit"),
        )

    return run


def _qcc(words: Words, declared: Declared) -> Action:
    head, price = _head(words, declared), words.take("price", notation.price)
    member, options = _pair(head, words, declared, {}, list_of(_contra))

    async def run(stage: Stage) -> None:
        client = await stage.members.client(member)
        await client.qcc(
            head.side,
            stage.names.symbol(head.instrument),
            head.quantity,
            price,
            agency=_terms(stage, head, options),
            contras=_contras(stage, options),
        )

    return run


def _improve(words: Words, declared: Declared) -> Action:
    id, prices = words.take("order's id", declared.an_order), _prices(words.options(_PRICES))

    async def run(stage: Stage) -> None:
        client, order = await find(stage, id)
        await client.improve(Cross(order, []), **prices)
        stage.ledger.auctions.improve(id, **prices)

    return run


def _respond(words: Words, declared: Declared) -> Action:
    head, price = _head(words, declared), words.take("price", notation.price)
    options = words.options({**_marks(head, declared), "as-order": None})
    options["sale"] = short_sale(options)
    member = declared.sender(options.get("by"))
    declared.place(head.id, Placed(member, head.instrument))
    is_sweep = head.capacity == "maker" and "as-order" not in options

    async def run(stage: Stage) -> None:
        client = await stage.members.client(member)
        if head.id not in stage.ledger.statuses:
            stage.ledger.auctions.responses.add(head.id)
        # Number zero is whichever is running, and the client answers on the other side.
        side: Side = "sell" if head.side == "buy" else "buy"
        auction = Auction("pixl", stage.names.symbol(head.instrument), 0, side, head.quantity)
        terms: Any = _terms(stage, head, options)
        await client.respond(auction, head.quantity, price, sweep=is_sweep, **terms)

    return run


def _head(words: Words, declared: Declared) -> _Head:
    return _Head(
        words.take("order's id", str),
        words.take("capacity", CAPACITY),
        words.take("side", SIDE),
        words.take("quantity", notation.number),
        words.take("series or strategy", declared.an_instrument),
    )


def _marks(head: _Head, declared: Declared) -> Options:
    sender = declared.a_maker if head.capacity == "maker" else str
    return {"by": sender, "position": POSITION, "mnemonic": str, "account": str, **SHORT_MARKS}


def _pair(
    head: _Head,
    words: Words,
    declared: Declared,
    own: Options,
    contras: Callable[[str], list[_Contra]],
) -> tuple[str, dict[str, Any]]:
    """Reads the options of a cross, and places its orders. Returns their member too."""
    marks = {"contra-position": POSITION, "contra-mnemonic": str, "contra-badge": declared.a_maker}
    shorts = {f"contra-{mark}": None for mark in SHORT_MARKS}
    options = words.options({"contra": contras, **own, **_marks(head, declared), **marks, **shorts})
    options |= {f"{prefix}sale": short_sale(options, prefix) for prefix in ("", "contra-")}
    if "contra" not in options:
        raise ValueError("contra= is missing, such as contra=i:firm")
    member = declared.sender(options.get("by"))
    for party in (head, *options["contra"]):
        declared.place(party.id, Placed(member, head.instrument))
    return member, options


async def _initiator(stage: Stage, member: str, head: _Head, options: dict[str, Any]) -> Client:
    """Its client, once the ledger knows the terms. Either order may become the agency order."""
    prices = _prices(options)
    matching = Matching(prices["auto_match"], prices["not_worse_than"], "surrender" in options)
    for party in (head, *options["contra"]):
        if stage.ledger.statuses.get(party.id) != "open":
            stage.ledger.auctions.matching[party.id] = matching
    return await stage.members.client(member)


def _contra(word: str) -> _Contra:
    rest, _, last = word.rpartition(":")
    quantity = 0
    if rest.rpartition(":")[2].lower() in get_args(Capacity) and last[:1].isdigit():
        if not (quantity := notation.number(last)):
            raise ValueError("a contra order's quantity cannot be zero")
        rest, _, last = rest.rpartition(":")
    if not rest:
        raise ValueError(f"{shown(word)} is not a contra order such as i:firm")
    return _Contra(rest, CAPACITY(last), quantity)


def _only_contra(word: str) -> list[_Contra]:
    if "," in word and word.count(":") > 1:
        raise ValueError("only a qcc has several contra orders")
    return [_contra(word)]


def _prices(options: dict[str, Any]) -> dict[str, Any]:
    is_market = options.get("nwt") == MARKET
    return {
        "stop_price": options.get("stop"),
        "not_worse_than": None if is_market else options.get("nwt"),
        "auto_match": is_market or "auto-match" in options,
    }


def _terms(
    stage: Stage, party: _Head | _Contra, options: dict[str, Any], prefix: str = ""
) -> PartyTerms:
    names, mnemonic = stage.names, options.get(f"{prefix}mnemonic")
    return PartyTerms(
        id=names.ids[party.id],
        capacity=party.capacity,
        position=options.get(f"{prefix}position", "open"),
        mnemonic=names.mnemonics[mnemonic] if mnemonic else "",
        account=options.get(f"{prefix}account", ""),
        short_sale=options[f"{prefix}sale"],
    )


def _contras(stage: Stage, options: dict[str, Any]) -> list[PartyTerms]:
    """The badge is for the Market Makers among them. With none, the exchange refuses it."""
    contras, found = options["contra"], []
    has_maker = any(each.capacity == "maker" for each in contras)
    for contra in contras:
        terms = _terms(stage, contra, options, "contra-")
        terms["quantity"] = contra.quantity
        if "contra-badge" in options and (contra.capacity == "maker" or not has_maker):
            terms["badge"] = stage.names.members[options["contra-badge"]]
        found.append(terms)
    return found


STATEMENTS = (
    Statement(
        "pixl",
        f"{_HEAD} contra=ID:CAPACITY [stop=PRICE] [auto-match] [nwt=PRICE|market] [surrender]"
        f" [limit=PRICE] [iso] {_MARKS} {_CONTRA_MARKS}",
        _pixl,
    ),
    Statement(
        "solicit",
        f"{_HEAD} contra=ID:CAPACITY stop=PRICE [limit=PRICE] {_MARKS} {_CONTRA_MARKS}",
        _solicit,
    ),
    Statement("qcc", f"{_HEAD} PRICE contra=ID:CAPACITY[:QTY],... {_MARKS} {_CONTRA_MARKS}", _qcc),
    Statement("improve", "ID [stop=PRICE] [auto-match] [nwt=PRICE|market]", _improve),
    Statement("respond", f"{_HEAD} PRICE [as-order] {_MARKS}", _respond),
)
