"""What a Logon asks for."""

import re
from typing import NamedTuple, Self

from phlox.order_entry.fix.message import Fault, Invalid, Message

LONGEST_HEARTBEAT_SECONDS = 300
CANCEL_ON_DISCONNECT, DISCONNECT_TIMEOUT_MS, DISCONNECT_MNEMONIC = 9901, 9902, 9903

_SUFFIX = re.compile(r"(-[A-Za-z0-9_.-]{1,16})?")
_DROP_COPY = "-DROP"


def token_of(logon: Message) -> str:
    """FIX 4.2 has no Password, so there it comes in RawData."""
    return logon.get(554) or logon.get(96)


def is_named_for(member: str, comp_id: str) -> bool:
    return comp_id.startswith(member) and _SUFFIX.fullmatch(comp_id, len(member)) is not None


def is_drop_copy(member: str, comp_id: str) -> bool:
    return comp_id.startswith(_DROP_COPY, len(member))


class Terms(NamedTuple):
    heartbeat_seconds: int
    resets: bool
    cancels: bool
    # Zero is the shard's usual timeout, and no mnemonic is all the member's orders.
    timeout_ms: int
    mnemonic: str

    @classmethod
    def of(cls, logon: Message) -> Self:
        """Raises Invalid."""
        if logon.number(98) != 0:
            raise Invalid(Fault.WRONG_VALUE, 98, "EncryptMethod must be 0: TLS does the encrypting")
        terms = cls(
            logon.number(108),
            logon.flag(141),
            logon.flag(CANCEL_ON_DISCONNECT),
            logon.number(DISCONNECT_TIMEOUT_MS) if DISCONNECT_TIMEOUT_MS in logon else 0,
            logon.get(DISCONNECT_MNEMONIC),
        )
        if not 1 <= terms.heartbeat_seconds <= LONGEST_HEARTBEAT_SECONDS:
            text = f"HeartBtInt must be from 1 to {LONGEST_HEARTBEAT_SECONDS}"
            raise Invalid(Fault.WRONG_VALUE, 108, text)
        if terms.resets and logon.number(34) != 1:
            raise Invalid(Fault.WRONG_VALUE, 34, "with ResetSeqNumFlag, MsgSeqNum must be 1")
        if (terms.timeout_ms or terms.mnemonic) and not terms.cancels:
            text = f"tags {DISCONNECT_TIMEOUT_MS} and {DISCONNECT_MNEMONIC} need"
            raise Invalid(Fault.MISSING_TAG, CANCEL_ON_DISCONNECT, f"{text} 9901=Y")
        return terms
