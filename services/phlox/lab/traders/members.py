"""The simulated members' accounts."""

import hmac
from collections.abc import Iterable

from phlox.lab.access import Access


async def register_simulated(
    access: Access, name: str, badges: Iterable[str] = (), *, floor_broker: bool = False
) -> str:
    """Returns its token, which is the same after a restart, and as secret as staff's."""
    token = hmac.new(access.staff_token.encode(), f"member {name}".encode(), "sha256").hexdigest()
    async with access.staff() as staff:
        await staff.add_member(name, token, badges=badges, floor_broker=floor_broker)
    return token
