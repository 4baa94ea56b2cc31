"""The scenario language. Each module is a family of statements, and lists them in STATEMENTS."""

from phlox.lab.files.faults import shown
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.statements import (
    auctions,
    away,
    classes,
    crosses,
    day,
    expectations,
    feeds,
    firms,
    floor,
    orders,
    outcry,
    quotes,
    strategies,
    tickets,
)
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, suggestion

_FAMILIES = (
    classes,
    firms,
    day,
    away,
    quotes,
    orders,
    crosses,
    strategies,
    expectations,
    feeds,
    auctions,
    tickets,
    floor,
    outcry,
)
STATEMENTS: dict[str, Statement] = {
    each.keyword: each for family in _FAMILIES for each in family.STATEMENTS
}


def parse(words: list[str], declared: Declared) -> Action:
    length = 2 if words[0].lower() == "expect" else 1
    keyword = " ".join(words[:length])
    statement = STATEMENTS.get(keyword.lower())
    if statement is None:
        raise ValueError(f"{shown(keyword)} is not a statement{suggestion(keyword, STATEMENTS)}")
    rest = Words(words[length:], statement.usage)
    action = statement.parse(rest, declared)
    rest.end()
    return action
