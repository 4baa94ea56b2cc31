"""How an order ended, as one small integer, since every id of the day must be remembered.

It holds the status, a detail (the contracts filled, or for a rejection its reason), and the
fingerprint of the command. An outcome of zero is a tombstone: a cancel came before its order.
"""

from typing import Any, Final
from zlib import crc32

from mypy_extensions import i64

TOMBSTONE: Final = 0
_STATUS_BITS: Final = 4
_DETAIL_BITS: Final = 24
_FINGERPRINT_MASK: Final = 0xFFFF_FFFF


def no_outcomes() -> dict[str, int]:
    """A dict that has only ever had str keys keeps no hashes, and so must visit each key that it
    passes. With a day's ids, those are long out of the processor's cache."""
    outcomes: dict[Any, int] = {None: 0}
    del outcomes[None]
    return outcomes


def outcome(status: int, detail: int, fingerprint: int) -> int:
    return (fingerprint << _DETAIL_BITS | detail) << _STATUS_BITS | status


def status_of(outcome: int) -> int:
    return outcome & (1 << _STATUS_BITS) - 1


def detail_of(outcome: int) -> int:
    return outcome >> _STATUS_BITS & (1 << _DETAIL_BITS) - 1


def fingerprint_of(outcome: int) -> int:
    return outcome >> _STATUS_BITS + _DETAIL_BITS


def mix(fingerprint: i64, value: int) -> int:
    return (fingerprint * 16_777_619 + (value & _FINGERPRINT_MASK)) & _FINGERPRINT_MASK


def mix_text(fingerprint: int, text: str) -> int:
    return mix(fingerprint, crc32(text.encode()) if text else 0)
