"""A scenario with each strategy written as its opposite, which must change no outcome.

Prices in a mirror would break the protections of spreads, so this stands in for it.
"""

import re
from decimal import Decimal

_OTHER = {"buy": "sell", "sell": "buy"}
_PLACING = ("order", "sweep", "respond", "pixl", "solicit", "qcc", "ticket")
_NET = re.compile(r"(?:(?<=@)|(?<=^stop=)|(?<=^nwt=)|(?<=^limit=)|(?<=^price=))-?[0-9.]+$")


def has_strategy(text):
    return bool(re.search(r"^\s*strategy ", text, re.MULTILINE))


def opposite(text):
    strategies, orders = set(), set()
    statements = [line.partition("#")[0].split() for line in text.splitlines()]
    _name_tickets(statements)
    return "\n".join(" ".join(_turn(words, strategies, orders)) for words in statements)


def _name_tickets(statements):
    """The crowd's prices are in the terms of the next cross, so each line is given its ticket."""
    ticket = None
    for words in reversed(statements):
        if words[:1] == ["cross"]:
            ticket = words[2]
        elif words[:1] == ["crowd"]:
            words.insert(1, ticket)


def _turn(words, strategies, orders):
    """Notes the strategies, and the orders in them, as it meets them."""
    match words:
        case ["strategy", name, *legs]:
            strategies.add(name)
            turned = [leg.replace("-", "+", 1) if leg[0] == "-" else f"-{leg[1:]}" for leg in legs]
            return ["strategy", name, *turned]
        case [verb, id, who, side, size, name, *rest] if verb in _PLACING and name in strategies:
            contras = [word.removeprefix("contra=") for word in rest if word.startswith("contra=")]
            orders |= {id, *(each.partition(":")[0] for each in contras)}
            return [verb, id, who, _OTHER[side], size, name, *map(_negate, rest)]
        case ["crowd", ticket, name, bid, offer, *rest]:
            if ticket in orders and not any(word.startswith("leg=") for word in rest):
                orders.add(name)
                bid, offer = _other_side(offer, 0), _other_side(bid, 1)
            return ["crowd", name, bid, offer, *rest]
        case ["cross", id, ticket, price, *rest] if ticket in orders:
            return ["cross", id, ticket, _negate(price), *rest]
        case ["replace", id, new_id, size, *rest] if id in orders:
            orders.add(new_id)
            return ["replace", id, new_id, size, *map(_negate, rest)]
        case ["improve", id, *rest] | ["expect", "fills", id, *rest] if id in orders:
            return [*words[: len(words) - len(rest)], *map(_negate, rest)]
        case ["expect", "feed", feed, id, *rest] if id in orders:
            return ["expect", "feed", feed, id, *map(_negate, rest)]
        case ["expect", "auction", where, name, kind, side, size, *rest] if name in strategies:
            head = ["expect", "auction", where, name, kind, _OTHER.get(side, side), size]
            return [*head, *map(_negate, rest)]
        case ["expect", "bbo", name, bid, offer] if name in strategies:
            return ["expect", "bbo", name, _other_side(offer, 0), _other_side(bid, 1)]
        case ["expect", "reason", _, _, *_]:
            # The exchange's words may hold a price or a side.
            return words[:4]
        case ["expect", "refused", _, *_]:
            return words[:3]
    return words


def _negate(word):
    if re.fullmatch(r"-?[0-9.]+", word):
        return str(-Decimal(word))
    return _NET.sub(lambda price: str(-Decimal(price[0])), word)


def _other_side(side, price_at):
    if side == "-":
        return side
    parts = side.split("x")
    parts[price_at] = _negate(parts[price_at])
    return "x".join(reversed(parts))
