"""The versions of the rules that the shards know and match under, and adopting a new one."""

import asyncio
from typing import Any

from phlox.client import CallFailed, Staff, Unknown
from phlox.engine.journal import FIRST_RULES
from phlox.lab.access import Access
from phlox.runtime.errors import BadInput


async def read_rules(access: Access, timeout: float) -> dict[str, Any]:
    shards: list[dict[str, Any]] = []
    failures: list[str] = []

    async def ask(address: str) -> None:
        try:
            async with access.shard(address, timeout=timeout) as shard:
                status = await shard.status()
        except (Unknown, CallFailed) as error:
            failures.append(f"the shard at {address} does not answer: {error}")
            return
        shards.append(
            {
                "shard": address,
                "lane": status.lane,
                "knows": status.newest_rules or FIRST_RULES,
                "partitions": [each.partition for each in status.partitions],
                "in_force": [each.rules or FIRST_RULES for each in status.partitions],
            }
        )

    await asyncio.gather(*map(ask, access.at("matching")))
    shards.sort(key=lambda each: (each["lane"], each["shard"]))
    return {"shards": shards, "failures": sorted(failures)}


async def adopt_rules(access: Access, staff: Staff, version: int, timeout: float) -> None:
    """There is no way back, so any doubt about a shard is a refusal."""
    if version < FIRST_RULES:
        raise BadInput(f"the versions of the rules begin at {FIRST_RULES}")
    found = await read_rules(access, timeout)
    doubts = found["failures"] or _doubts(
        found["shards"], version, (await staff.reference()).partitions
    )
    if doubts:
        raise BadInput(f"version {version} is not adopted: {'; '.join(doubts)}")
    await staff.adopt_rules(version)


def _doubts(shards: list[dict[str, Any]], version: int, partitions: int) -> list[str]:
    doubts = [
        f"the shard at {each['shard']} knows only up to version {each['knows']}"
        for each in shards
        if each["knows"] < version
    ]
    for lane in dict.fromkeys(each["lane"] for each in shards):
        seen = {number for each in shards if each["lane"] == lane for number in each["partitions"]}
        if unseen := sorted(set(range(partitions)) - seen):
            doubts.append(
                f"no shard that was asked has the partitions {unseen} of lane {lane}, and"
                " PHLOX_MATCHING must list every shard"
            )
    return doubts
