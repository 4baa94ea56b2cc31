"""Legging Orders on PHLX Orders agree with its CBOOK, and with the fills (Options 3, Section
14(f)(iii)(C)).

It reads the subscriber's record, whose snapshot has the orders that are older than the run.
"""

from collections.abc import Sequence

from phlox.api import terms_pb2 as terms
from phlox.api.feeds_pb2 import BookOrder, ComplexOrder
from phlox.api.reports_pb2 import Filled, Report
from phlox.lab.load.entries import Kind
from phlox.lab.load.symbols import legs_of
from phlox.lab.verify.events import merged
from phlox.lab.verify.legs import sign_of
from phlox.lab.verify.log import Log
from phlox.lab.verify.run import Run
from phlox.lab.verify.tops import Stream
from phlox.lab.verify.verdict import Verdict


def check_legging(
    run: Run, log: Log, reports: Sequence[tuple[str, Report]], verdict: Verdict
) -> None:
    stream = Stream(run.feeds[Kind.ORDERS], log.partition)
    cbook: dict[int, ComplexOrder] = {}
    leggings: dict[int, BookOrder] = {}
    has_changed = False
    seen = [each for each in reports if stream.first < each[1].sequence <= stream.last]
    for event in merged(stream.until(stream.last), seen):
        told = event.told
        if event.kind == "complex_order" or (event.kind == "order" and told.legging):
            book = cbook if event.kind == "complex_order" else leggings
            book[told.ref], has_changed = told, True
            if not told.size:
                del book[told.ref]
            verdict.checked["Legging Orders"] += book is leggings and told.size > 0
        elif event.report is not None:
            # No report comes between the messages of one command, so the feed is whole here.
            faults = _unfounded(cbook, leggings) if has_changed else []
            has_changed = False
            is_hit = event.report.filled.rule == terms.RULE_LEGGING_ORDER and told.legs
            if is_hit and run.partition_of(told.symbol) is not None:
                verdict.checked["fills of Legging Orders"] += 1
                if not any(_accounts_for(each, told) for each in leggings.values()):
                    faults.append(f"{told.id!a} fills by a Legging Order that was not shown")
            for fault in faults:
                verdict.violate("legging", f"{fault} (event {event.sequence})")


def _unfounded(cbook: dict[int, ComplexOrder], leggings: dict[int, BookOrder]) -> list[str]:
    faults, sides = [], set()
    for ref, legging in leggings.items():
        name = f"the Legging Order {ref} in {legging.symbol}"
        if not any(_may_make(order, legging) for order in cbook.values()):
            faults.append(f"{name} stands for no order on the CBOOK")
        if (legging.symbol, legging.side) in sides:
            faults.append(f"{name} is the second on its side")
        sides.add((legging.symbol, legging.side))
    return faults


def _may_make(order: ComplexOrder, legging: BookOrder) -> bool:
    if order.all_or_none or order.market or order.size < legging.size:
        return False
    legs = legs_of(order.symbol)
    is_one_to_one = [abs(ratio) for ratio in legs.values()] == [1, 1]
    return is_one_to_one and legs.get(legging.symbol) == sign_of(order.side) * sign_of(legging.side)


def _accounts_for(legging: BookOrder, told: Filled) -> bool:
    """It trades in cents, and is shown at the increment behind."""
    return any(
        (leg.symbol, leg.side) == (legging.symbol, legging.side)
        and told.quantity <= legging.size
        and sign_of(leg.side) * (leg.price - legging.price) >= 0
        for leg in told.legs
    )
