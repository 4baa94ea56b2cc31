"""From a client to a shard and back, on a real cluster, beside the null pipeline."""

import asyncio
from collections.abc import Callable
from contextlib import AsyncExitStack
from dataclasses import asdict, dataclass
from statistics import median
from typing import Any

from phlox.lab.access import Access
from phlox.lab.bench.codec import shard_and_codec
from phlox.lab.bench.driver import LIMIT_MS, TICK_SECONDS, Load, Trial, drive, highest_rate
from phlox.lab.bench.null import null_session, start_null
from phlox.lab.bench.rig import Tell, cpu_seconds, temporary_cluster
from phlox.lab.bench.timing import machine
from phlox.lab.bench.traffic import QUOTES_A_COMMAND, Commands, Traffic, check_accepted, trading
from phlox.lab.cluster import Layout, LocalCluster, free_base_port
from phlox.lab.cluster.layout import MOST_INSTANCES
from phlox.lab.cluster.tools import check_tools
from phlox.runtime.errors import check_range

SERIES = 1_400
# In trials' lengths: a turn at the light load, and the proof of a sustained rate.
TURN_TRIALS, PROOF_TRIALS = 2, 3
# The searches begin at so many a second.
_FIRST_ORDERS, _FIRST_QUOTES = 2_000, 10_000
# Kafka's code is compiled as it runs, so its first answers are slow.
_WARM_UP_RATE = 250
# Some services read at leisure, and their share of a trial comes after its last answer.
_SETTLE_SECONDS = 0.3
_PERCENTILES = {"p50": 50, "p99": 99, "max": 100}


@dataclass(frozen=True)
class Plan:
    seconds: float = 2
    repeats: int = 5
    rate: int = 200
    steps: int = 3
    commands: int = 50_000
    shards: int = 1

    def __post_init__(self) -> None:
        for name, least, most in (
            ("seconds", 0.1, 20),
            ("repeats", 1, 100),
            ("rate", 10, round(1 / TICK_SECONDS)),
            ("steps", 0, 10),
            ("commands", 100, 2_000_000),
            ("shards", 1, MOST_INSTANCES),
        ):
            check_range(f"--{name}", getattr(self, name), least, most)


def bench_pipeline(plan: Plan, tell: Tell) -> dict[str, Any]:
    check_tools()
    tell("A shard beside its codec")
    rates = shard_and_codec(plan.commands, plan.repeats)
    layout = Layout(partitions=plan.shards, shards_per_lane=plan.shards, base_port=free_base_port())
    with temporary_cluster(layout, tell) as cluster:
        tell("Starting the null pipeline")
        null_address = start_null(cluster, free_base_port())
        latency, sustained = asyncio.run(_measure(cluster, null_address, plan, tell))
    return {
        "ratios": {
            "shard_vs_codec": rates["shard"] / rates["codec"],
            "p50_vs_null": latency["exchange"]["p50"] / latency["null"]["p50"],
            "p99_vs_null": latency["exchange"]["p99"] / latency["null"]["p99"],
        },
        "rates": rates,
        "latency_ms": latency,
        "sustained": sustained,
        "workload": {**asdict(plan), "series": SERIES, "p99_limit_ms": LIMIT_MS},
        "machine": machine(),
    }


async def _measure(
    cluster: LocalCluster, null_address: str, plan: Plan, tell: Tell
) -> tuple[dict[str, dict[str, float]], dict[str, Any]]:
    tell("Listing the classes and filling their books")
    async with trading(Access.of_cluster(cluster), [1] * plan.shards, SERIES) as traffic:
        latency = await _latency(traffic, null_address, plan, tell)
        orders = _Search(cluster, plan, tell, "orders", traffic.orders, 1)
        quotes = _Search(cluster, plan, tell, "quotes", traffic.quotes, QUOTES_A_COMMAND)
        return latency, {
            "orders": await orders.run(_FIRST_ORDERS),
            "quotes": await quotes.run(_FIRST_QUOTES),
        }


async def _latency(
    traffic: Traffic, null_address: str, plan: Plan, tell: Tell
) -> dict[str, dict[str, float]]:
    """Both carry the same commands, in turns. Each figure is the median of the turns'."""
    async with AsyncExitStack() as stack:
        nulls = [
            await stack.enter_async_context(null_session(null_address, partition))
            for partition in range(plan.shards)
        ]

        async def turn(rate: int) -> dict[str, Trial]:
            orders = traffic.orders(round(rate * plan.seconds * TURN_TRIALS))
            trial = await drive(orders, rate)
            check_accepted(trial.answers)
            await asyncio.sleep(_SETTLE_SECONDS)
            twins = dict(zip(dict.fromkeys(session for session, _ in orders), nulls, strict=False))
            echoed: Load = [(twins[session], each.SerializeToString()) for session, each in orders]
            return {"exchange": trial, "null": await drive(echoed, rate)}

        tell("Warming up")
        await turn(_WARM_UP_RATE)
        tell(f"Latency at {plan.rate:,} orders a second, in turns with the null pipeline")
        turns = [await turn(plan.rate) for _ in range(plan.repeats)]
    return {
        side: {
            name: median(each[side].percentile_ms(percent) for each in turns)
            for name, percent in _PERCENTILES.items()
        }
        for side in turns[0]
    }


@dataclass
class _Search:
    """For the highest rate of orders, or of quotes, of which a command brings `per_command`."""

    cluster: LocalCluster
    plan: Plan
    tell: Tell
    what: str
    take: Callable[[int], Commands]
    per_command: float

    async def run(self, first: float) -> dict[str, Any]:
        """If no rate held, `rate` is zero and the rest is of the last that was tried."""
        trials: list[dict[str, Any]] = []

        async def holds(rate: float, is_proof: bool) -> bool:
            trials.append(await self._try(rate, PROOF_TRIALS if is_proof else 1))
            return bool(trials[-1]["held"])

        rate = await highest_rate(holds, first, self.plan.steps)
        last = {name: trials[-1][name] for name in ("p50_ms", "p99_ms", "cpu_us")}
        return {"rate": rate, **last, "trials": trials}

    async def _try(self, rate: float, length: int) -> dict[str, Any]:
        commands_a_second = rate / self.per_command
        wanted = max(1, round(commands_a_second * self.plan.seconds * length))
        # It can take seconds, and a session that heard no heartbeat meanwhile would reconnect.
        load = await asyncio.to_thread(self.take, wanted)
        before = cpu_seconds(self.cluster)
        trial = await drive(load, commands_a_second)
        await asyncio.sleep(_SETTLE_SECONDS)
        after, count = cpu_seconds(self.cluster), len(load) * self.per_command
        check_accepted(trial.answers)
        self.tell(f"{rate:,.0f} {self.what} a second: p99 is {trial.percentile_ms(99):,.1f} ms")
        return {
            "rate": rate,
            "seconds": trial.seconds,
            "held": trial.held,
            "p50_ms": trial.percentile_ms(50),
            "p99_ms": trial.percentile_ms(99),
            "cpu_us": {name: 1e6 * (after[name] - before[name]) / count for name in after},
        }
