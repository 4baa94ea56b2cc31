"""Each `expect` writes what it expects and what happened in one form, and compares the two."""

from collections import Counter
from collections.abc import Callable, Iterable

from phlox.lab.scenario import notation
from phlox.lab.scenario.events import Event, check
from phlox.lab.scenario.heard.ledger import Ledger
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action
from phlox.lab.scenario.words import Words


def compare(expected: str, actual: Callable[[Ledger], str], also: tuple[str, ...] = ()) -> Action:
    async def run(stage: Stage) -> Event:
        return check(expected, actual(stage.ledger), also)

    return run


def lots(words: Words) -> str:
    sizes = Counter[int]()
    for size, price in map(notation.lot, unless_none(words.rest("quantity and price"))):
        sizes[price] += size
    return notation.write_lots(sizes)


def unless_none(words: list[str]) -> list[str]:
    return [] if [word.lower() for word in words] == ["none"] else words


def write_list(words: Iterable[str]) -> str:
    return " ".join(words) or "none"
