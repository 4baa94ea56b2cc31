"""The legs of a complex fill are in ratio, and add up to its price (Options 3, Section 14)."""

from collections import Counter
from collections.abc import Sequence

from phlox.api import terms_pb2 as terms
from phlox.api.reports_pb2 import Filled, Report
from phlox.lab.load.symbols import SHARES_A_CONTRACT, STOCK, is_strategy, legs_of
from phlox.lab.verify.run import Run
from phlox.lab.verify.verdict import Verdict

_CENT = 100


def check_legs(run: Run, reports: Sequence[tuple[str, Report]], verdict: Verdict) -> None:
    for member, report in reports:
        told = report.filled
        if is_strategy(told.symbol) and run.partition_of(told.symbol) is not None:
            verdict.checked["complex fills"] += 1
            if wrong := _fault(told):
                verdict.violate("legs", f"{member}'s {told.id!a} {wrong} (event {report.sequence})")


def sign_of(side: int) -> int:
    return 1 if side == terms.SIDE_BUY else -1


def flipped(side: int, flip: int) -> terms.Side.ValueType:
    return terms.SIDE_BUY if sign_of(side) == flip else terms.SIDE_SELL


def _fault(told: Filled) -> str:
    units, ratios = sign_of(told.side) * told.quantity, legs_of(told.symbol)
    bought: Counter[str] = Counter()
    cost = 0
    for leg in told.legs:
        if leg.price <= 0 or leg.price % _CENT:
            return f"has a leg at {leg.price}, which is no price in cents"
        if sign_of(leg.side) * units * ratios.get(leg.symbol, 0) <= 0:
            return f"has a leg in {leg.symbol} on a side that its strategy has not"
        quantity = sign_of(leg.side) * leg.quantity
        bought[leg.symbol] += quantity
        cost += quantity * leg.price * (1 if leg.symbol == STOCK else SHARES_A_CONTRACT)
    if any(bought[name] != units * ratio for name, ratio in ratios.items()):
        return f"has legs that are out of ratio for {told.quantity} units"
    if cost != units * told.price * SHARES_A_CONTRACT:
        return f"has legs that do not add up to {told.price}"
    return ""
