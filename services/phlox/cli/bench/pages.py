"""The benchmarks' results for a terminal: each figure beside its target, then its conditions."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from phlox.cli.text import WIDTH
from phlox.lab.bench.pipeline import PROOF_TRIALS


class Target(NamedTuple):
    meaning: str
    limit: float
    is_floor: bool = True

    def cells(self, value: float) -> list[str]:
        is_met = value >= self.limit if self.is_floor else value <= self.limit
        bound = f"at {'least' if self.is_floor else 'most'} {self.limit:,g}"
        return [self.meaning, f"{value:,.2f}", bound, "met" if is_met else "MISSED"]


_RATIOS = {
    "vs_lightmatchingengine": Target("orders, to lightmatchingengine's", 1.5),
    "vs_liquibook": Target("orders, to liquibook's", 1.0),
    "deep_book": Target("orders in a deep book, to orders", 0.7),
    "quotes": Target("two-sided quotes, to orders", 0.7),
    "complex_quotes": Target("quotes under Complex Orders, to quotes", 0.5),
    "shard_vs_codec": Target("a shard's rate, to its codec's", 0.5),
    "p50_vs_null": Target("median wait, to the null pipeline's", 1.5, False),
    "p99_vs_null": Target("p99 wait, to the null pipeline's", 2, False),
}


def engine(result: Mapping[str, Any]) -> str:
    load, pauses = result["workload"], result["pauses_ms"]
    quoted, paused = f"{load['quoted_series']:,} quoted series", f"{load['paused_series']:,} series"
    sizes = [
        Target("bytes a resting order", 600, False).cells(result["bytes_an_order"]),
        Target(f"MB for {quoted}", 1_500, False).cells(result["quoted_bytes"] / 1e6),
        *(
            Target(f"ms of a {name.replace('_', ' ')}, {paused}", 100, False).cells(ms)
            for name, ms in pauses.items()
        ),
    ]
    return _page(
        result,
        [table([["Memory and pauses", "Measured", "Target", ""], *sizes], 1)],
        f"{load['commands']:,} seeded commands of Public Customers: 55% rest, 35% cancel and 10%"
        f" trade, with about 1,000 orders resting on 50 prices. They make {load['fills']:,} fills,"
        " which each peer must match. Quotes come in blocks of 100, each with one order, from five"
        " Market Makers in 1,400 series with thresholds on, and then again under"
        f" {load['complex_orders']:,} Complex Orders and {load['legging_orders']:,} Legging Orders."
        f" Rates are medians of {load['repeats']} interleaved turns.",
        "decoding, encoding, Kafka, gRPC, and building the commands and the books.",
    )


def pipeline(result: Mapping[str, Any]) -> str:
    load, sustained = result["workload"], result["sustained"]
    waits = [[f"Wait in ms at {load['rate']:,} orders a second", "p50", "p99", "max"]]
    for side, figures in result["latency_ms"].items():
        waits.append([side, *(f"{ms:,.2f}" for ms in figures.values())])
    highest = [[f"Sustained, with p99 under {load['p99_limit_ms']} ms", "A second", "p50", "p99"]]
    for what, found in sustained.items():
        rate = f"{found['rate']:,.0f}" if found["rate"] else "none held"
        highest.append([what, rate, f"{found['p50_ms']:,.1f}", f"{found['p99_ms']:,.1f}"])
    orders, quotes = sustained["orders"]["cpu_us"], sustained["quotes"]["cpu_us"]
    cpu = [["Microseconds of CPU at that rate", "An order", "A quote"]]
    for name in sorted(orders, key=orders.get, reverse=True):
        cpu.append([name, f"{orders[name]:,.1f}", f"{quotes[name]:,.2f}"])
    cpu.append(["all", f"{sum(orders.values()):,.1f}", f"{sum(quotes.values()):,.2f}"])
    return _page(
        result,
        [table(waits, 1), table(highest, 1), table(cpu, 1)],
        f"the engine benchmark's orders and cancels, and its quotes in {load['series']:,} series,"
        f" for each of {load['shards']} shard(s), with a session for each Market Maker and one for"
        " a class's orders. The load is open-loop: a wait runs from when a command was due to its"
        f" answer. Ratios are of medians of {load['repeats']} interleaved turns. A sustained rate"
        f" held for {PROOF_TRIALS * load['seconds']:g} s. The services, one Kafka broker and the"
        " load generator share this machine.",
        "a network, TLS, replication, feed subscribers, away quotes, and building the commands.",
    )


def _page(result: Mapping[str, Any], tables: list[str], workload: str, excluded: str) -> str:
    ratios = [[name, *_RATIOS[name].cells(value)] for name, value in result["ratios"].items()]
    rates = [[name, f"{rate:,.0f}"] for name, rate in result["rates"].items()]
    machine = result["machine"]
    notes = [
        f"Workload: {workload}",
        f"Hardware: {machine['processor']}, {machine['cores']} cores, Python {machine['python']},"
        f" with the engine {'compiled' if machine['compiled'] else 'interpreted'}.",
        f"Excluded: {excluded}",
    ]
    return "\n\n".join(
        [
            table([["Ratio", "", "Measured", "Target", ""], *ratios], 2),
            table([["Rate", "A second of CPU"], *rates], 1),
            *tables,
            "\n".join(textwrap.fill(note, WIDTH, subsequent_indent="  ") for note in notes),
        ]
    )


def table(rows: Sequence[Sequence[str]], text_columns: int) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if index < text_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )
