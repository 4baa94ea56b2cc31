"""The scenario files, and their mirror images."""

import re
from decimal import Decimal
from pathlib import Path

FOLDER = Path(__file__).parents[1] / "scenarios"
SCENARIOS = {f"{path.parent.name}/{path.stem}": path for path in sorted(FOLDER.glob("*/*.scn"))}

# Under this price a class has one increment, so a price reflected in it stays on the grid.
_BREAK = Decimal("3.00")
_PRICE = re.compile(r"[0-9]+\.[0-9]+")
_OTHER_SIDE = {"buy": "sell", "sell": "buy"}


def mirror(text):
    """Buy for sell, and 3.00 less each price. None if a price is too high for that."""
    statements = [line.partition("#")[0].split() for line in text.splitlines()]
    priced = " ".join(" ".join(words) for words in statements if words[:1] != ["series"])
    if any(Decimal(price) >= _BREAK for price in _PRICE.findall(priced)):
        return None
    return "\n".join(" ".join(_mirror(words)) for words in statements)


def _mirror(words):
    if words[:1] == ["series"]:
        return words
    if words[:1] in (["quote"], ["away"]) or words[:2] == ["expect", "bbo"]:
        words = [*words[:-2], *("x".join(side.split("x")[::-1]) for side in words[:-3:-1])]
    words = [_OTHER_SIDE.get(word, word) for word in words]
    return [_PRICE.sub(lambda price: str(_BREAK - Decimal(price[0])), word) for word in words]
