"""The report: one HTML page that needs no script and no other file."""

from collections.abc import Callable, Iterator, Sequence
from html import escape

from phlox.lab.bench.quote_flow import BLOCK
from phlox.lab.bench.scale.loaded_log import SERIES
from phlox.lab.bench.scale.plan import HOT_PERCENT, HOT_UNDERLYINGS
from phlox.lab.bench.scale.plot import Line, plot
from phlox.lab.bench.scale.rows import DRAIN, FLOOD, PACED, Row, grouped, middle
from phlox.lab.bench.scale.sizing import Sizing
from phlox.lab.bench.scale.summary import Table, runs, tables

METHOD = (
    f"Five Market Makers quote {SERIES} series of each underlying, in blocks of {BLOCK} two-sided"
    " quotes with thresholds on, and an order follows each block. With hot underlyings,"
    f" {HOT_UNDERLYINGS} of them have {HOT_PERCENT}% of the quotes. Figures are medians of the"
    " repeats, and µs are of CPU for each quote that the whole exchange takes.",
    "A drain is new shards on new topics, paused while their log is loaded, and timed by the wall"
    " clock until Kafka has their last event. Kafka shares their cores. Start-up, joining the group"
    " and listing are left out, and no other service runs. Busiest is the busiest shard's part of"
    " the commands, and Cores is how many the shards and Kafka kept busy.",
    "A flood sends all its quotes through order entry at once, so batches are full. Paced quotes"
    " are sent at a set rate, and each wait counts from when it was due. One process sends them,"
    " and takes the TOPO feed of each market-data instance. On the experiment's own cluster the"
    " instances divide the partitions, and a spare order-entry replica serves no member.",
)
_AXES = {
    "shards": "shards",
    "order_entry_replicas": "order-entry replicas",
    "market_data_instances": "market-data instances",
}
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff;
       max-width: 940px; margin: 2em auto; padding: 0 1em; overflow-wrap: break-word }
h2 { margin: 1.6em 0 .5em; font-size: 1.2em }
section { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: right; padding: .25em .6em; border-bottom: 1px solid #d0d7de }
.words { text-align: left }
.missed { color: #cf222e; font-weight: 600 }
svg { width: 440px; max-width: 100%; margin: .8em 24px 0 0; vertical-align: top }
svg path { fill: none; stroke-linejoin: round }
svg text { font-size: 12px; fill: #59636e }
svg .title { font-size: 13px; font-weight: 600; fill: #1f2328 }
.middle { text-anchor: middle }
.end { text-anchor: end }
"""


Lines = dict[str, Line]


def render(rows: Sequence[Row]) -> str:
    measured, sizing = tables(rows), Sizing.of(rows)
    listed = [[run[0].label, run[0].started, run[0].machine] for run in runs(rows)]
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>Phlox scale report</title><style>{_STYLE}</style></head><body>",
            "<h1>Phlox scale report</h1>",
            _table(Table("Runs", ["Run", "Started", "Machine"], listed, 3)),
            *(_table(each) for each in measured if each.title == "Targets"),
            f"<h2>Plots</h2><div>{''.join(_plots(rows))}</div>",
            *(_table(each) for each in measured if each.title != "Targets"),
            *(
                [*map(_table, sizing.tables()), f"<p>{escape(sizing.basis())}</p>"]
                if sizing
                else []
            ),
            "<h2>Method</h2>",
            *(f"<p>{escape(paragraph)}</p>" for paragraph in METHOD),
            "</body></html>\n",
        ]
    )


def _table(table: Table) -> str:
    def line(tag: str, cells: list[str]) -> str:
        styles = ["words"] * table.words
        styles += ["missed" if cell == "MISSED" else "" for cell in cells[table.words :]]
        pairs = zip(styles, cells, strict=True)
        return "".join(f'<{tag} class="{style}">{escape(cell)}</{tag}>' for style, cell in pairs)

    lines = [line("th", table.headings), *(line("td", cells) for cells in table.rows)]
    body = "".join(f"<tr>{each}</tr>" for each in lines)
    return f"<h2>{escape(table.title)}</h2><section><table>{body}</table></section>"


def _plots(rows: Sequence[Row]) -> Iterator[str]:
    of = grouped(rows, lambda row: row.experiment)
    drains, floods, paced = (of.get(each, []) for each in (DRAIN, FLOOD, PACED))
    has_labels = len({row.label for row in rows}) > 1

    def lines(some: list[Row], across: str, column: str, name: Callable[[Row], str]) -> Lines:
        def named(row: Row) -> str:
            return f"{row.label}: {name(row)}" if has_labels else name(row)

        known = [row for row in some if getattr(row, across) and getattr(row, column) is not None]
        return {
            title: {
                count: middle(at_count, column) or 0
                for count, at_count in grouped(same, lambda row: getattr(row, across)).items()
            }
            for title, same in grouped(known, named).items()
        }

    def workload(row: Row) -> str:
        return str(row.workload)

    def with_shards(row: Row) -> str:
        return f"{row.workload}, shards: {row.shards}" if row.shards else workload(row)

    def each(across: str, column: str) -> Lines:
        totals = lines(floods, across, column, with_shards)
        return {name: {n: us / n for n, us in line.items()} for name, line in totals.items()}

    rate, replicas, instances = "quotes_per_second", "order_entry_replicas", "market_data_instances"
    if draining := lines(drains, "shards", rate, workload):
        guide = min(next(iter(draining.values())).items())
        yield plot("Draining a log: quotes a second", "shards", draining, guide)
    # A deployment that was rescaled between runs may have changed both numbers, or either.
    by_shards = lines(floods, "shards", rate, workload)
    is_rescaled = any(len(line) > 1 for line in by_shards.values())
    spare = lines(floods, replicas, "spare_replica_us", lambda _: "the spare, which has no members")
    for title, across, found in (
        (
            "Draining a log: shards' µs a quote",
            "shards",
            lines(drains, "shards", "shard_us", workload),
        ),
        ("Flood: quotes a second", "shards", by_shards if is_rescaled else {}),
        ("Flood: quotes a second", replicas, lines(floods, replicas, rate, with_shards)),
        (
            "Paced: p99 wait in ms",
            replicas,
            lines(
                paced,
                replicas,
                "p99_ms",
                lambda row: f"{with_shards(row)}, {row.offered_per_second or 0:,.0f}/s",
            ),
        ),
        ("Flood: each replica's µs a quote", replicas, each(replicas, "order_entry_us") | spare),
        ("Flood: each instance's µs a quote", instances, each(instances, "market_data_us")),
    ):
        if found:
            yield plot(title, _AXES[across], found)
