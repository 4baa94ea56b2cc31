"""A member's orders and fills, from its reports, with why each fill was what it was."""

from itertools import count

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Accepted, Filled, Report
from phlox.client.orders import OpenOrders, Order
from phlox.client.words import RULE, SIDE
from phlox.lab.console.tables import Table, append
from phlox.lab.scenario.heard.fills import RESTING
from phlox.lab.scenario.why import explain, explain_complex
from phlox.lab.scenario.why.shares import explain_share

MOST_ORDERS = 1_000
MOST_FILLS = 200


class Blotter:
    def __init__(self) -> None:
        self.orders: Table = {}
        self.fills: Table = {}
        self._open = OpenOrders()
        self._numbers = count(1)

    def take(self, report: Report) -> None:
        kind = report.WhichOneof("kind")
        if kind == "accepted":
            self._add(report.accepted)
        elif kind == "filled":
            self._add_fill(report.filled)
        order = self._open.by_id.get(getattr(getattr(report, kind or "answer"), "id", ""))
        self._open.take(report)
        if order is not None:
            self._show(order)

    def _add(self, accepted: Accepted) -> None:
        # An id may be used again on another day.
        self._forget(accepted.id)
        self._open.track(accepted.id, accepted.symbol, accepted.quantity)
        self.orders[accepted.id] = {
            "symbol": accepted.symbol,
            "side": SIDE.word(accepted.side),
            "quantity": accepted.quantity,
            "price": None if accepted.market else accepted.price,
            "number": next(self._numbers),
        }
        if len(self.orders) > MOST_ORDERS:
            done = (id for id in self.orders if id not in self._open.by_id)
            self._forget(next(done, next(iter(self.orders))))

    def _forget(self, id: str) -> None:
        self.orders.pop(id, None)
        self._open.by_id.pop(id, None)

    def _show(self, order: Order) -> None:
        self.orders[order.id] = self.orders[order.id] | {
            "status": order.status,
            "filled": order.filled,
            "leaves": order.leaves,
            "text": order.text or order.reason,
        }

    def _add_fill(self, fill: Filled) -> None:
        number = next(self._numbers)
        row = {
            "order": fill.id,
            "symbol": fill.symbol,
            "side": SIDE.word(fill.side),
            "quantity": fill.quantity,
            "price": fill.price,
            "rule": RULE.word(fill.rule),
            "why": _why(fill),
            "number": number,
        }
        append(self.fills, number, row, MOST_FILLS)


def _why(fill: Filled) -> str:
    """A member is not told who the other party was."""
    match fill.rule:
        case terms.RULE_ROUTED:
            return f"It traded on the away market {fill.venue}. {explain.ROUTED}"
        case terms.RULE_CROSS:
            return "The two sides that one member brought traded whole with each other."
        case terms.RULE_LEG_MARKETS:
            return explain_complex.leg_markets(fill)
        case terms.RULE_LEGGING_ORDER if fill.legs:
            return explain_complex.LEGGING_ORDER_TRADED
        case terms.RULE_LEGGING_ORDER:
            return explain_complex.MET_LEGGING_ORDER
    is_opening = fill.liquidity == terms.LIQUIDITY_OPENING
    party = "the other party"
    if is_opening or fill.liquidity in RESTING:
        party = "your order" if fill.id else "your quote"
    section = ""
    if fill.legs and is_opening:
        section = explain_complex.SINGLE_PRICE_SECTION
    elif fill.legs and fill.liquidity in (terms.LIQUIDITY_ADDED, terms.LIQUIDITY_REMOVED):
        section = explain_complex.section(fill, "")
    elif fill.legs:
        # A fill does not say which kind of auction it came from.
        section = "in a complex auction"
    return explain_share(fill, party, section, subject=party.capitalize())
