"""The report: one HTML page that needs no script and no other file."""

from collections.abc import Sequence
from html import escape

from phlox.lab.chaos.catalogue import FAULTS
from phlox.lab.chaos.chart import chart
from phlox.lab.chaos.outcome import Outcome, Tally, by_fault

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1f2328; background: #fff;
       max-width: 900px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h2 { margin: 2em 0 0; border-top: 1px solid #d0d7de; padding-top: 1em }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: right; padding: .25em .6em; border-bottom: 1px solid #d0d7de }
th:first-child, td:first-child { text-align: left }
.passed, li.recovered::marker { color: #1a7f37 }
.failed, li.fault::marker { color: #cf222e }
.notes { color: #59636e }
svg { display: block; width: 100%; margin: .5em 0 }
svg path { fill: none; stroke-linecap: round; stroke-linejoin: round }
svg text { font-size: 12px; fill: #59636e }
svg .title { font-weight: 600; fill: #1f2328 }
.middle { text-anchor: middle }
.end { text-anchor: end }
.grid { stroke: #e4e8ec }
.line0 { stroke: #e09b3d; stroke-width: 2 }
.line1 { stroke: #0969da; stroke-width: 2 }
.fault path { stroke: #cf222e; stroke-width: 1.5 }
.recovered path { stroke: #1a7f37; stroke-dasharray: 4 4 }
svg .fault text { fill: #cf222e }
svg .recovered text { fill: #1a7f37 }
"""


def render(outcomes: Sequence[Outcome], conditions: str) -> str:
    headings = "".join(f"<th>{heading}</th>" for heading in ("Fault", *Tally.HEADINGS))
    rows = "".join(_row(name, tally) for name, tally in by_fault(outcomes).items())
    return "\n".join(
        [
            '<!doctype html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>Phlox chaos report</title><style>{_STYLE}</style></head><body>",
            f"<h1>Phlox chaos report</h1>{_verdict(outcomes)}<p>{escape(conditions)}</p>",
            f"<table><tr>{headings}</tr>{rows}</table>",
            *map(_section, outcomes),
            "</body></html>\n",
        ]
    )


def _row(name: str, tally: Tally) -> str:
    link = f'<a href="#{escape(name)}-1">{escape(name)}</a>'
    cells = "".join(f"<td>{cell}</td>" for cell in (link, *tally.cells()))
    return f"<tr>{cells}</tr>" if tally.ok else f'<tr class="failed">{cells}</tr>'


def _section(outcome: Outcome) -> str:
    name, points, marks = escape(outcome.fault), outcome.points, outcome.marks
    throughput = {
        "sent": [(each.at_ms, each.sent_per_second) for each in points],
        "answered": [(each.at_ms, each.answered_per_second) for each in points],
    }
    latency = {
        "p99": [(each.at_ms, each.p99_ms) for each in points],
        "median": [(each.at_ms, each.p50_ms) for each in points],
    }
    story = "".join(
        f'<li class="{mark.phase}">{mark.at_ms / 1_000:.1f} s: {escape(mark.text)}</li>'
        for mark in marks
    )
    return (
        f'<h2 id="{name}-{outcome.run}">{name}, run {outcome.run}</h2>'
        f"<p>{escape(FAULTS[outcome.fault].summary)}."
        f" Brokers: {outcome.brokers}. Seed: {outcome.seed}.</p>"
        f"{_verdict([outcome])}{_list('failed', outcome.findings)}"
        f"{chart('Commands a second', throughput, marks)}"
        f"{chart('Milliseconds to the answer', latency, marks, logarithmic=True)}"
        f"<ol>{story}</ol>{_list('notes', outcome.notes)}"
    )


def _verdict(outcomes: Sequence[Outcome]) -> str:
    tally = Tally.of(outcomes)
    return f'<p class="{"passed" if tally.ok else "failed"}"><b>{tally.verdict()}</b></p>'


def _list(style: str, texts: Sequence[str]) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return f'<ul class="{style}">{items}</ul>' if items else ""
