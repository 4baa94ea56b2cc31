"""Whether the exchange is whole: every service answers, and every lane matches every partition."""

import asyncio
from contextlib import suppress
from typing import Any

from phlox.api.matching_pb2 import GetStatusResponse
from phlox.client import Unknown
from phlox.lab.access import Access
from phlox.lab.admin.status import read_status
from phlox.runtime.tasks import RETRY_SECONDS


async def check_exchange(access: Access, lanes: int, timeout: float) -> dict[str, Any]:
    """Partitions may be on their way between shards, so those get until the timeout."""
    addresses = access.at("matching")
    status = await read_status(access, timeout)
    async with access.staff(timeout=timeout) as staff:
        partitions = set(range((await staff.reference()).partitions))
    deadline = asyncio.get_running_loop().time() + timeout
    while True:
        shards = await asyncio.gather(*(_ask(access, each, timeout) for each in addresses))
        matched: dict[str, set[int]] = {}
        for shard in filter(None, shards):
            own = {each.partition for each in shard.partitions if each.caught_up}
            matched.setdefault(shard.lane, set()).update(own)
        gaps = [
            f"Lane {lane} does not match partitions {', '.join(map(str, sorted(missing)))}"
            for lane, own in sorted(matched.items())
            if (missing := partitions - own)
        ]
        if len(matched) < lanes:
            gaps.append(f"Shards of {len(matched)} lanes answered, not of {lanes}")
        if not gaps or asyncio.get_running_loop().time() >= deadline:
            break
        await asyncio.sleep(RETRY_SECONDS)
    return {
        "partitions": len(partitions),
        "lanes": sorted(matched),
        "shards": sum(shard is not None for shard in shards),
        "failures": [*status["notes"], *status["failures"], *gaps],
    }


async def _ask(access: Access, address: str, timeout: float) -> GetStatusResponse | None:
    """One that is gone is no fault, if the others have its partitions."""
    with suppress(Unknown):
        async with access.shard(address, timeout=timeout) as shard:
            return await shard.status()
    return None
