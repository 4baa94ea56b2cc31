"""The load's own classes, members and badges. Setting them up again does no harm."""

import string
from dataclasses import dataclass
from datetime import UTC, date, datetime
from typing import Any
from zlib import crc32

from phlox.api.order_entry_pb2 import GetReferenceResponse
from phlox.api.reference_pb2 import Band, ClassSettings, MarketMaker, Member, OptionClass
from phlox.client import Client, Staff, hash_token
from phlox.lab.access import Access
from phlox.lab.load.plan import Plan
from phlox.runtime.clock import now_ms

# An exchange that does not answer in this time is taken to be absent.
FIRST_ANSWER_SECONDS = 8
AUCTION_MS = 100
# The timer of a COOP or a COLA.
CALL_MS = 80
# Each phase of a request for FLEX quotes.
FLEX_MS = 60
# Timers are short and ranges narrow, so that a few orders meet them and no class waits for long.
_SETTINGS = ClassSettings(
    route_timer_ms=50,
    market_order_spread=5_000,
    quote_width=10_000,
    trade_range=[Band(amount=1_500)],
    trade_range_posting_ms=40,
    trade_range_iterations=2,
    exhaust_timer_ms=40,
    exhaust_range=[Band(amount=500)],
    exhaust_posting_ms=40,
    opening_quorum_ms=150,
    imbalance_timer_ms=30,
    valid_width=[Band(amount=3_000)],
    quality_width=[Band(amount=1_500)],
    opening_range=[Band(amount=1_000)],
    pixl_period_ms=AUCTION_MS,
    solicitation_period_ms=AUCTION_MS,
    coop_timer_ms=CALL_MS,
    cola_timer_ms=CALL_MS,
    legging_interval_ms=40,
    flex_response_ms=FLEX_MS,
    flex_improvement_ms=FLEX_MS,
    flex_prompt_ms=FLEX_MS,
)
_DIGITS = string.digits + string.ascii_uppercase
_CONTRACTS = ("C00050000", "P00050000", "C00055000")
_QUIET_CONTRACT = "P00055000"


@dataclass(frozen=True)
class Listed:
    root: str
    partition: int
    symbols: list[str]
    # One more series, which has only auctions, crosses and the orders that meet them.
    quiet: str


@dataclass(frozen=True)
class Market:
    classes: list[Listed]
    # The last clears for all the others.
    members: list[str]
    tokens: list[str]
    # Of the first members, one each.
    badges: list[str]
    group: str
    # Of the classes, which are the only ones in which its Market Makers are assigned.
    roots: list[str]

    @property
    def grouped(self) -> list[str]:
        return self.badges[:2]

    def member(self, index: int, **choices: Any) -> Member:
        """`choices` are its Market Maker's."""
        member = Member(name=self.members[index], token_hashes=[hash_token(self.tokens[index])])
        member.floor_broker = True
        if member.name == self.members[-1]:
            member.wants_clearing_notices = True
        else:
            member.clearing_firm = self.members[-1]
        for badge in self.badges[index : index + 1]:
            group = self.group if badge in self.grouped else ""
            member.makers.append(
                MarketMaker(badge=badge, assignments=self.roots, group=group, **choices)
            )
        return member


def option_class(root: str, lead_market_maker: str, **terms: Any) -> OptionClass:
    return OptionClass(
        symbol=root, lead_market_maker=lead_market_maker, settings=_SETTINGS, **terms
    )


async def set_up(access: Access, plan: Plan) -> Market:
    """It also ends whatever a killed run left halted, confined or locked out."""
    async with access.staff(timeout=FIRST_ANSWER_SECONDS) as staff:
        reference = await staff.reference()
    tag = plan.tag or "load"
    members = [f"{tag}-{number + 1}" for number in range(plan.members)]
    badges = [f"{name}.mm" for name in members[: plan.members // 2]]
    count = max(plan.classes, reference.partitions)
    roots = [tagged_root("L", tag, index) for index in range(count)]
    tokens = [access.token_for(name) for name in members]
    market = Market([], members, tokens, badges, f"{tag}.group", roots)
    async with access.staff() as staff:
        if reference.trading_date:
            today = date.fromisoformat(str(reference.trading_date))
        else:
            today = datetime.fromtimestamp(now_ms() // 1_000, UTC).date()
            await staff.start_day(today, seed=plan.seed % 2**62)
        for index in range(len(members)):
            await staff.set_member(market.member(index, cancels_locking_quotes=index % 2 == 1))
        await _let_in(access, staff, market, reference)
        expiry = date(min(today.year + 1, 2099), 12, 31).strftime("%y%m%d")
        known = {each.option_class.symbol for each in reference.classes}
        for index, root in enumerate(roots):
            terms = option_class(root, badges[index % len(badges)])
            partition = await staff.put_class(terms, index % reference.partitions)
            symbols = [root + expiry + each for each in _CONTRACTS]
            listed = Listed(root, partition, symbols, root + expiry + _QUIET_CONTRACT)
            market.classes.append(listed)
            if root in known:
                await staff.set_closing_only(root, False)
            await staff.list_series([*symbols, listed.quiet])
            await staff.open_as_it_stands(root)
    return market


async def _let_in(
    access: Access, staff: Staff, market: Market, reference: GetReferenceResponse
) -> None:
    known = {member.name for member in reference.members}
    for index, name in enumerate(market.members):
        if name not in known:
            continue
        await staff.release_kill_switch(name)
        for badge in market.badges[index : index + 1]:
            async with access.client(market.tokens[index]) as client:
                # A badge cannot re-enter while its Group is removed.
                if not index:
                    await _end_multi_trigger(client, staff, group=market.group)
                await _end_multi_trigger(client, staff, badge=badge)


async def _end_multi_trigger(client: Client, staff: Staff, **target: str) -> None:
    await client.set_multi_trigger(0, 0, **target)
    await staff.reenter(**target)


def tagged_root(letter: str, tag: str, index: int) -> str:
    """A class's symbol, which runs under another tag are unlikely to have."""
    return f"{letter}{base36(crc32(tag.encode()), 3)}{base36(index, 2)}"


def base36(number: int, width: int) -> str:
    return "".join(_DIGITS[number // 36**place % 36] for place in reversed(range(width)))
