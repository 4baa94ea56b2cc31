"""What staff do before the traders begin. All of it is safe to do again."""

import asyncio
import logging
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from phlox.api.reference_pb2 import ClassSettings
from phlox.api.terms_pb2 import REASON_NOT_OPEN
from phlox.client import Rejected, Staff
from phlox.lab.access import Access
from phlox.lab.admin.trading import date_of
from phlox.lab.chains import Chain
from phlox.lab.traders.makers import LEAD
from phlox.lab.traders.market import Market
from phlox.lab.traders.members import register_simulated
from phlox.lab.traders.sample import sample_chain
from phlox.order_entry.trading_days import new_york_now
from phlox.runtime.environment import Given
from phlox.runtime.errors import BadInput
from phlox.runtime.tasks import RETRY_SECONDS

_log = logging.getLogger(__name__)

USUAL_TOKEN = "phlox-demo-token"
USER = "you"
USER_BADGE = "YOU"
# Longer than the usual 100 ms, so that one can watch an auction, and answer it on a busy machine.
_AUCTION_MS = 500

# What to do about a chain that has expired.
_ON_FILES_DATE = "Correct the date in the file"
_ON_SCHEDULE = "The schedule keeps today's date: use a newer chain"
_ON_LATER_DATE = (
    "A trading date cannot go back: use a newer chain, or start with an empty exchange"
    " (`phlox cluster down --wipe`, which deletes its data)"
)


def member_token(environment: Mapping[str, str]) -> str:
    """The token that the user has chosen, or else empty."""
    return Given(environment).token("MEMBER_TOKEN")


async def register_user(access: Access, token: str) -> None:
    async with access.staff() as staff:
        await staff.add_member(USER, token, badges=[USER_BADGE], floor_broker=True)


async def list_chain(access: Access, chain: Chain | None, *, scheduled: bool = False) -> Market:
    """Starts the chain's day, lists its classes and begins their Opening Process.

    None is the built-in class. If the exchange is `scheduled`, the day and the opening are left to
    it. Staff's halts, closes and changes to a class stay.
    """
    today = new_york_now().date()
    chain = chain or sample_chain(today)
    day = chain.trading_date or min(today, *(each.contract.expiry for each in chain.options))
    async with access.staff() as staff:
        if running := await _trading_date(staff, waits=scheduled):
            day = running if scheduled else max(day, running)
        advice = _ON_SCHEDULE if scheduled else _ON_LATER_DATE if running else _ON_FILES_DATE
        market = Market(_unexpired(chain, day, advice), day)
        if day != running:
            await staff.start_day(day)
        await register_simulated(access, LEAD.member, [LEAD.badge])
        await _add_classes(staff, market)
        await staff.list_series(option.symbol for option in market.options)
        for root in () if scheduled else market.increments:
            await _open(staff, root)
    return market


async def _trading_date(staff: Staff, *, waits: bool) -> date | None:
    while not (running := (await staff.reference()).trading_date) and waits:  # noqa: ASYNC110
        await asyncio.sleep(RETRY_SECONDS)
    return date_of(running)


async def _add_classes(staff: Staff, market: Market) -> None:
    known = {
        each.option_class.symbol: each.option_class for each in (await staff.reference()).classes
    }
    for root, increments in market.increments.items():
        if root not in known:
            settings = ClassSettings(pixl_period_ms=_AUCTION_MS, cola_timer_ms=_AUCTION_MS)
            await staff.set_class(
                root, increments=increments, lead_market_maker=LEAD.badge, settings=settings
            )
        elif not known[root].lead_market_maker:
            known[root].lead_market_maker = LEAD.badge
            await staff.put_class(known[root])


async def _open(staff: Staff, root: str) -> None:
    try:
        await staff.open(root, leaves_halted=True)
    except Rejected as refusal:
        if refusal.reason != REASON_NOT_OPEN:
            raise
        _log.warning(f"{root} is closed for the day: `phlox admin next-day` starts another")


def _unexpired(chain: Chain, day: date, advice: str) -> Chain:
    options = [option for option in chain.options if option.contract.expiry >= day]
    if not options:
        raise BadInput(
            f"every series of {chain.underlying} expired before the trading date, {day}. {advice}"
        )
    if expired := len(chain.options) - len(options):
        _log.warning(f"{expired:,} series expired before the trading date, {day}, and are left out")
    return replace(chain, options=options)
