"""The faults. Each shows that its victim has work, strikes, sees the effect, and heals."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from phlox.lab.chaos.outcome import Phase
from phlox.lab.chaos.rig import Rig, names, require
from phlox.lab.cluster import Node
from phlox.runtime.bus import Topic

# How long a process that nothing replaces stays dead, before its own start-up.
_DOWN_SECONDS = 1
_STAGGER_SECONDS = 1.5
_UPGRADE_ORDER = ("matching", "market-data", "risk", "router", "order-entry")


async def kill_shard(rig: Rig) -> None:
    victim = rig.random.choice(rig.shards())
    await rig.kill(victim, saying=f"killed {await _at_work(rig, victim)}")
    await _replaced(rig, victim)
    # Its start-up would take a core from the others, and that delay is not the fault's.
    await rig.load_over.wait()
    await rig.restart(victim)
    await _rejoined(rig, victim)


async def pause_shard(rig: Rig) -> None:
    victim = rig.random.choice(rig.shards())
    rig.mark(Phase.FAULT, f"paused {await _at_work(rig, victim)}")
    await asyncio.to_thread(victim.pause)
    await _replaced(rig, victim)
    await asyncio.to_thread(victim.resume)
    await _rejoined(rig, victim)


async def partition(rig: Rig) -> None:
    [victim] = (shard for shard in rig.shards() if shard.overrides)
    rig.mark(Phase.FAULT, f"cut the way to Kafka of {await _at_work(rig, victim)}")
    rig.relay.cut()
    await _replaced(rig, victim)
    rig.relay.mend()
    await _rejoined(rig, victim)


@asynccontextmanager
async def one_shard_relayed(rig: Rig) -> AsyncIterator[None]:
    """Only for this fault, since the relay would add its delay to the others."""
    overrides = {"PHLOX_KAFKA": ",".join(rig.relay.addresses)}
    shard = await asyncio.to_thread(rig.cluster.add_shard, overrides=overrides)
    yield
    await asyncio.to_thread(rig.cluster.remove_shard, shard.name)
    shard.overrides = {}


async def rescale(rig: Rig) -> None:
    old = rig.random.choice(rig.shards())
    rig.mark(Phase.FAULT, "adding a shard")
    new = await asyncio.to_thread(rig.cluster.add_shard)
    await rig.ready(new)
    await rig.shared_by(rig.shards())
    rig.mark(Phase.RECOVERED, f"added {await _at_work(rig, new)}")
    rig.mark(Phase.FAULT, f"removing {await _at_work(rig, old)}")
    await asyncio.to_thread(rig.cluster.remove_shard, old.name)
    await _replaced(rig, old)


async def kill_order_entry(rig: Rig) -> None:
    replicas = rig.cluster.nodes("order-entry")
    clients = {node: await rig.probes.metric(node, "phlox_subscribers") for node in replicas}
    other, victim = sorted(replicas, key=clients.__getitem__)
    require(clients[victim], "no client is connected")
    everyone = sum(clients.values())
    await rig.kill(
        victim, saying=f"killed {victim.name}, with {clients[victim]:g} of {everyone:g} clients"
    )
    await _resumed(rig, other, everyone)
    await _bring_back(rig, victim)


async def kill_market_data(rig: Rig) -> None:
    victim = rig.cluster.node("market-data-1")
    streams = await rig.probes.metric(victim, "phlox_subscribers")
    require(streams, "nobody reads a feed")
    await _bounce(rig, victim, f"killed {victim.name}, with {streams:g} subscribers")
    await _resumed(rig, victim, streams)


async def kill_router(rig: Rig) -> None:
    victim = rig.cluster.node("router")
    require(await _routes_more(rig), "the load ended before an order was routed")
    await _bounce(rig, victim, "killed the router, which was routing orders")
    if await _routes_more(rig):
        rig.mark(Phase.RECOVERED, "the router routes again")


async def kill_risk(rig: Rig) -> None:
    before = await _stored(rig)
    await _bounce(rig, rig.cluster.node("risk"), "killed the risk monitor")
    await _store_is_whole(rig, before)


async def kill_redis(rig: Rig) -> None:
    redis, before = rig.cluster.node("redis"), await _stored(rig)
    await rig.kill(redis, saying=f"killed Redis, with {len(before)} fields")
    await rig.until_metric(rig.cluster.node("risk"), "phlox_store_up", lambda up: not up)
    await asyncio.sleep(_DOWN_SECONDS)
    await rig.restart(redis)
    await _store_is_whole(rig, before)


async def flush_redis(rig: Rig) -> None:
    risk, before = rig.cluster.node("risk"), await _stored(rig)
    rebuilds = await rig.probes.metric(risk, "phlox_store_rebuilds_total")
    rig.mark(Phase.FAULT, f"flushed {len(before)} fields from Redis")
    async with rig.probes.redis() as redis:
        await redis.flushall()
    await rig.until_metric(risk, "phlox_store_rebuilds_total", lambda count: count > rebuilds)
    await _store_is_whole(rig, before)


async def kill_broker(rig: Rig) -> None:
    async def is_succeeded() -> bool:
        return all(each.leader not in (number, -1) for each in await rig.probes.placements())

    leaders = [
        each.leader
        for each in await rig.probes.placements()
        if each.topic is Topic.COMMANDS and each.partition in rig.loaded
    ]
    require(leaders, "no partition is loaded")
    number = rig.random.choice(leaders)
    victim = rig.cluster.node(f"kafka-{number}")
    await rig.kill(
        victim, saying=f"killed {victim.name}, leader of {leaders.count(number)} loaded partitions"
    )
    await rig.until(f"other brokers lead in place of {victim.name}", is_succeeded)
    rig.mark(Phase.RECOVERED, "other brokers lead its partitions")
    await rig.restart(victim)
    await rig.in_sync()
    rig.mark(Phase.RECOVERED, f"{victim.name} is back in sync")


async def restart_all(rig: Rig) -> None:
    require(rig.loaded, "no partition is loaded")
    # The away markets are other exchanges, which would not fail along with this one.
    victims = [node for node in rig.cluster.nodes() if node.slot.program != "away-markets"]
    await rig.kill(*victims, saying=f"killed {names(victims)}")
    await rig.restart(*victims)
    await rig.steady()
    rig.mark(Phase.RECOVERED, "everything is back")


async def rolling_restart(rig: Rig) -> None:
    require(rig.loaded, "no partition is loaded")
    for program in _UPGRADE_ORDER:
        for node in rig.cluster.nodes(program):
            await rig.terminate(node)
            await _bring_back(rig, node)
            if node.slot.lane:
                await rig.shared_by(rig.shards(node.slot.lane))


async def mixed(rig: Rig) -> None:
    # One of each group, so that none takes away what another needs in order to heal.
    groups = (
        (kill_broker,),
        (kill_shard, pause_shard),
        (kill_order_entry, kill_market_data, kill_router),
        (kill_risk, kill_redis, flush_redis),
    )
    chosen = [rig.random.choice(group) for group in rig.random.sample(groups, len(groups))]
    try:
        async with asyncio.TaskGroup() as faults:
            for inject in chosen:
                faults.create_task(inject(rig))
                await asyncio.sleep(_STAGGER_SECONDS)
    except ExceptionGroup as errors:
        raise errors.exceptions[0] from None


async def _at_work(rig: Rig, shard: Node) -> str:
    loaded = sorted(await rig.probes.matched(shard) & rig.loaded)
    require(loaded, f"{shard.name} owns no loaded partition")
    return f"{shard.name}, owner of loaded partitions {loaded}"


async def _replaced(rig: Rig, victim: Node) -> None:
    others = [shard for shard in rig.shards() if shard is not victim]
    await rig.shared_by(others)
    rig.mark(Phase.RECOVERED, f"its partitions have moved to {names(others)}")


async def _rejoined(rig: Rig, victim: Node) -> None:
    await rig.shared_by(rig.shards())
    rig.mark(Phase.RECOVERED, f"{victim.name} has its share again")


async def _bounce(rig: Rig, victim: Node, saying: str) -> None:
    await rig.kill(victim, saying=saying)
    await asyncio.sleep(_DOWN_SECONDS)
    await _bring_back(rig, victim)


async def _bring_back(rig: Rig, victim: Node) -> None:
    await rig.restart(victim)
    rig.mark(Phase.RECOVERED, f"{victim.name} is back")


async def _resumed(rig: Rig, node: Node, streams: float) -> None:
    if await rig.under_load(rig.until_metric(node, "phlox_subscribers", lambda n: n >= streams)):
        rig.mark(Phase.RECOVERED, f"all {streams:g} streams have resumed on {node.name}")


async def _routes_more(rig: Rig) -> bool:
    router, name = rig.cluster.node("router"), "phlox_routes_total"
    routes = await rig.probes.metric(router, name)
    return await rig.under_load(rig.until_metric(router, name, lambda count: count > routes))


async def _stored(rig: Rig) -> dict[tuple[str, str], int]:
    stored = await rig.probes.stored()
    require(any(stored.values()), "Redis holds nothing")
    return stored


async def _store_is_whole(rig: Rig, before: dict[tuple[str, str], int]) -> None:
    async def is_whole() -> bool:
        now = await rig.probes.stored()
        return all(now.get(key, -1) >= before[key] for key in before)

    await rig.until("Redis has all that it had", is_whole)
    rig.mark(Phase.RECOVERED, f"Redis has all {len(before)} fields")
