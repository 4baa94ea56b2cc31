"""Members, and their Market Makers (Options 1, Section 1(b); Options 2).

Partition 0 is the registrar: it checks a change and gives it a version. The others take the
highest version that they see, so all end the same in whatever order changes reach them.
"""

from __future__ import annotations

import re
from hashlib import sha256
from typing import TYPE_CHECKING, Final

from phlox.engine.book.outcomes import no_outcomes
from phlox.engine.messages import Capacity, MakerKind, MarketMaker, Member, MemberSet, Reason, Scope
from phlox.engine.refusal import Refusal, check_choice, check_count, check_name, quoted
from phlox.engine.symbols import is_root

if TYPE_CHECKING:
    from phlox.engine.book.order import Order
    from phlox.engine.book.outcry import OutcryOrder
    from phlox.engine.book.quote import Quoter

EVERY_CLASS: Final = "*"
MOST_MEMBERS: Final = 100_000
MOST_PER_MEMBER: Final = 500
MOST_ASSIGNMENTS: Final = 20_000
_HIGHEST_VERSION: Final = 2**64 - 1
_TOKEN_HASH: Final = re.compile(r"[0-9a-f]{64}")


class Account:
    """A member as one partition knows it, with its orders of the day."""

    def __init__(self, member: Member) -> None:
        self.name = member.name
        self.member = member
        self.version = 0
        self.makers: dict[str, Maker] = {}
        self.open: dict[str, Order] = {}
        # Its open cabinet and FLEX orders.
        self.outcry: dict[str, OutcryOrder] = {}
        # How each finished id ended. See book/outcomes.py.
        self.outcomes = no_outcomes()
        self.kill_switches: list[Scope] = []

    def check_active(self) -> None:
        if self.member.suspended:
            raise Refusal(Reason.NOT_PERMITTED, f"the member {self.name} is suspended")

    def maker(self, badge: str) -> Maker:
        """The member's Market Maker with this badge, or with none given its only one."""
        maker = self.makers.get(badge)
        if maker is not None:
            return maker
        if not badge and len(self.makers) == 1:
            return next(iter(self.makers.values()))
        if badge:
            problem = f"has no Market Maker with the badge {quoted(badge)}"
        else:
            problem = "must name one of its badges" if self.makers else "has no Market Maker"
        raise Refusal(Reason.NOT_PERMITTED, f"the member {self.name} {problem}")


class Maker:
    """One badge. It outlives its removal from the member, as orders and classes may name it."""

    def __init__(self, account: Account, terms: MarketMaker) -> None:
        self.account = account
        self.badge = terms.badge
        self.terms = terms
        self.assignments = set(terms.assignments)
        # Its place in the day's order for odd lots.
        self.turn = 0
        self.quoters: dict[str, Quoter] = {}

    @property
    def retired(self) -> bool:
        return self.badge not in self.account.makers

    def is_assigned(self, class_symbol: str) -> bool:
        """It may quote there electronically, as a Floor Market Maker never may."""
        return self.terms.kind != MakerKind.FLOOR and self.is_appointed(class_symbol)

    def is_appointed(self, class_symbol: str) -> bool:
        return not self.retired and (
            EVERY_CLASS in self.assignments or class_symbol in self.assignments
        )


