"""The load's own classes, members and badges. Setting them up again does no harm."""

import string
from dataclasses import dataclass
from datetime import UTC, date, datetime
from zlib import crc32

from phlox.api.reference_pb2 import ClassSettings
from phlox.lab.access import Access
from phlox.lab.load.plan import Plan
from phlox.lab.traders.members import register_simulated
from phlox.runtime.clock import now_ms

# An exchange that does not answer in this time is taken to be absent.
FIRST_ANSWER_SECONDS = 8
# Short, or most exposed orders would trade here before they could be routed.
_ROUTE_TIMER_MS = 50
_DIGITS = string.digits + string.ascii_uppercase
_CONTRACTS = ("C00050000", "P00050000", "C00055000")


@dataclass(frozen=True)
class Listed:
    root: str
    partition: int
    symbols: list[str]


@dataclass(frozen=True)
class Market:
    classes: list[Listed]
    members: list[str]
    tokens: list[str]
    # Of the first members, one each.
    badges: list[str]


async def set_up(access: Access, plan: Plan) -> Market:
    async with access.staff(timeout=FIRST_ANSWER_SECONDS) as staff:
        reference = await staff.reference()
    tag = plan.tag or "load"
    members = [f"{tag}-{number + 1}" for number in range(plan.members)]
    badges = [f"{name}.mm" for name in members[: plan.members // 2]]
    async with access.staff() as staff:
        if reference.trading_date:
            today = date.fromisoformat(str(reference.trading_date))
        else:
            today = datetime.fromtimestamp(now_ms() // 1_000, UTC).date()
            await staff.start_day(today, seed=plan.seed % 2**62)
        tokens = [
            await register_simulated(access, name, badges[index : index + 1])
            for index, name in enumerate(members)
        ]
        expiry = date(min(today.year + 1, 2099), 12, 31).strftime("%y%m%d")
        classes = []
        for index in range(max(plan.classes, reference.partitions)):
            root = f"L{_base36(crc32(tag.encode()), 3)}{_base36(index, 2)}"
            partition = await staff.set_class(
                root,
                lead_market_maker=badges[index % len(badges)],
                settings=ClassSettings(route_timer_ms=_ROUTE_TIMER_MS),
                partition=index % reference.partitions,
            )
            classes.append(Listed(root, partition, [root + expiry + each for each in _CONTRACTS]))
            await staff.list_series(classes[-1].symbols)
            await staff.open_as_it_stands(root)
    return Market(classes, members, tokens, badges)


def _base36(number: int, width: int) -> str:
    return "".join(_DIGITS[number // 36**place % 36] for place in reversed(range(width)))
