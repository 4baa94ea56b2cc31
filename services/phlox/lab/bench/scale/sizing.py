"""A projection from measured costs: what a rate of quotes would need, and what gives out first.

A Python process has one core. Shards and market-data instances divide the partitions, and
order-entry replicas the members. But every replica, the router and the risk monitor also fetch and
hash every event record, and more of them does not lessen that.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from phlox.lab.bench.scale.rows import FLOOD, Row, middle
from phlox.lab.bench.scale.summary import Table, figure, runs, widest_drains

RATES = (100_000, 300_000, 1_000_000, 3_000_000, 10_000_000)
# No process is planned to be busier than this.
BUSY = 0.7
HOTTEST_SHARE = 0.1
LINK_BYTES_A_SECOND = 10e9 / 8
SESSION_HOURS = 6.5
# Beside order entry: the shard itself, one market-data instance, the router and the risk monitor.
_OTHER_READERS = 4


@dataclass(frozen=True)
class Sizing:
    """Costs a quote, with full batches."""

    label: str
    started: str
    shard_us: float
    # What a replica spends on its own members' quotes, and on following everybody's.
    entry_us: float
    following_us: float
    market_data_us: float
    router_us: float
    risk_us: float
    kafka_us: float
    command_bytes: float
    event_bytes: float

    @classmethod
    def of(cls, rows: Sequence[Row]) -> Self | None:
        """From the last run that measured every cost, which takes the experiment's own cluster."""
        for run in reversed(runs(rows)):
            floods = [row for row in run if row.experiment == FLOOD]
            fewest = min((row.order_entry_replicas for row in floods), default=0)
            floods = [row for row in floods if row.order_entry_replicas == fewest]
            drains = widest_drains(run)
            most = max((row.shards for row in drains), default=0)
            found = [
                middle([row for row in drains if row.shards == most] or floods, "shard_us"),
                *(middle(floods, f"{name}_us") for name in ("order_entry", "spare_replica")),
                *(middle(floods, f"{name}_us") for name in ("market_data", "router", "risk")),
                *(middle(floods, name) for name in ("kafka_us", "command_bytes", "event_bytes")),
            ]
            if all(found):
                shard, entry, spare, *rest = filter(None, found)
                own = max(entry - fewest * spare, 0)
                return cls(run[0].label, run[0].started, shard, own, spare, *rest)
        return None

    def limits(self) -> list[tuple[float, str]]:
        """The rates that no number of processes gets past, lowest first."""
        hot = f"an underlying with {HOTTEST_SHARE:.0%} of the quotes fills one core of"
        following = "fills its core by fetching and hashing every event record"
        return sorted(
            [
                (1e6 / self.shard_us / HOTTEST_SHARE, f"{hot} its shard"),
                (1e6 / self.market_data_us / HOTTEST_SHARE, f"{hot} its market-data instance"),
                (1e6 / self.following_us, f"each order-entry replica {following}"),
                (1e6 / self.router_us, f"the router {following}"),
                (1e6 / self.risk_us, f"the risk monitor {following}"),
                (
                    LINK_BYTES_A_SECOND / self.event_bytes,
                    "the events fill a 10 Gbit/s link to each replica, router and risk monitor",
                ),
            ]
        )

    def at(self, rate: int) -> dict[str, Any]:
        """`order_entry_replicas` is None if following alone leaves a replica no time."""
        millions = rate / 1e6
        left = BUSY - millions * self.following_us
        replicas = max(1, math.ceil(millions * self.entry_us / left)) if left > 0 else None
        readers = (replicas or 1) + _OTHER_READERS
        written = millions * (self.command_bytes + self.event_bytes)
        return {
            "quotes_per_second": rate,
            "shards": math.ceil(millions * self.shard_us / BUSY),
            "order_entry_replicas": replicas,
            "market_data_instances": math.ceil(millions * self.market_data_us / BUSY),
            "follower_cores": millions * max(self.router_us, self.risk_us),
            "kafka_cores": millions * self.kafka_us,
            "written_mb_per_second": written,
            "read_mb_per_second": millions * (self.command_bytes + readers * self.event_bytes),
            "tb_a_session": written * SESSION_HOURS * 3_600 / 1e6,
            "limits_passed": sum(limit < rate for limit, _ in self.limits()),
        }

    def as_dict(self) -> dict[str, Any]:
        return {
            "costs": asdict(self),
            "rates": [self.at(rate) for rate in RATES],
            "limits": [{"quotes_per_second": rate, "cause": why} for rate, why in self.limits()],
        }

    def tables(self) -> list[Table]:
        headings = ["Quotes/s", "Shards", "Entry", "Data", "Router", "Kafka cores"]
        headings += ["MB/s in", "MB/s out", "TB a day", "Limits passed"]
        needs = [
            [
                f"{each['quotes_per_second']:,}",
                f"{each['shards']:,}",
                str(each["order_entry_replicas"] or "too busy"),
                f"{each['market_data_instances']:,}",
                f"{each['follower_cores']:.0%}",
                figure(each["kafka_cores"], 1),
                figure(each["written_mb_per_second"], 0),
                ("" if each["order_entry_replicas"] else "over ")
                + figure(each["read_mb_per_second"], 0),
                figure(each["tb_a_session"], 1),
                str(each["limits_passed"]),
            ]
            for each in map(self.at, RATES)
        ]
        limits = [[why, f"{float(f'{rate:.2g}'):,.0f}"] for rate, why in self.limits()]
        return [
            Table("Sizing: a projection, not a measurement", headings, needs, 0),
            Table("What breaks first, by the same projection", ["Limit", "Quotes/s"], limits),
        ]

    def basis(self) -> str:
        return (
            f"Projected from the run {self.label} of {self.started}. With full batches a quote cost"
            f" a shard {self.shard_us:.2f} µs, its order-entry replica {self.entry_us:.2f} µs,"
            f" every replica {self.following_us:.2f} µs more, market data with one subscriber"
            f" {self.market_data_us:.2f} µs and Kafka {self.kafka_us:.2f} µs. It took"
            f" {self.command_bytes:.0f} bytes of commands and {self.event_bytes:.0f} of events. One"
            f" underlying can have at most {round(1e6 / self.shard_us, -3):,.0f} quotes a second."
            f" Shards, order entry and market data are counts of processes {BUSY:.0%} busy, under"
            " even load, with a partition for each. Router is the part of one core that the router"
            f" or the risk monitor needs. A day is {SESSION_HOURS} hours. The projection is linear,"
            " for one lane and one copy of each record: a second lane doubles the shards and the"
            " events, and three copies treble the bytes. It leaves out the network's cost, more"
            " subscribers, and what grows with more replicas or a low latency: Kafka's readers,"
            " and the number of records, which are then smaller."
        )
