"""What order entry decides about a command: whether it may enter the log, and in which partition.

Every rule of trading is the shard's. This only checks what the shard could never be asked.
"""

from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple, cast
from zlib import crc32

from phlox.api import terms_pb2 as terms
from phlox.api.commands_pb2 import Command
from phlox.api.order_entry_pb2 import SessionRequest
from phlox.api.reports_pb2 import Rejected, Report
from phlox.engine.refusal import LONGEST_ID, Refusal, quoted
from phlox.engine.rules import check_known
from phlox.engine.symbols import is_strategy, root_of
from phlox.order_entry.metrics import REJECTIONS
from phlox.runtime.clock import now_us
from phlox.runtime.directory import Caller, Directory

LARGEST_MEMBER_COMMAND_BYTES = 32_000
LARGEST_STAFF_COMMAND_BYTES = 400_000


def is_unlisted(outcome: object) -> bool:
    """This replica knows no such class, which may only mean that it is behind."""
    return isinstance(outcome, Refusal) and outcome.reason == terms.REASON_UNKNOWN_SERIES


class _Kind(NamedTuple):
    staff: bool
    # What names its partition. None, for a command that goes to several.
    class_of: Callable[[Any], str | None] | None = None
    underlying_of: Callable[[Any], str] | None = None
    dated: bool = False
    sequenced: bool = False
    # A repeat is known by its id or its sequence, and otherwise by its request and its content.
    has_id: bool = False


def _of_symbol(body: Any) -> str:
    root = root_of(body.symbol)
    if not root and is_strategy(body.symbol):
        raise Refusal(terms.REASON_STRATEGY, f"{quoted(body.symbol)} does not begin with two legs")
    return root or str(body.symbol)


def _of_symbols(body: Any) -> str:
    if not body.symbols:
        raise Refusal(terms.REASON_MALFORMED, "no series is named")
    return root_of(body.symbols[0]) or str(body.symbols[0])


def _class_or_all(body: Any) -> str | None:
    return str(body.class_symbol) or None


def _underlying(body: Any) -> str:
    return str(body.underlying)


_ORDER = _Kind(False, _of_symbol, dated=True, has_id=True)
_KINDS = {
    "new_order": _ORDER,
    "cancel_order": _ORDER,
    "replace_order": _ORDER,
    "sweep": _ORDER,
    "cross": _ORDER,
    "improve_cross": _Kind(False, _of_symbol, dated=True),
    "respond": _ORDER,
    "floor_ticket": _ORDER,
    "send_to_book": _ORDER,
    "floor_cross": _ORDER,
    "take_snapshot": _ORDER,
    "cancel_floor_trade": _Kind(False, _of_symbol, dated=True),
    "cabinet_order": _ORDER,
    "flex_request": _ORDER,
    "flex_response": _ORDER,
    "flex_decision": _Kind(False, _of_symbol, dated=True),
    "query_order": _Kind(False, _of_symbol),
    "quote_block": _Kind(False, _of_symbols, dated=True, sequenced=True, has_id=True),
    "purge_quotes": _Kind(False, underlying_of=_underlying, sequenced=True),
    "reenter": _Kind(False, underlying_of=_underlying, sequenced=True),
    "set_thresholds": _Kind(False, underlying_of=_underlying),
    "set_multi_trigger": _Kind(False),
    "kill_switch": _Kind(False),
    "renew_lease": _Kind(False),
    "end_lease": _Kind(False),
    "set_member": _Kind(True),
    "set_class": _Kind(True),
    "list_series": _Kind(True, _of_symbols),
    "delist_series": _Kind(True, _of_symbols),
    "start_day": _Kind(True),
    "open_as_it_stands": _Kind(True, _class_or_all),
    "open_class": _Kind(True, _class_or_all, dated=True),
    "halt": _Kind(True, _class_or_all, dated=True),
    "close": _Kind(True, _class_or_all, dated=True),
    "plan_close": _Kind(True, dated=True),
    "underlying_quote": _Kind(True, underlying_of=_underlying),
    "set_closing_only": _Kind(True, lambda body: str(body.class_symbol)),
    "report_trade": _Kind(True, _of_symbol),
    "staff_reenter": _Kind(True),
    "release_kill_switch": _Kind(True),
    "adopt_rules": _Kind(True),
    "review_floor_trade": _Kind(True, _of_symbol, dated=True),
}


