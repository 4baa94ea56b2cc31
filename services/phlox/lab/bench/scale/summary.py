"""What the rows come to: the ratios, and tables of medians."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from phlox.lab.bench.scale.plan import EVEN
from phlox.lab.bench.scale.rows import DRAIN, FLOOD, PACED, Row, grouped, middle

# Each one's meaning, its limit, and whether that is a floor.
TARGETS = {
    "two_shards": ("quotes a second of two shards, to one's", 1.7, True),
    "cpu_at_eight_shards": ("CPU a command of eight shards, to one's", 1.2, False),
}


class Table(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]
    # So many columns hold words, and the rest numbers.
    words: int = 1


def widest_drains(rows: Sequence[Row]) -> list[Row]:
    """Those of the most underlyings, evenly loaded, where nothing but the machine is in the way."""
    even = [row for row in rows if (row.experiment, row.spread) == (DRAIN, EVEN)]
    widest = max((row.underlyings for row in even), default=0)
    return [row for row in even if row.underlyings == widest]


def ratios(run: Sequence[Row]) -> dict[str, float]:
    """One that the run lacks the numbers of shards for is left out."""
    by_shards, found = grouped(widest_drains(run), lambda row: row.shards), {}
    for name, shards, column in (
        ("two_shards", 2, "quotes_per_second"),
        ("cpu_at_eight_shards", 8, "shard_us"),
    ):
        one, many = (middle(by_shards.get(each, ()), column) for each in (1, shards))
        if one and many is not None:
            found[name] = many / one
    return found


def runs(rows: Sequence[Row]) -> list[list[Row]]:
    return list(grouped(rows, lambda row: (row.label, row.started)).values())


def tables(rows: Sequence[Row]) -> list[Table]:
    found = [_targets(rows), _drains(rows), _loads(rows), _spending(rows)]
    return [table for table in found if table.rows]


def figure(value: float | None, places: int = 2) -> str:
    return "-" if value is None else f"{value:,.{places}f}"


def _each_us(rows: Sequence[Row], column: str, processes: int) -> float | None:
    total = middle(rows, column)
    return None if total is None or not processes else total / processes


def _targets(rows: Sequence[Row]) -> Table:
    lines = []
    for run in runs(rows):
        for name, value in ratios(run).items():
            meaning, limit, is_floor = TARGETS[name]
            is_met = value >= limit if is_floor else value <= limit
            target = f"at {'least' if is_floor else 'most'} {limit}"
            verdict = "met" if is_met else "MISSED"
            lines.append(
                [
                    f"{run[0].label}, {run[0].started}",
                    f"{name}: {meaning}",
                    figure(value),
                    target,
                    verdict,
                ]
            )
    return Table("Targets", ["Run", "Ratio", "Measured", "Target", "Outcome"], lines, 2)


def _drains(rows: Sequence[Row]) -> Table:
    drains = (row for row in rows if row.experiment == DRAIN)
    groups = grouped(drains, lambda row: (row.label, -row.underlyings, row.spread, row.shards))
    lines = []
    for (label, *_, shards), same in sorted(groups.items()):
        rates, share = [row.quotes_per_second for row in same], middle(same, "busiest_share")
        lines.append(
            [
                *(label, str(same[0].workload), str(shards)),
                figure(middle(same, "quotes_per_second"), 0),
                f"{min(rates):,.0f} to {max(rates):,.0f}",
                "-" if share is None else f"{share:.0%}",
                *(figure(middle(same, column)) for column in ("shard_us", "kafka_us")),
                figure(median(map(_cores, same)), 1),
            ]
        )
    headings = ["Run", "Workload", "Shards", "Quotes/s", "Range", "Busiest", "Shard µs", "Kafka µs"]
    headings.append("Cores")
    return Table("Shards alone, draining a loaded log", headings, lines, 2)


def _cores(row: Row) -> float:
    return ((row.shard_us or 0) + (row.kafka_us or 0)) * row.quotes_per_second / 1e6


def _shapes(rows: Sequence[Row]) -> list[list[Row]]:
    groups = grouped(
        (row for row in rows if row.experiment != DRAIN),
        lambda row: (
            *(row.label, -row.underlyings, row.spread, row.shards, row.order_entry_replicas),
            row.market_data_instances,
        ),
    )
    return [groups[key] for key in sorted(groups)]


def _loads(rows: Sequence[Row]) -> Table:
    lines = []
    for same in _shapes(rows):
        first, floods = same[0], [row for row in same if row.experiment == FLOOD]
        paced = (row for row in same if row.experiment == PACED)
        by_rate = grouped(paced, lambda row: row.offered_per_second) or {None: []}
        for offered, at_rate in by_rate.items():
            lines.append(
                [
                    *(first.label, str(first.workload), str(first.shards or "-")),
                    str(first.order_entry_replicas),
                    figure(middle(floods, "quotes_per_second"), 0),
                    figure(offered, 0),
                    *(figure(middle(at_rate, column), 1) for column in ("p50_ms", "p99_ms")),
                ]
            )
    headings = ["Run", "Workload", "Shards", "Replicas", "Flood/s", "Paced/s", "p50 ms", "p99 ms"]
    return Table("The whole exchange, in quotes a second", headings, lines, 2)


def _spending(rows: Sequence[Row]) -> Table:
    lines = []
    for experiment in (FLOOD, PACED):
        for same in _shapes([row for row in rows if row.experiment == experiment]):
            first = same[0]
            replicas, instances = first.order_entry_replicas, first.market_data_instances
            costs = [
                _each_us(same, "order_entry_us", replicas),
                middle(same, "spare_replica_us"),
                _each_us(same, "market_data_us", instances),
                *(middle(same, column) for column in ("router_us", "risk_us", "kafka_us")),
            ]
            if any(costs):
                load = f"{experiment}, {first.workload}"
                lines.append([first.label, load, f"{replicas}, {instances}", *map(figure, costs)])
    headings = ["Run", "Load", "Copies", "Entry", "Spare", "Data", "Router", "Risk", "Kafka"]
    title = "Each process's µs of CPU a quote, by copies of order entry and of market data"
    return Table(title, headings, lines, 2)
