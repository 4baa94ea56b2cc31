"""What staff do before the traders begin. All of it is safe to do again."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from zoneinfo import ZoneInfo

from phlox.lab.access import Access
from phlox.lab.chains import Chain
from phlox.lab.traders.makers import LEAD
from phlox.lab.traders.market import Market
from phlox.lab.traders.members import register_simulated
from phlox.lab.traders.sample import sample_chain
from phlox.runtime.clock import now_ms
from phlox.runtime.errors import BadInput
from phlox.runtime.settings import SHORTEST_TOKEN, is_token

_log = logging.getLogger(__name__)

USER = "you"
USER_BADGE = "YOU"
NEW_YORK = ZoneInfo("America/New_York")


def member_token(environment: Mapping[str, str]) -> str:
    """The token that the user has chosen, or else empty."""
    token = environment.get("PHLOX_MEMBER_TOKEN", "").strip()
    if token and not is_token(token):
        raise BadInput(
            f"PHLOX_MEMBER_TOKEN must be {SHORTEST_TOKEN} to 256 ASCII characters, without spaces"
        )
    return token


async def register_user(access: Access, token: str) -> None:
    async with access.staff() as staff:
        await staff.add_member(USER, token, badges=[USER_BADGE])


async def list_chain(access: Access, chain: Chain | None) -> Market:
    """Starts the chain's day, and lists and opens its classes. None is the built-in class."""
    today = datetime.fromtimestamp(now_ms() / 1_000, NEW_YORK).date()
    chain = chain or sample_chain(today)
    day = chain.trading_date or min(today, *(each.contract.expiry for each in chain.options))
    async with access.staff() as staff:
        if running := (await staff.reference()).trading_date:
            day = max(day, date.fromisoformat(str(running)))
        market = Market(_unexpired(chain, day, is_new_exchange=not running), day)
        await staff.start_day(day)
        await register_simulated(access, LEAD.member, [LEAD.badge])
        for root, increments in market.increments.items():
            await staff.set_class(root, increments=increments, lead_market_maker=LEAD.badge)
        await staff.list_series(option.symbol for option in market.options)
        for root in market.increments:
            await staff.open_as_it_stands(root)
    return market


def _unexpired(chain: Chain, day: date, *, is_new_exchange: bool) -> Chain:
    options = [option for option in chain.options if option.contract.expiry >= day]
    if not options:
        advice = (
            "Correct the date in the file"
            if is_new_exchange
            else "A trading date cannot go back: use a newer chain, or start with an empty"
            " exchange (`phlox cluster down --wipe`, which deletes its data)"
        )
        raise BadInput(
            f"every series of {chain.underlying} expired before the trading date, {day}. {advice}"
        )
    if expired := len(chain.options) - len(options):
        _log.warning(f"{expired:,} series expired before the trading date, {day}, and are left out")
    return replace(chain, options=options)
