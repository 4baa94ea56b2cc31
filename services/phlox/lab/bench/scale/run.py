"""The order of the trials, on a cluster of the experiment's own or on a deployment."""

import asyncio
from collections.abc import Callable
from datetime import UTC, datetime
from itertools import count
from string import ascii_uppercase

from phlox.lab.access import Access
from phlox.lab.bench.rig import Tell
from phlox.lab.bench.scale.costs import Costs
from phlox.lab.bench.scale.drain import drain_each
from phlox.lab.bench.scale.live import Figures, load_exchange, on_new_exchange
from phlox.lab.bench.scale.loaded_log import Loaded, load
from phlox.lab.bench.scale.plan import Plan
from phlox.lab.bench.scale.rig import fresh_rig, stores
from phlox.lab.bench.scale.rows import Row
from phlox.lab.bench.timing import machine
from phlox.lab.cluster import LocalCluster
from phlox.lab.cluster.tools import check_tools


class Experiment:
    """`rows` grows as trials end, so an interrupted run still has them."""

    def __init__(self, plan: Plan, tell: Tell) -> None:
        self.rows: list[Row] = []
        self._plan = plan
        self._tell = tell
        self._started = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        self._machine = "{processor}, {cores} cores, Python {python}".format(**machine())

    def on_own_cluster(self) -> None:
        plan = self._plan
        plan.check_local()
        check_tools()
        self._machine += f", engine {'compiled' if machine()['compiled'] else 'interpreted'}"
        self._tell("Making the commands")
        logs = [
            load(each, plan.fewer_quotes if n else plan.quotes, plan.partitions, ascii_uppercase[n])
            for n, each in enumerate(plan.workloads() if plan.shards else ())
        ]
        with stores(plan.partitions, self._tell) as cluster:
            asyncio.run(self._vary(cluster, logs))

    def on_deployment(self, access: Access, costs: Callable[[], Costs]) -> None:
        plan = self._plan
        plan.check_deployment()
        self._machine = f"a deployment, loaded from {self._machine}"
        shape = {
            "shards": max(plan.shards, default=len(access.addresses.get("matching", ()))),
            "order_entry_replicas": max(plan.replicas, default=len(access.at("order-entry"))),
            "market_data_instances": len(access.addresses.get("market-data", ())),
        }
        # What cannot be read is better told before anything is listed.
        costs()
        for workload in plan.workloads():
            self._tell(f"Listing {workload}")
            asyncio.run(
                load_exchange(access, plan, workload, costs, lambda each: self._add(each | shape))
            )

    async def _vary(self, cluster: LocalCluster, logs: list[Loaded]) -> None:
        plan, prefixes = self._plan, (f"trial{number}" for number in count())
        if logs:
            # Kafka's code is compiled as it runs. Cold, it would slow one shard and flatter two.
            self._tell("Warming Kafka up")
            async with fresh_rig(cluster, next(prefixes)) as rig:
                async for _ in drain_each(rig, 1, logs[:1]):
                    pass
        for repeat in range(1, plan.repeats + 1):
            # Up and then down, so that a machine that drifts favours no number.
            for shards in sorted(set(plan.shards), reverse=repeat % 2 == 0):
                self._tell(f"Repeat {repeat} of {plan.repeats}, shards: {shards}")
                async with fresh_rig(cluster, next(prefixes)) as rig:
                    async for figures in drain_each(rig, shards, logs):
                        self._add(figures | {"repeat": repeat})
        for replicas in sorted(set(plan.replicas)):
            self._tell(f"The whole exchange, replicas: {replicas}")
            async with fresh_rig(cluster, next(prefixes)) as rig:
                await on_new_exchange(rig, plan, replicas, self._add)

    def _add(self, figures: Figures) -> None:
        rate = figures["quotes"] / figures["seconds"]
        row = Row(self._plan.label, self._started, self._machine, quotes_per_second=rate, **figures)
        self.rows.append(row)
        self._tell(f"  {row.experiment}, {row.workload}: {rate:,.0f} quotes a second")
