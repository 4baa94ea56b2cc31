"""`expect`. Each writes what it expects and what happened in one form, and compares the two."""

from collections import Counter
from collections.abc import Callable, Mapping

from phlox.api import terms_pb2 as terms
from phlox.client.words import REASON, RULE
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.events import Event, check
from phlox.lab.scenario.ledger import Ledger
from phlox.lab.scenario.notation import Lot, write_lots, write_market
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, one_of

_STATUS = one_of("a status", "open", "filled", "cancelled", "canceled", "rejected", "dead")
_RULE = one_of("a rule", *filter(None, map(RULE.word, terms.Rule.values())))
_REASON = one_of("a reason", "none", *filter(None, map(REASON.word, terms.Reason.values())))


def _fills(words: Words, declared: Declared) -> Action:
    party, expected = words.take("order or maker", declared.a_party), _lots(words)
    return _compare(expected, lambda ledger: write_lots(ledger.by_price[party]))


def _rules(words: Words, declared: Declared) -> Action:
    party, expected = words.take("order or maker", declared.a_party), Counter[str]()
    for word in _unless_none(words.rest("list of rules")):
        rule, _, quantity = word.partition("=")
        if not quantity:
            raise ValueError(f"{notation.shown(word)} is not a rule and quantity such as odd-lot=1")
        expected[_RULE(rule)] += notation.number(quantity)
    return _compare(_write_rules(expected), lambda ledger: _write_rules(ledger.by_rule[party]))


def _status(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", declared.an_order)
    status = words.take("status", _STATUS).replace("canceled", "cancelled")
    also = ("cancelled", "rejected") if status == "dead" else ()
    return _compare(status, lambda ledger: ledger.statuses.get(id, "none"), also)


def _reason(words: Words, declared: Declared) -> Action:
    party, reason = words.take("order or maker", declared.a_party), words.take("reason", _REASON)
    return _compare(reason, lambda ledger: ledger.reasons.get(party, "none"))


def _bbo(words: Words, declared: Declared) -> Action:
    series = words.take("series", declared.a_series)
    expected = write_market(words.take("bid", notation.bid), words.take("offer", notation.offer))
    empty = Lot(), Lot()
    return _compare(expected, lambda ledger: write_market(*ledger.markets.get(series, empty)))


def _exposure(words: Words, declared: Declared) -> Action:
    id, expected = words.take("order's id", declared.an_order), _lots(words)

    def actual(ledger: Ledger) -> str:
        size, price = ledger.exposures.get(id, Lot())
        return write_lots({price: size})

    return _compare(expected, actual)


def _removed(words: Words, declared: Declared) -> Action:
    maker, name = words.take("maker", declared.a_maker), words.take("class", declared.a_class)
    expected = words.take("reason", _REASON)

    async def run(stage: Stage) -> Event:
        removals = await stage.risk.removals(stage.names.members[maker])
        reasons = {each.underlying: REASON.word(each.reason) for each in removals}
        return check(expected, reasons.get(stage.names.classes[name], "none"))

    return run


def _compare(expected: str, actual: Callable[[Ledger], str], also: tuple[str, ...] = ()) -> Action:
    async def run(stage: Stage) -> Event:
        return check(expected, actual(stage.ledger), also)

    return run


def _lots(words: Words) -> str:
    sizes = Counter[int]()
    for size, price in map(notation.lot, _unless_none(words.rest("quantity and price"))):
        sizes[price] += size
    return write_lots(sizes)


def _unless_none(words: list[str]) -> list[str]:
    return [] if [word.lower() for word in words] == ["none"] else words


def _write_rules(quantities: Mapping[str, int]) -> str:
    given = [f"{rule}={quantity}" for rule, quantity in sorted(quantities.items()) if quantity]
    return " ".join(given) or "none"


STATEMENTS = (
    Statement("expect fills", "ID|MAKER 6@1.10 4@1.11|none", _fills),
    Statement("expect rules", "ID|MAKER market-maker=6 odd-lot=1|none", _rules),
    Statement("expect status", "ID open|filled|cancelled|rejected|dead", _status),
    Statement("expect reason", "ID|MAKER REASON|none", _reason),
    Statement("expect bbo", "SERIES 10x1.00 1.10x10", _bbo),
    Statement("expect exposure", "ID 5@1.05|none", _exposure),
    Statement("expect removed", "MAKER CLASS REASON|none", _removed),
)
