"""From a file to a chain."""

import os
from collections import Counter

from phlox.engine.symbols import is_root
from phlox.lab.chains.chain import Chain, ChainOption
from phlox.lab.chains.series import SeriesReader
from phlox.lab.chains.table import Table, read_table
from phlox.lab.chains.titles import read_titles
from phlox.lab.files.faults import LineFault, on_line, shown
from phlox.lab.files.rows import is_blank
from phlox.lab.files.text import read_lines
from phlox.runtime.errors import BadInput

MOST_LINES = 200_000

_MOST_ROOTS_SHOWN = 10


def read_chain(path: str | os.PathLike[str], symbol: str | None = None) -> Chain:
    """`symbol` names the root of a table that has none, or picks one of a file's roots."""
    root = None if symbol is None else symbol.strip().upper()
    if root is not None and not is_root(root):
        raise BadInput(f"--symbol {shown(root)} is not 1 to 6 letters and digits, such as BRKB")
    lines = read_lines(path)
    if not any(map(str.strip, lines)):
        raise BadInput(f"{path}: is empty")
    if len(lines) > MOST_LINES:
        raise BadInput(f"{path}: has {len(lines):,} lines, and the limit is {MOST_LINES:,}")
    try:
        table = read_table(lines)
        series = SeriesReader(table, root)
        options = _options(table, series)
    except LineFault as fault:
        raise BadInput(f"{path}, {fault}") from None
    titles = read_titles(table.titles, series.numbers)
    roots = Counter(option.contract.root for option in options)
    if root is not None:
        if root not in roots:
            found = ", ".join(list(roots)[:_MOST_ROOTS_SHOWN])
            raise BadInput(f"{path}: has no series of {root}, but of {found}")
        if others := len(options) - roots[root]:
            titles.notes.append(f"{others:,} series of roots other than {root} are left out")
        options = [option for option in options if option.contract.root == root]
    underlying = root or roots.most_common(1)[0][0]
    return Chain(underlying, titles.trading_date, titles.stock_price, options, titles.notes)


def _options(table: Table, series: SeriesReader) -> list[ChainOption]:
    seen: dict[str, tuple[int, ChainOption]] = {}
    for row in table.rows:
        # A Cboe row may list only its call or its put.
        sides = [
            at
            for at in table.columns
            if not all(is_blank(row.cell(index)) for index in (at.symbol, at.bid, at.ask))
        ]
        for at in sides or table.columns:
            with on_line(row.line):
                option = series.read(row, at)
            symbol = option.contract.symbol
            line, first = seen.setdefault(symbol, (row.line, option))
            if (first.bid, first.ask) != (option.bid, option.ask):
                raise LineFault(row.line, f"{symbol} is also on line {line}, with other prices")
    return [option for _, option in seen.values()]
