"""A line chart over a run's time, as inline SVG, with its faults marked."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from html import escape
from itertools import groupby

from phlox.lab.chaos.outcome import Mark

_WIDTH, _HEIGHT = 900, 190
_LEFT, _RIGHT, _TOP, _BOTTOM = 64, 860, 44, 166
_LEGEND_STEP = 110
_MARK_GAP = 17

# A time in milliseconds, and the value then, if there was one.
Line = Sequence[tuple[int, float | None]]


def chart(
    title: str, lines: Mapping[str, Line], marks: Sequence[Mark], *, logarithmic: bool = False
) -> str:
    times = [at_ms for line in lines.values() for at_ms, _ in line]
    end_ms = max([1_000, *times, *(mark.at_ms for mark in marks)])
    highest = max([2, *(value or 0 for line in lines.values() for _, value in line)])
    levels = _powers(highest) if logarithmic else _steps(highest, 4)

    def x(at_ms: float) -> float:
        return round(_LEFT + (_RIGHT - _LEFT) * max(at_ms, 0) / end_ms, 1)

    def y(value: float) -> float:
        share = math.log(max(value, 1), levels[-1]) if logarithmic else value / levels[-1]
        return round(_BOTTOM - (_BOTTOM - _TOP) * share, 1)

    parts = [_text(_LEFT, 14, title, "title")]
    for level in levels:
        parts.append(f'<path class="grid" d="M{_LEFT} {y(level)}H{_RIGHT}"/>')
        parts.append(_text(_LEFT - 6, y(level) + 4, f"{level:,}", "end"))
    for second in _steps(end_ms / 1_000, 12):
        if second * 1_000 <= end_ms:
            parts.append(_text(x(second * 1_000), _BOTTOM + 16, f"{second} s", "middle"))
    parts += _marks(marks, x)
    for index, (name, line) in enumerate(lines.items()):
        left = _RIGHT - _LEGEND_STEP * (len(lines) - index)
        parts.append(f'<path class="line{index}" d="M{left} 10h20{_path(line, x, y)}"/>')
        parts.append(_text(left + 26, 14, name, "start"))
    opening = f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(title)}">'
    return f"{opening}{''.join(parts)}</svg>"


def _marks(marks: Sequence[Mark], x: Callable[[float], float]) -> Iterator[str]:
    label_x = -math.inf
    for number, mark in enumerate(marks, 1):
        label_x = max(x(mark.at_ms), label_x + _MARK_GAP)
        yield (
            f'<g class="{mark.phase}"><title>{escape(mark.text)}</title>'
            f'<path d="M{x(mark.at_ms)} {_TOP - 8}V{_BOTTOM}"/>'
            f"{_text(label_x, _TOP - 12, str(number), 'middle')}</g>"
        )


def _path(line: Line, x: Callable[[float], float], y: Callable[[float], float]) -> str:
    """It breaks where there is no value. A point that stands alone shows as a dot."""
    stretches = (
        "L".join(f"{x(at_ms)} {y(value)}" for at_ms, value in stretch if value is not None)
        for _, stretch in groupby(line, lambda point: point[1] is None)
    )
    return "".join(f"M{stretch}h0" for stretch in stretches if stretch)


def _text(x: float, y: float, text: str, style: str) -> str:
    return f'<text class="{style}" x="{x}" y="{y}">{escape(text)}</text>'


def _steps(highest: float, most: int) -> list[int]:
    """Round numbers from zero to the first that is not below the highest."""
    sizes = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    step = next(size for size in sizes if size * most >= highest)
    return list(range(0, math.ceil(highest) + step, step))


def _powers(highest: float) -> list[int]:
    return [10**power for power in range(math.ceil(math.log10(highest)) + 1)]
