"""Cabinet orders, and FLEX options."""

from typing import Any, NamedTuple

from phlox.api.outcry_pb2 import FlexPhase
from phlox.client.terms import Side
from phlox.client.words import FLEX_PHASE
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared, Placed
from phlox.lab.scenario.heard.ledger import Ledger
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.classes import series_terms
from phlox.lab.scenario.statements.comparing import compare
from phlox.lab.scenario.statements.orders import CAPACITY, POSITION, SIDE, find
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Options, Words, one_of

_HEAD = "ID CAPACITY buy|sell QTY SERIES"
_MARKS = "[by=MEMBER] [badge=MAKER] [position=open|close] [account=NAME]"
_PHASE = one_of("a phase", *filter(None, map(FLEX_PHASE.word, FlexPhase.values())))


class _Spoken(NamedTuple):
    id: str
    side: Side
    quantity: int
    series: str
    price: int
    member: str
    options: dict[str, Any]

    def head(self, stage: Stage) -> tuple[Side, str, int]:
        return self.side, stage.names.symbol(self.series), self.quantity

    def terms(self, stage: Stage) -> Any:
        as_given = "capacity", "position", "account"
        terms = {key: each for key, each in self.options.items() if key in as_given}
        if "badge" in self.options:
            terms["badge"] = stage.names.members[self.options["badge"]]
        return terms | {"id": stage.names.ids[self.id]}


def _spoken(words: Words, declared: Declared, own: Options, has_price: bool = False) -> _Spoken:
    id, capacity = words.take("order's id", str), words.take("capacity", CAPACITY)
    side, quantity = words.take("side", SIDE), words.take("quantity", notation.number)
    series = words.take("series", declared.a_series)
    price = words.take("price", notation.price) if has_price else 0
    marks = {"by": declared.a_member, "badge": declared.a_maker, "position": POSITION}
    options = words.options({**marks, "account": str, **own}) | {"capacity": capacity}
    member = declared.a_broker(options.get("by"))
    declared.place(id, Placed(member, series))
    return _Spoken(id, side, quantity, series, options.get("price", price), member, options)


def _cabinet(words: Words, declared: Declared) -> Action:
    spoken = _spoken(words, declared, {"price": notation.price})

    async def run(stage: Stage) -> None:
        client = await stage.members.client(spoken.member)
        await client.cabinet(*spoken.head(stage), spoken.price, **spoken.terms(stage))

    return run


def _flex(words: Words, declared: Declared) -> Action:
    name, series = series_terms(words, declared)
    declared.series[name] = series
    declared.flex_styles[name] = "2" if words.skip("european") else "1"

    async def run(stage: Stage) -> None:
        """Nothing is listed."""

    return run


def _request(words: Words, declared: Declared) -> Action:
    spoken = _spoken(words, declared, {"crosses": None})

    async def run(stage: Stage) -> None:
        client, crosses = await stage.members.client(spoken.member), "crosses" in spoken.options
        await client.request_flex(*spoken.head(stage), crosses=crosses, **spoken.terms(stage))

    return run


def _quote(words: Words, declared: Declared) -> Action:
    spoken = _spoken(words, declared, {}, has_price=True)

    async def run(stage: Stage) -> None:
        client = await stage.members.client(spoken.member)
        await client.quote_flex(*spoken.head(stage), spoken.price, **spoken.terms(stage))

    return run


def _accept(words: Words, declared: Declared) -> Action:
    id, price = words.take("request's id", declared.an_order), words.take("price", notation.price)

    async def run(stage: Stage) -> None:
        client, order = await find(stage, id)
        await client.accept_flex(order, price)

    return run


def _reject(words: Words, declared: Declared) -> Action:
    id = words.take("request's id", declared.an_order)

    async def run(stage: Stage) -> None:
        client, order = await find(stage, id)
        await client.reject_flex(order)

    return run


def _expect(words: Words, declared: Declared) -> Action:
    series, phase = words.take("series", declared.a_series), words.take("phase", _PHASE)
    has_market = phase not in ("response", "ended")
    if has_market:
        bid, ask = words.take("bid", notation.bid), words.take("offer", notation.offer)
        phase += f" {notation.write_market(bid, ask)}"

    def actual(ledger: Ledger) -> str:
        told, market = ledger.flex.last.get(series, ("none", ""))
        return f"{told} {market}".strip() if has_market else told

    return compare(phase, actual)


STATEMENTS = (
    Statement("cabinet", f"{_HEAD} [price=PRICE] {_MARKS}", _cabinet),
    Statement("flex", "NAME CLASS YYYY-MM-DD call|put STRIKE [european]", _flex),
    Statement("flex-request", f"{_HEAD} [crosses] {_MARKS}", _request),
    Statement("flex-quote", f"{_HEAD} PRICE {_MARKS}", _quote),
    Statement("flex-accept", "ID PRICE", _accept),
    Statement("flex-reject", "ID", _reject),
    Statement("expect flex", "SERIES response|ended, or SERIES PHASE 10x1.00 1.10x10", _expect),
)
