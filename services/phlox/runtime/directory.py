"""Who is calling, and what is listed where, as the shards' notices have told it."""

from copy import copy
from dataclasses import dataclass, field
from typing import NamedTuple

from grpc import StatusCode

from phlox.api.log_pb2 import MemberSet, Notice
from phlox.api.reference_pb2 import OptionClass
from phlox.engine.exchange import STAFF
from phlox.engine.symbols import root_of
from phlox.runtime.errors import Unavailable
from phlox.runtime.limits import Rate
from phlox.runtime.log.follower import Follower
from phlox.runtime.rpc.guard import Context, Failure, bearer_token
from phlox.runtime.settings import Settings
from phlox.runtime.tokens import hash_token

# Calls with unknown tokens that may wait for the log. A known token never waits.
MOST_STRANGERS = 200


class Caller(NamedTuple):
    # A member's name, or "@staff".
    name: str
    token_hash: str

    @property
    def is_staff(self) -> bool:
        return self.name == STAFF

    def require_staff(self) -> None:
        if not self.is_staff:
            raise Failure(StatusCode.PERMISSION_DENIED, "only staff may ask this")


@dataclass
class Listed:
    terms: OptionClass
    partition: int
    symbols: dict[str, None] = field(default_factory=dict)


class Directory:
    def __init__(self, follower: Follower, settings: Settings) -> None:
        self._follower = follower
        self._staff_hashes = settings.staff_hashes()
        self._calls = Rate("calls", settings.member_calls)
        self._protective_calls = Rate("protective calls", settings.member_calls)
        self._holders: dict[str, str] = {}
        self._strangers = 0
        self.members: dict[str, MemberSet] = {}
        self.classes: dict[str, Listed] = {}
        self.underlyings: dict[str, int] = {}
        self.trading_dates = dict.fromkeys(follower.partitions, 0)
        follower.on_notice.append(self._take)

    @property
    def trading_date(self) -> int:
        return max(self.trading_dates.values())

    async def authenticate(self, context: Context, *, protective: bool = False) -> Caller:
        """Also counts the call. Protective ones are counted apart, so a flood cannot stop them."""
        return await self.identify(bearer_token(context), protective=protective)

    async def identify(self, token: str, *, protective: bool = False) -> Caller:
        token_hash = hash_token(token)
        if token_hash in self._staff_hashes:
            return Caller(STAFF, token_hash)
        if token_hash not in self._holders:
            await self._look_for_newcomers()
        caller = Caller(self._holders.get(token_hash, ""), token_hash)
        self.check(caller)
        (self._protective_calls if protective else self._calls).charge(caller.name)
        return caller

    def check(self, caller: Caller) -> None:
        """A stream does this as it goes, so it ends when staff withdraw its token."""
        if not caller.is_staff and self._holders.get(caller.token_hash) != caller.name:
            raise Failure(StatusCode.UNAUTHENTICATED, "no member has this token")

    async def _look_for_newcomers(self) -> None:
        """A new member that is turned away tries again, and by then this replica knows it."""
        if self._strangers >= MOST_STRANGERS:
            raise Unavailable("too many calls with unknown tokens are waiting: try again")
        self._strangers += 1
        try:
            await self._follower.sync()
        finally:
            self._strangers -= 1

    def _take(self, partition: int, notice: Notice) -> None:
        match notice.WhichOneof("kind"):
            case "series":
                symbol = notice.series.symbol
                symbols = self.classes[root_of(symbol)].symbols
                if notice.series.delisted:
                    symbols.pop(symbol, None)
                else:
                    symbols[symbol] = None
            case "class_set":
                terms = copy(notice.class_set.option_class)
                self.classes.setdefault(terms.symbol, Listed(terms, partition)).terms = terms
                self.underlyings[terms.underlying] = partition
            case "member_set":
                self._set_member(notice.member_set)
            case "day_started":
                self.trading_dates[partition] = notice.day_started.trading_date

    def _set_member(self, new: MemberSet) -> None:
        name = new.member.name
        old = self.members.get(name, MemberSet())
        if new.version > old.version:
            for token_hash in old.member.token_hashes:
                if self._holders.get(token_hash) == name:
                    del self._holders[token_hash]
            self._holders.update(dict.fromkeys(new.member.token_hashes, name))
            self.members[name] = copy(new)
