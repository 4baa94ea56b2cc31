"""The scenario files, and their mirror images."""

import re
from decimal import Decimal
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "scenarios"
SCENARIOS = {f"{path.parent.name}/{path.stem}": path for path in sorted(FOLDER.glob("*/*.scn"))}

# Under this price a class has one increment, so a price reflected in it stays on the grid.
_BREAK = Decimal("3.00")
_PRICE = re.compile(r"[0-9]+\.[0-9]++(?![smh%])")
_OTHER_SIDE = {"buy": "sell", "sell": "buy", "bid": "offer", "offer": "bid"}
_SIDE = re.compile(rf"^({'|'.join(_OTHER_SIDE)})(?==|$)")
# Their numbers are strikes, stock prices and distances.
_UNPRICED = ("series", "stock", "class", "amend")
_SIDED = ("order", "sweep", "pixl", "solicit", "qcc", "ticket", "cabinet")
_OPT_OUT = re.compile(r"^# No mirror: \S", re.MULTILINE)


def mirror(text):
    """Buy for sell, and 3.00 less each price. None if it opts out, or a price is too high."""
    statements = [line.partition("#")[0].split() for line in text.splitlines()]
    priced = " ".join(" ".join(words) for words in statements if _is_priced(words))
    if _OPT_OUT.search(text) or any(Decimal(price) >= _BREAK for price in _PRICE.findall(priced)):
        return None
    return "\n".join(" ".join(_mirror(words)) for words in statements)


def owes_both_sides(text):
    return bool(_OPT_OUT.search(text)) and "# No mirror: only " not in text


def sides(text):
    """Those on which its orders are. Every quote has two."""
    statements = [line.partition("#")[0].split() for line in text.splitlines()]
    ordered = {words[3] for words in statements if words and words[0] in _SIDED}
    return ordered or ({"buy", "sell"} if ["quote"] in [w[:1] for w in statements] else set())


def _is_priced(words):
    return words and words[0] not in _UNPRICED


def _mirror(words):
    if not _is_priced(words):
        return words
    if words[0] in ("quote", "away") or words[:2] in (["expect", "bbo"], ["expect", "snapshot"]):
        words = [*words[:-2], *_swapped(words[-2:])]
    elif words[0] == "crowd":
        words = [*words[:2], *_swapped(words[2:4]), *words[4:]]
    words = [_SIDE.sub(lambda side: _OTHER_SIDE[side[0]], word) for word in words]
    return [_PRICE.sub(lambda price: _reflect(Decimal(price[0])), word) for word in words]


def _swapped(market):
    return ["x".join(side.split("x")[::-1]) for side in reversed(market)]


def _reflect(price):
    """Zero stands for no price, on either side."""
    return str(price and _BREAK - price)