class Members:
    def __init__(self) -> None:
        self.accounts: dict[str, Account] = {}
        self.makers: dict[str, Maker] = {}
        self.seed = 0
        self._token_holders: dict[str, Account] = {}

    def find_account(self, name: str) -> Account:
        account = self.accounts.get(name)
        if account is None:
            raise Refusal(Reason.MALFORMED, f"no member is named {quoted(name)}")
        return account

    def find_maker(self, badge: str) -> Maker:
        maker = self.makers.get(badge)
        if maker is None or maker.retired:
            raise Refusal(Reason.MALFORMED, f"no Market Maker has the badge {quoted(badge)}")
        return maker

    def next_version(self, member: Member) -> int:
        """The registrar's step. No two members may share a token."""
        for token_hash in member.token_hashes:
            holder = self._token_holders.get(token_hash)
            if holder is not None and holder.name != member.name:
                raise Refusal(Reason.DUPLICATE_ID, f"that token belongs to {holder.name}")
        account = self.accounts.get(member.name)
        if account is None:
            check_count("members", len(self.accounts) + 1, MOST_MEMBERS)
            return 1
        check_count("versions of a member", account.version + 1, _HIGHEST_VERSION)
        return account.version + 1

    def check(self, member: Member) -> None:
        _check_form(member)
        for terms in member.makers:
            maker = self.makers.get(terms.badge)
            if maker is not None and maker.account.name != member.name:
                raise Refusal(
                    Reason.DUPLICATE_ID, f"the badge {maker.badge} belongs to {maker.account.name}"
                )

    def set_member(self, member: Member, version: int) -> Account:
        account = self.accounts.get(member.name)
        if account is None:
            account = self.accounts[member.name] = Account(member)
        for token_hash in account.member.token_hashes:
            self._token_holders.pop(token_hash, None)
        for token_hash in member.token_hashes:
            self._token_holders[token_hash] = account
        account.member = member
        account.version = version
        account.makers = {terms.badge: self.set_maker(account, terms) for terms in member.makers}
        return account

    def set_maker(self, account: Account, terms: MarketMaker) -> Maker:
        maker = self.makers.get(terms.badge)
        if maker is None:
            maker = self.makers[terms.badge] = Maker(account, terms)
            maker.turn = _turn(self.seed, maker.badge)
        maker.terms = terms
        maker.assignments = set(terms.assignments)
        return maker

    def draw_turns(self, seed: int) -> None:
        """Section 10(a)(1)(F): the order of Market Makers is drawn anew each trading day."""
        self.seed = seed
        for maker in self.makers.values():
            maker.turn = _turn(seed, maker.badge)

    def notices(self) -> list[MemberSet]:
        return [MemberSet(account.member, account.version) for account in self.accounts.values()]


def _turn(seed: int, badge: str) -> int:
    return int.from_bytes(sha256(f"{seed} {badge}".encode()).digest()[:7], "big") + 1


def _check_form(member: Member) -> None:
    check_name("the member's name", member.name)
    check_count("tokens", len(member.token_hashes), MOST_PER_MEMBER)
    check_count("mnemonics", len(member.mnemonics), MOST_PER_MEMBER)
    check_count("badges", len(member.makers), MOST_PER_MEMBER)
    check_count("capacities", len(member.capacities), Capacity.LAST)
    check_count("assignments", sum(len(m.assignments) for m in member.makers), MOST_ASSIGNMENTS)
    if not all(_TOKEN_HASH.fullmatch(token_hash) for token_hash in member.token_hashes):
        raise Refusal(Reason.MALFORMED, "a token hash is a SHA-256 as 64 lower-case hex digits")
    if member.clearing_firm:
        check_name("the clearing firm", member.clearing_firm)
    for mnemonic in member.mnemonics:
        check_name("the mnemonic", mnemonic)
    for capacity in member.capacities:
        check_choice("capacity", capacity, Capacity.CUSTOMER, Capacity.LAST)
    for terms in member.makers:
        check_name("the badge", terms.badge)
        if terms.group:
            check_name("the Group", terms.group)
        check_choice("kind of Market Maker", terms.kind, 0, MakerKind.LAST)
        for class_symbol in terms.assignments:
            if class_symbol != EVERY_CLASS and not is_root(class_symbol):
                raise Refusal(
                    Reason.MALFORMED, f'the assignment {quoted(class_symbol)} is not a class or "*"'
                )
    if len({terms.badge for terms in member.makers}) < len(member.makers):
        raise Refusal(Reason.DUPLICATE_ID, "the member lists a badge twice")
