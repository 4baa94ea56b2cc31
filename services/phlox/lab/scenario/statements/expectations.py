"""`expect`, of what members were told."""

from collections import Counter
from collections.abc import Callable, Mapping

from phlox.api import terms_pb2 as terms
from phlox.client.words import REASON, RULE
from phlox.engine.prices import dollars
from phlox.lab.files.faults import shown
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.events import NO_CAUSE, Cause, Event, check
from phlox.lab.scenario.heard.ledger import Ledger
from phlox.lab.scenario.notation import write_lots
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.comparing import compare, lots, unless_none, write_list
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, one_of

_STATUS = one_of("a status", "open", "filled", "cancelled", "canceled", "rejected", "dead")
_RULE = one_of("a rule", *filter(None, map(RULE.word, terms.Rule.values())))
_NOTICE = one_of("a notice", "multi-trigger", "kill-switch", "reentry")
_REASON = one_of("a reason", "none", *filter(None, map(REASON.word, terms.Reason.values())))


def _fills(words: Words, declared: Declared) -> Action:
    party, expected = words.take("order or maker", declared.a_party), lots(words)
    return compare(expected, lambda ledger: write_lots(ledger.fills.by_price[party]))


def _rules(words: Words, declared: Declared) -> Action:
    party, expected = words.take("order or maker", declared.a_party), Counter[str]()
    for word in unless_none(words.rest("list of rules")):
        rule, _, quantity = word.partition("=")
        if not quantity:
            raise ValueError(f"{shown(word)} is not a rule and quantity such as odd-lot=1")
        expected[_RULE(rule)] += notation.number(quantity)
    return compare(_write_rules(expected), lambda ledger: _write_rules(ledger.fills.by_rule[party]))


def _status(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", declared.an_order)
    status = words.take("status", _STATUS).replace("canceled", "cancelled")
    also = ("cancelled", "rejected") if status == "dead" else ()
    return compare(status, lambda ledger: ledger.statuses.get(id, "none"), also)


def _reason(words: Words, declared: Declared) -> Action:
    party = words.take("order or maker", declared.a_party)
    return _compare_cause(words, lambda ledger: ledger.causes.get(party, NO_CAUSE))


def _refused(words: Words, declared: Declared) -> Action:
    return _compare_cause(words, lambda ledger: ledger.refusal)


def _elected(words: Words, declared: Declared) -> Action:
    id = words.take("order's id", declared.an_order)
    expected = words.take("word yes or no", one_of("an answer", "yes", "no"))
    return compare(expected, lambda ledger: "yes" if id in ledger.elected else "no")


def _routes(words: Words, declared: Declared) -> Action:
    id, expected = words.take("order's id", declared.an_order), []
    for word in unless_none(words.rest("list of routes")):
        venue, _, sent = word.rpartition("=")
        if not venue:
            raise ValueError(f"{shown(word)} is not a route such as VENUE=5@1.05")
        size, price = notation.lot(sent)
        expected.append(f"{venue}={size}@{dollars(price)}")
    return compare(write_list(expected), lambda ledger: write_list(ledger.routes[id]))


def _notices(words: Words, declared: Declared) -> Action:
    firm, expected = words.take("member", declared.a_member), []
    for word in unless_none(words.rest("list of notices")):
        kind, _, member = word.partition("=")
        if not member:
            raise ValueError(f"{shown(word)} is not a notice such as kill-switch=MEMBER")
        expected.append(f"{_NOTICE(kind)}={declared.a_member(member)}")
    return compare(write_list(expected), lambda ledger: write_list(ledger.notices[firm]))


def _reentries(words: Words, declared: Declared) -> Action:
    maker = words.take("maker", declared.a_maker)
    expected = sorted(map(declared.a_class, unless_none(words.rest("list of classes"))))
    return compare(write_list(expected), lambda ledger: write_list(sorted(ledger.reentries[maker])))


def _removed(words: Words, declared: Declared) -> Action:
    maker, name = words.take("maker", declared.a_maker), words.take("class", declared.a_class)
    expected = words.take("reason", _REASON)

    async def run(stage: Stage) -> Event:
        removals = await stage.risk.removals(stage.names.members[maker])
        reasons = {each.underlying: REASON.word(each.reason) for each in removals}
        # A Multi-Trigger is in every underlying, and names none.
        return check(expected, reasons.get("") or reasons.get(stage.names.underlying(name), "none"))

    return run


def _compare_cause(words: Words, find: Callable[[Ledger], Cause]) -> Action:
    reason, wanted = words.take("reason", _REASON), " ".join(words.each(str))

    def actual(ledger: Ledger) -> str:
        cause = find(ledger)
        has_words = wanted.lower() in cause.detail.lower()
        return _write_cause(cause.reason, wanted if has_words else cause.detail)

    return compare(_write_cause(reason, wanted), actual)


def _write_cause(reason: str, text: str) -> str:
    return f'{reason} saying "{text}"' if text else reason


def _write_rules(quantities: Mapping[str, int]) -> str:
    given = [f"{rule}={quantity}" for rule, quantity in sorted(quantities.items()) if quantity]
    return " ".join(given) or "none"


STATEMENTS = (
    Statement("expect fills", "ID|MAKER 6@1.10 4@1.11|none", _fills),
    Statement("expect rules", "ID|MAKER market-maker=6 odd-lot=1|none", _rules),
    Statement("expect status", "ID open|filled|cancelled|rejected|dead", _status),
    Statement("expect reason", "ID|MAKER REASON|none [WORDS]", _reason),
    Statement("expect refused", "REASON|none [WORDS]", _refused),
    Statement("expect elected", "ID yes|no", _elected),
    Statement("expect routes", "ID VENUE=5@1.05 VENUE=2@1.06|none", _routes),
    Statement("expect notices", "MEMBER kill-switch=MEMBER reentry=MEMBER|none", _notices),
    Statement("expect reentries", "MAKER CLASS CLASS|none", _reentries),
    Statement("expect removed", "MAKER CLASS REASON|none", _removed),
)