class Admission:
    def __init__(self, directory: Directory, random: Random) -> None:
        self._directory = directory
        self._random = random
        self._last_sequence = 0

    def new_request(self) -> int:
        return self._random.randrange(1, 2**62)

    def admit(self, caller: Caller, command: Command, is_sound: bool = False) -> int | None:
        """Fills in what the sender left out. Returns the partition, or None if it is for several.

        Raises Refusal. `is_sound` says that the command's batch has passed `is_sound_batch`.
        """
        if not command.request:
            command.request = self.new_request()
        if not is_sound:
            _check_form(caller, command)
        name = command.WhichOneof("kind")
        if name is None:
            raise Refusal(terms.REASON_MALFORMED, "the command is empty")
        if name == "sync":
            return None
        kind = _KINDS.get(name)
        if kind is None or kind.staff != caller.is_staff:
            who = "staff" if caller.is_staff else "a member"
            raise Refusal(terms.REASON_NOT_PERMITTED, f"{who} may not send {name}")
        body = getattr(command, name)
        if name == "adopt_rules":
            # Once in the log, a version that no release knows would stop every shard for good.
            check_known(body.version)
        if not kind.has_id:
            command.checksum = crc32(name.encode() + body.SerializeToString(deterministic=True))
        partition = self._partition(kind, body)
        if kind.dated and not body.trading_date:
            dates = self._directory.trading_dates
            body.trading_date = max(dates.values()) if partition is None else dates[partition]
        if kind.sequenced and not body.sequence:
            body.sequence = self._last_sequence = max(self._last_sequence + 1, now_us())
        return partition

    def admit_to_stream(
        self, caller: Caller, command: Command, is_sound: bool = False
    ) -> int | Refusal:
        """A stream takes only commands that are for one partition."""
        try:
            partition = self.admit(caller, command, is_sound)
        except Refusal as refusal:
            return refusal
        if partition is None:
            return Refusal(terms.REASON_NOT_PERMITTED, "only Submit takes this command")
        return partition

    def _partition(self, kind: _Kind, body: Any) -> int | None:
        if kind.underlying_of is not None:
            underlying = kind.underlying_of(body)
            if underlying not in self._directory.underlyings:
                raise Refusal(terms.REASON_UNKNOWN_SERIES, f"no class is on {quoted(underlying)}")
            return self._directory.underlyings[underlying]
        symbol = None if kind.class_of is None else kind.class_of(body)
        if symbol is None:
            return None
        listed = self._directory.classes.get(symbol)
        if listed is None:
            raise Refusal(terms.REASON_UNKNOWN_SERIES, f"the class {quoted(symbol)} is not listed")
        return listed.partition


def is_sound_batch(request: SessionRequest, encoded: bytes) -> bool:
    """True if no command is too large or has an unknown field. It is cheaper than asking each."""
    known = SessionRequest.FromString(encoded)
    known.DiscardUnknownFields()
    return known.ByteSize() == len(encoded) and (
        len(encoded) <= LARGEST_MEMBER_COMMAND_BYTES
        or max(map(Command.ByteSize, request.commands), default=0) <= LARGEST_MEMBER_COMMAND_BYTES
    )


def _check_form(caller: Caller, command: Command) -> None:
    size = command.ByteSize()
    most = LARGEST_STAFF_COMMAND_BYTES if caller.is_staff else LARGEST_MEMBER_COMMAND_BYTES
    if size > most:
        raise Refusal(
            terms.REASON_LIMIT, f"the command has {size:,} bytes, and the limit is {most:,}"
        )
    # Passing over a term, or leaving it in the log for a later version to act on, would be wrong.
    command.DiscardUnknownFields()
    if command.ByteSize() != size:
        raise Refusal(terms.REASON_MALFORMED, "the command has a field that this exchange lacks")


def _new_id(command: Command) -> str:
    orders = command.new_order, command.sweep, command.respond, command.cross.agency
    floor = command.floor_ticket, command.floor_cross, command.take_snapshot
    outcry = command.cabinet_order, command.flex_request, command.flex_response
    replacement = command.replace_order.new_id or command.send_to_book.new_id
    return next((each.id for each in (*orders, *floor, *outcry) if each.id), replacement)


def rejection(command: Command, refusal: Refusal) -> Report:
    """The answer to a command that never reached the log."""
    REJECTIONS[refusal.reason].inc()
    rejected = Rejected(
        reason=cast(terms.Reason.ValueType, refusal.reason),
        text=refusal.text,
        id=_new_id(command)[:LONGEST_ID],
        original_id=(command.cancel_order.id or command.replace_order.id)[:LONGEST_ID],
    )
    return Report(request=command.request, answer=True, rejected=rejected)
