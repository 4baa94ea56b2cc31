"""Each trade has one buyer and one seller, and one print on each feed, all on the same terms.

One that staff report late has only the prints. A Complex Order is a party to each of its legs.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import Trade
from phlox.api.reports_pb2 import Filled, LegFill, Report
from phlox.lab.load.symbols import STOCK
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_PARTIES = ("buyer", "seller")
_PRINTS = ("TOPO print", "Depth print")
LATE = (terms.TRADE_CONDITION_LATE, terms.TRADE_CONDITION_OUT_OF_SEQUENCE)
OPENING = (terms.TRADE_CONDITION_OPENING, terms.TRADE_CONDITION_REOPENING)
_CROSSING = (
    terms.TRADE_CONDITION_PIXL,
    terms.TRADE_CONDITION_SOLICITATION,
    terms.TRADE_CONDITION_CUSTOMER_CROSS,
    terms.TRADE_CONDITION_QCC,
    terms.TRADE_CONDITION_FLOOR,
    terms.TRADE_CONDITION_FLOOR_QCC,
    terms.TRADE_CONDITION_TIED_HEDGE,
)
# How many of a trade's two parties may be Complex Orders, if any.
_COMPLEX = {
    terms.TRADE_CONDITION_COMPLEX: (2,),
    terms.TRADE_CONDITION_COMPLEX_AUCTION: (2,),
    terms.TRADE_CONDITION_COMPLEX_CROSS: (2,),
    terms.TRADE_CONDITION_COMPLEX_WITH_LEGS: (1, 2),
    terms.TRADE_CONDITION_FLOOR_COMPLEX: (2,),
}


class _Part(NamedTuple):
    role: str
    sequence: int
    # The series, price and size, and whether it is of an opening, or of an auction or a cross.
    terms: tuple[str, int, int, bool, bool]


def check_trades(
    run: Run, log: Log, reports: Sequence[tuple[str, Report]], verdict: Verdict
) -> None:
    trades: defaultdict[int, list[_Part]] = defaultdict(list)
    late: set[int] = set()
    conditions: dict[int, terms.TradeCondition.ValueType] = {}
    complex_parties: Counter[int] = Counter()

    def add(role: str, sequence: int, number: int, told: Filled | LegFill | Trade) -> None:
        if run.partition_of(told.symbol) is not None:
            sale = told.symbol, told.price, told.quantity, *_occasion(told)
            trades[number].append(_Part(role, sequence, sale))

    for _, report in reports:
        if report.HasField("filled") and not report.filled.venue:
            legs = [leg for leg in report.filled.legs if leg.symbol != STOCK]
            complex_parties.update(leg.trade for leg in legs)
            sales: Sequence[Filled | LegFill] = legs or [report.filled]
            for told in sales:
                role = "buyer" if told.side == terms.SIDE_BUY else "seller"
                add(role, report.sequence, told.trade, told)
    for body in log.bodies:
        for role, messages in (("TOPO print", body.topo), ("Depth print", body.depth)):
            for message in messages:
                if message.HasField("trade"):
                    add(role, message.sequence, message.trade.number, message.trade)
                    conditions[message.trade.number] = message.trade.condition
                    if message.trade.condition in LATE:
                        late.add(message.trade.number)

    whole_until = max((report.sequence for _, report in reports if report.answer), default=0)
    verdict.checked["trades"] += len(trades)
    for number, parts in trades.items():
        name = f"trade {number} of partition {log.partition}"
        roles = [part.role for part in parts]
        # A record may be cut within a trade, and the next not be written yet.
        # Other legs come between the parts of a complex one.
        last = max(part.sequence for part in parts)
        condition = conditions.get(number, terms.TRADE_CONDITION_UNSPECIFIED)
        is_complex = condition in _COMPLEX or number in complex_parties
        may_go_on = last == log.last or (is_complex and last > whole_until)
        count = complex_parties[number]
        if count not in _COMPLEX.get(condition, (0,)) and not may_go_on:
            verdict.violate("trades", f"{name} has the wrong condition for {count} Complex Orders")
        for role in _PARTIES + _PRINTS:
            if number in late and role in _PARTIES:
                if role in roles:
                    verdict.violate("trades", f"{name} is only reported, and has a {role}")
            elif roles.count(role) > 1:
                verdict.double("trades", f"{name} has more than one {role}")
            elif role not in roles and not may_go_on:
                verdict.lose("trades", f"{name} has no {role}")
        if any(part.terms != parts[0].terms for part in parts):
            verdict.violate("trades", f"{name} differs in its terms between its parts")


def _occasion(told: Filled | LegFill | Trade) -> tuple[bool, bool]:
    if isinstance(told, LegFill):
        return False, False
    if isinstance(told, Filled):
        is_crossing = told.liquidity in (terms.LIQUIDITY_AGENCY, terms.LIQUIDITY_CONTRA)
        return told.liquidity == terms.LIQUIDITY_OPENING, is_crossing
    return told.condition in OPENING, told.condition in _CROSSING
