"""A line plot over a number of processes, as inline SVG."""

import math
from collections.abc import Mapping
from html import escape

_WIDTH = 440
_LEFT, _RIGHT, _TOP, _BOTTOM = 66, 424, 34, 204
_LEGEND_TOP, _LEGEND_STEP = 256, 17
_LONGEST_NAME = 58
_MOST_STEPS = 5
_COLOURS = ("#0969da", "#d1670f", "#1a7f37", "#8250df", "#cf222e", "#0a8f9c", "#7d5a2b")
# Lines that share a colour differ in these.
_DASHES = ("none", "8 3", "2 3")
_GUIDE = 'stroke="#8c959f" stroke-dasharray="4 4"'

# The value at each number of processes.
Line = Mapping[int, float]


def plot(
    title: str, across: str, lines: Mapping[str, Line], guide: tuple[int, float] | None = None
) -> str:
    """From the point `guide`, a dashed line shows what perfect scaling would give."""
    counts = sorted({count for line in lines.values() for count in line})
    highest = max(value for line in lines.values() for value in line.values())
    levels = _levels(highest * (1.25 if guide else 1))

    def x(count: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * count / (counts[-1] + 0.5), 1)

    def y(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * value / levels[-1], 1)

    parts = [_text(0, 16, title, "title"), _text((_LEFT + _RIGHT) / 2, 237, across, "middle")]
    for level in levels:
        parts.append(f'<path stroke="#e4e8ec" d="M{_LEFT} {y(level)}H{_RIGHT}"/>')
        parts.append(_text(_LEFT - 6, y(level) + 4, f"{level:,.10g}", "end"))
    parts += [_text(x(count), _BOTTOM + 16, str(count), "middle") for count in counts]
    legend = []
    for index, (name, line) in enumerate(lines.items()):
        turn, colour = divmod(index, len(_COLOURS))
        stroke = f'stroke="{_COLOURS[colour]}" stroke-dasharray="{_DASHES[turn % len(_DASHES)]}"'
        points = sorted(line.items())
        path = "L".join(f"{x(count)} {y(value)}" for count, value in points)
        parts.append(f'<path {stroke} stroke-width="2" d="M{path}"/>')
        parts += [
            f'<circle cx="{x(count)}" cy="{y(value)}" r="3.5" fill="{_COLOURS[colour]}">'
            f"<title>{escape(name)}: {value:,.2f}</title></circle>"
            for count, value in points
        ]
        legend.append((name, f'{stroke} stroke-width="2"'))
    if guide and guide[1]:
        count, value = guide
        end = min(counts[-1], count * levels[-1] / value)
        parts.append(
            f'<path {_GUIDE} d="M{x(count)} {y(value)}L{x(end)} {y(value * end / count)}"/>'
        )
        legend.append(("in proportion", _GUIDE))
    for index, (name, stroke) in enumerate(legend):
        top = _LEGEND_TOP + index * _LEGEND_STEP
        parts.append(f'<path {stroke} d="M8 {top - 4}h22"/>{_text(38, top, _short(name), "start")}')
    box = f"0 0 {_WIDTH} {_LEGEND_TOP + len(legend) * _LEGEND_STEP}"
    return f'<svg viewBox="{box}" role="img" aria-label="{escape(title)}">{"".join(parts)}</svg>'


def _text(x: float, y: float, text: str, style: str) -> str:
    return f'<text class="{style}" x="{x}" y="{y}">{escape(text)}</text>'


def _short(name: str) -> str:
    """Names that begin with one label differ at the end."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[:half]}…{name[1 - half :]}"


def _levels(highest: float) -> list[float]:
    """Round numbers from zero to the first that is not below the highest."""
    highest = max(highest, 0.01)
    unit = 10.0 ** math.floor(math.log10(highest / _MOST_STEPS))
    step = next(unit * n for n in (1, 2, 5, 10, 20) if unit * n * _MOST_STEPS >= highest)
    return [step * n for n in range(math.ceil(highest / step) + 1)]
