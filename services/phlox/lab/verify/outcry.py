"""Cabinet and FLEX orders trade in their priority, and only when they may (Options 8, Sections 33
and 34). One that was accepted before the retained part of the run is passed over."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from phlox.api import outcry_pb2 as outcry
from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.reports_pb2 import Accepted, Filled, Report
from phlox.lab.verify.legs import sign_of
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

OUTCRY_KINDS = ("cabinet_order", "flex_request", "flex_response")
# $1 a contract. The load has no minis, and only equities.
_CABINET_PRICE = 100
_ENTITLEMENT_PERCENT = 40
_PHASES: dict[int, tuple[int, ...]] = {
    terms.RULE_FLEX_PRIORITY: (outcry.FLEX_PHASE_DECISION, outcry.FLEX_PHASE_LAST_DECISION),
    terms.RULE_FLEX_CROSS: (outcry.FLEX_PHASE_LAST_DECISION,),
    terms.RULE_FLEX_BALANCE: (outcry.FLEX_PHASE_BALANCE,),
}


def is_outcry_as_sent(told: Accepted, command: Command) -> bool:
    body = _body(command)
    said = body.terms
    price = said.price or (_CABINET_PRICE if command.HasField("cabinet_order") else 0)
    sent = body.id, body.symbol, said.side, said.quantity, price, said.capacity
    return (told.id, told.symbol, told.side, told.quantity, told.price, told.capacity) == sent


class OutcryTrades:
    def __init__(self, run: Run, verdict: Verdict) -> None:
        self._run = run
        self._verdict = verdict
        # By symbol, and then by member and id, in the order of arrival.
        self._open: defaultdict[str, dict[tuple[str, str], Accepted]] = defaultdict(dict)
        # By symbol.
        self._phases: dict[str, int] = {}
        self._requests: dict[str, tuple[str, outcry.FlexRequest]] = {}
        # The refs of the responses that came in a BBO Improvement Interval.
        self._improving: set[int] = set()

    def check(self, reports: Sequence[tuple[str, Report]]) -> None:
        for member, report in reports:
            kind = report.WhichOneof("kind")
            if kind == "accepted" and (sent := self._run.sent.get((member, report.request))):
                self._accept(member, report.accepted, sent[0])
            elif kind == "flex_notice":
                self._phases[report.flex_notice.symbol] = report.flex_notice.phase
            elif kind == "cancelled":
                self._open[report.cancelled.symbol].pop((member, report.cancelled.id), None)
            elif kind == "filled":
                fill = report.filled
                orders = self._open[fill.symbol]
                if (member, fill.id) in orders and fill.liquidity == terms.LIQUIDITY_ADDED:
                    self._judge(member, orders[member, fill.id], fill, report.sequence)
                if not fill.leaves:
                    orders.pop((member, fill.id), None)

    def _accept(self, member: str, told: Accepted, command: Command) -> None:
        if command.HasField("flex_request"):
            self._requests[told.symbol] = member, command.flex_request
        elif command.WhichOneof("kind") in OUTCRY_KINDS:
            self._open[told.symbol][member, told.id] = told
            if self._phases.get(told.symbol) == outcry.FLEX_PHASE_IMPROVEMENT:
                self._improving.add(told.ref)

    def _judge(self, member: str, order: Accepted, fill: Filled, sequence: int) -> None:
        rivals = [each for each in self._open[fill.symbol].values() if each.side == fill.side]
        is_cabinet, sign = fill.rule == terms.RULE_CABINET, sign_of(fill.side)
        self._verdict.checked["cabinet trades" if is_cabinet else "FLEX trades"] += 1
        wrong = ""
        if fill.price != order.price:
            wrong = "trades at another price than its own"
        elif is_cabinet:
            if any(r.ref < order.ref and sign * (r.price - order.price) >= 0 for r in rivals):
                wrong = "trades before an earlier cabinet order"
        elif any(sign * (each.price - order.price) > 0 for each in rivals):
            wrong = "trades behind the BBO"
        elif fill.symbol in self._requests:
            if self._phases.get(fill.symbol) not in _PHASES.get(fill.rule, ()):
                wrong = "trades in the wrong phase of its request for quotes"
            elif fill.rule == terms.RULE_FLEX_CROSS and not self._is_entitled(member, fill):
                wrong = "crosses more than it is entitled to"
        if wrong:
            self._verdict.violate("floor", f"{member}'s {fill.id!a} {wrong} (event {sequence})")

    def _is_entitled(self, member: str, fill: Filled) -> bool:
        requester, request = self._requests[fill.symbol]
        most = -(-request.terms.quantity * _ENTITLEMENT_PERCENT // 100)
        return (
            (requester, request.crosses) == (member, True)
            and request.terms.capacity in (terms.CAPACITY_CUSTOMER, terms.CAPACITY_FIRM)
            and fill.ref in self._improving
            and fill.quantity <= most
        )


def _body(command: Command) -> Any:
    return getattr(command, command.WhichOneof("kind") or "")
