"""The simulated members' accounts."""

from collections.abc import Iterable

from phlox.lab.access import Access


async def register_simulated(
    access: Access, name: str, badges: Iterable[str] = (), *, floor_broker: bool = False
) -> str:
    """Returns its token."""
    token = access.token_for(name)
    async with access.staff() as staff:
        await staff.add_member(name, token, badges=badges, floor_broker=floor_broker)
    return token
