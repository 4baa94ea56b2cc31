"""Adding, changing and describing a member and its Market Makers."""

import secrets
from collections.abc import Mapping, MutableSequence, Sequence
from dataclasses import dataclass
from typing import Any, TextIO

from phlox.api.reference_pb2 import MarketMaker, Member
from phlox.client import Staff, hash_token
from phlox.client.words import CAPACITY, MAKER_KIND
from phlox.engine.reference.members import EVERY_CLASS
from phlox.engine.refusal import quoted
from phlox.runtime.environment import Given
from phlox.runtime.errors import BadInput
from phlox.runtime.tokens import SHORTEST_TOKEN, is_token

TOKEN_SOURCES = ("generate", "env", "stdin")
_LONGEST_LINE = 1_000


@dataclass(frozen=True)
class MemberChange:
    """What is None or empty stays as it is."""

    # It replaces the member's tokens, unless they are kept.
    token: str | None = None
    keeps_tokens: bool = False
    # "old" leaves only the newest token, and "all" leaves none.
    revokes_tokens: str | None = None
    capacities: Sequence[str] | None = None
    add_mnemonics: Sequence[str] = ()
    remove_mnemonics: Sequence[str] = ()
    # Market Makers that are assigned in every class.
    add_badges: Sequence[str] = ()
    remove_badges: Sequence[str] = ()
    clearing_firm: str | None = None
    wants_clearing_notices: bool | None = None
    suspended: bool | None = None
    floor_broker: bool | None = None

    def apply(self, member: Member) -> Member:
        _copy(self, member, "clearing_firm", "wants_clearing_notices", "suspended", "floor_broker")
        if self.revokes_tokens is not None:
            del member.token_hashes[: -1 if self.revokes_tokens == "old" else None]
        if self.token is not None:
            kept = member.token_hashes if self.keeps_tokens else ()
            newest = hash_token(self.token)
            member.token_hashes[:] = [*(each for each in kept if each != newest), newest]
        if self.capacities is not None:
            member.capacities[:] = sorted(set(map(CAPACITY.value, self.capacities)))
        _edit(member.mnemonics, self.add_mnemonics, self.remove_mnemonics, "the mnemonic")
        for badge in self.add_badges:
            maker_of(member, badge)
        for badge in self.remove_badges:
            found = [maker for maker in member.makers if maker.badge == badge]
            if not found:
                raise BadInput(f"{member.name} has no badge {quoted(badge)}")
            member.makers.remove(found[0])
        return member


@dataclass(frozen=True)
class BadgeChange:
    """What is None stays as it is."""

    kind: str | None = None
    group: str | None = None
    assignments: Sequence[str] | None = None
    assign: Sequence[str] = ()
    unassign: Sequence[str] = ()
    declines_directed_orders: bool | None = None
    cancels_locking_quotes: bool | None = None

    def apply(self, maker: MarketMaker) -> None:
        _copy(self, maker, "group", "declines_directed_orders", "cancels_locking_quotes")
        if self.kind is not None:
            maker.kind = MAKER_KIND.value(self.kind)
        if self.assignments is not None:
            maker.assignments[:] = list(dict.fromkeys(self.assignments))
        if EVERY_CLASS in maker.assignments and set(self.unassign) - {EVERY_CLASS}:
            raise BadInput(f"{maker.badge} is assigned in every class: name those that it keeps")
        _edit(maker.assignments, self.assign, self.unassign, "the assignment")


def obtain_token(source: str, environment: Mapping[str, str], stdin: TextIO) -> str:
    if source == "generate":
        return secrets.token_hex(24)
    if source == "env":
        place, text = "PHLOX_MEMBER_TOKEN", Given(environment).secret("MEMBER_TOKEN")
    else:
        place, text = "standard input", stdin.readline(_LONGEST_LINE)
    if not is_token(text.strip()):
        raise BadInput(
            f"{place} must hold a token of {SHORTEST_TOKEN} to 256 ASCII characters, without spaces"
        )
    return text.strip()


async def add_member(staff: Staff, name: str, change: MemberChange) -> Member:
    members = (await staff.reference()).members
    if any(member.name == name for member in members):
        raise BadInput(f"{name} is already a member: use `phlox admin change-member`")
    return await _put(staff, Member(name=name), change, members)


async def change_member(staff: Staff, name: str, change: MemberChange) -> Member:
    members = (await staff.reference()).members
    return await _put(staff, find_member(members, name), change, members)


async def set_badge(staff: Staff, name: str, badge: str, change: BadgeChange) -> Member:
    member = find_member((await staff.reference()).members, name)
    change.apply(maker_of(member, badge))
    await staff.set_member(member)
    return member


def find_member(members: Sequence[Member], name: str) -> Member:
    for member in members:
        if member.name == name:
            return member
    raise BadInput(f"there is no member {quoted(name)}")


def describe_member(member: Member) -> dict[str, Any]:
    return {
        "member": member.name,
        "suspended": member.suspended,
        "floor_broker": member.floor_broker,
        "tokens": len(member.token_hashes),
        "capacities": [CAPACITY.word(each) for each in member.capacities],
        "mnemonics": list(member.mnemonics),
        "clearing_firm": member.clearing_firm,
        "wants_clearing_notices": member.wants_clearing_notices,
        "badges": [
            {
                "badge": maker.badge,
                "kind": MAKER_KIND.word(maker.kind) or "sqt",
                "group": maker.group,
                "assignments": list(maker.assignments),
                "declines_directed_orders": maker.declines_directed_orders,
                "cancels_locking_quotes": maker.cancels_locking_quotes,
            }
            for maker in member.makers
        ],
    }


async def _put(
    staff: Staff, member: Member, change: MemberChange, members: Sequence[Member]
) -> Member:
    # The exchange takes any name, and the notices would then go to nobody.
    if change.clearing_firm and change.clearing_firm != member.name:
        find_member(members, change.clearing_firm)
    await staff.set_member(change.apply(member))
    return member


def maker_of(member: Member, badge: str) -> MarketMaker:
    """A new one is assigned in every class."""
    for maker in member.makers:
        if maker.badge == badge:
            return maker
    return member.makers.add(badge=badge, assignments=[EVERY_CLASS])


def _copy(change: object, message: object, *names: str) -> None:
    for name in names:
        if getattr(change, name) is not None:
            setattr(message, name, getattr(change, name))


def _edit(
    names: MutableSequence[str], adding: Sequence[str], removing: Sequence[str], what: str
) -> None:
    for name in removing:
        if name not in names:
            raise BadInput(f"{what} {quoted(name)} is not there to remove")
    names[:] = [name for name in dict.fromkeys([*names, *adding]) if name not in removing]
