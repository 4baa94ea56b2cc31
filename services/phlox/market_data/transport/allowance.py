"""A rate for each address, where the addresses are the sender's to choose and so have no end."""

import asyncio

MOST_ADDRESSES = 10_000


class Allowance:
    def __init__(self, a_second: float, at_once: int) -> None:
        self._each_seconds = 1 / a_second
        self._credit_seconds = (at_once - 1) / a_second
        # When each will have paid for what it has spent, the longest quiet first.
        self._paid_at: dict[str, float] = {}

    def allows(self, address: str) -> bool:
        now = asyncio.get_running_loop().time()
        return self._paid_at.get(address, now) <= now + self._credit_seconds

    def spend(self, address: str) -> None:
        now = asyncio.get_running_loop().time()
        self._paid_at[address] = max(self._paid_at.pop(address, now), now) + self._each_seconds
        if len(self._paid_at) > MOST_ADDRESSES:
            del self._paid_at[next(iter(self._paid_at))]
