"""The live view, which fills a terminal of 80 by 24 or more."""

import asyncio
from collections import Counter, deque
from datetime import datetime
from itertools import islice

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from phlox.client.words import REASON
from phlox.engine.exchange import is_compiled
from phlox.engine.prices import dollars
from phlox.lab.demo import words
from phlox.lab.demo.auctions import Deal
from phlox.lab.demo.board import BETTER_AWAY, NOT_FIRM, STATE_STYLES, Board
from phlox.lab.demo.run import Demo, Summary
from phlox.lab.demo.spreads import shown

_FRAME_SECONDS = 0.5
_FRAMES_IN_A_RATE = 10
_COUNTED = ("orders", "quotes", "trades", "routed")
_ACTIVITY_COLUMNS = 34
_LEAST_SALES = len(_COUNTED)
_LEAST_DEALS = 3
_LEAST_SPREADS = 1
_KINDS = {"pixl": "PIXL", "solicitation": "Solicitation", "cross": "Cross"}
# The heading, the borders of three panels, the board's column names, and how to connect.
_FIXED_LINES = 12


class View:
    def __init__(self, demo: Demo, console: Console) -> None:
        self._demo = demo
        self._console = console
        self._board = Board(demo.market, demo.tape)
        self._history: deque[Summary] = deque(maxlen=_FRAMES_IN_A_RATE)

    async def show(self) -> None:
        """Until it is cancelled."""
        demo = self._demo
        async with demo.access.router() as router:
            with Live(console=self._console, screen=True, auto_refresh=False) as live:
                while True:
                    venues = await router.away_quotes(demo.market.underlying)
                    if self._board.expiry < demo.market.trading_date:
                        self._board = Board(demo.market, demo.tape)
                    self._board.take_away_quotes(venues)
                    self._history.append(demo.summary)
                    live.update(self._frame(*self._console.size), refresh=True)
                    await asyncio.sleep(_FRAME_SECONDS)

    def _frame(self, columns: int, lines: int) -> RenderableType:
        room, least = lines - _FIXED_LINES, _LEAST_SALES + _LEAST_DEALS + _LEAST_SPREADS
        strikes = max(min(len(self._board.strikes), room - least, room // 2), 1)
        deals = max((room - strikes) // 3, _LEAST_DEALS)
        spreads = max(
            min((room - strikes) // 3, room - strikes - deals - _LEAST_SALES), _LEAST_SPREADS
        )
        sales = max(room - strikes - deals - spreads, _LEAST_SALES)
        board = _panel(
            self._board.table(strikes, columns),
            f"{self._demo.market.underlying} {self._board.expiry:%d %b %Y}"
            + (f"   Console {self._demo.console_url}" if self._demo.console_url else ""),
            Text.assemble(
                ("*", NOT_FIRM),
                (": not firm   ", "dim"),
                ("yellow", BETTER_AWAY),
                (": an away market is better", "dim"),
            ),
        )
        below = Table.grid(expand=True)
        below.add_column(ratio=1)
        below.add_column(width=max(_ACTIVITY_COLUMNS, columns // 3))
        below.add_row(
            _panel(self._sales(sales), "Last trades", self._resting(), height=sales + 2),
            _panel(self._activity(), "Activity", self._last_purge(), height=sales + 2),
        )
        summary = self._history[-1]
        counts = Text(f"{words.auction_counts(summary)}, {words.complex_counts(summary)}", "dim")
        rows = self._deals(deals, spreads)
        auctions = _panel(rows, "Auctions and spreads", counts, height=deals + spreads + 2)
        return Group(self._heading(), board, auctions, below, *self._footer())

    def _heading(self) -> Text:
        market, summary = self._demo.market, self._history[-1]
        change = market.stock.growth - 1
        minutes, seconds = divmod(int(summary.seconds), 60)
        return _line(
            (" PHLOX ", "bold white on magenta"),
            (f"  {market.underlying} {dollars(market.stock.price)} ", "bold"),
            (f"{change:+.2%}", "red" if change < 0 else "green"),
            f"   {market.trading_date}",
            (f"   {minutes}:{seconds:02} ", "dim"),
            *self._states(),
        )

    def _states(self) -> list[tuple[str, str]]:
        counts = Counter(self._demo.tape.states.values()).most_common()
        noun = " series" if len(counts) == 1 else ""
        return [(f"  {n:,}{noun} {state}", STATE_STYLES.get(state, "bold")) for state, n in counts]

    def _deals(self, deals: int, spreads: int) -> Table:
        table = Table.grid(expand=True, padding=(0, 1))
        table.add_column(no_wrap=True, min_width=12, style="cyan")
        table.add_column(justify="right", no_wrap=True, min_width=10)
        table.add_column(no_wrap=True, ratio=1)
        table.add_column(justify="right", no_wrap=True)
        table.add_column(justify="right", no_wrap=True, min_width=18)
        for deal in self._demo.deals.latest(deals):
            name, side, price = shown(deal.symbol, deal.side, deal.stop_price)
            terms = f"{'at' if deal.kind == 'cross' else 'stop'} {dollars(price)}"
            table.add_row(_KINDS[deal.kind], f"{side} {deal.size:,}", name, terms, _result(deal))
        for trade in islice(self._demo.flow.recent, spreads):
            name, side, price = shown(trade.symbol, trade.side, trade.price)
            order, how = f"{side} {trade.size:,}", Text(trade.how, "magenta")
            table.add_row("Spread", order, name, f"at {dollars(price)}", how)
        return table

    def _resting(self) -> Text:
        flow = self._demo.flow
        return Text(f"{flow.resting:,} spreads rest, {len(flow.legging):,} Legging Orders", "dim")

    def _sales(self, rows: int) -> Table:
        table = Table.grid(expand=True, padding=(0, 1))
        table.add_column(style="dim", no_wrap=True)
        table.add_column(no_wrap=True, ratio=1)
        table.add_column(justify="right", no_wrap=True, min_width=3)
        table.add_column(justify="right", no_wrap=True, min_width=6, style="bold")
        for sale in islice(self._demo.tape.sales, rows):
            time = f"{datetime.fromtimestamp(sale.time_ms / 1_000):%H:%M:%S}"
            table.add_row(time, sale.symbol, f"{sale.quantity:,}", dollars(sale.price))
        return table

    def _activity(self) -> Table:
        then, now = self._history[0], self._history[-1]
        table = Table.grid(expand=True)
        table.add_column(ratio=1)
        table.add_column(justify="right", ratio=1, style="bold")
        table.add_column(justify="right", ratio=1, style="dim")
        for name in _COUNTED:
            count = getattr(now, name)
            rate = (count - getattr(then, name)) / (now.seconds - then.seconds or 1)
            table.add_row(name.capitalize(), f"{count:,}", f"{rate:,.0f}/s")
        return table

    def _last_purge(self) -> Text | None:
        purge = self._demo.tally.last_purge
        if purge is None:
            return None
        cause = REASON.word(purge.reason).removesuffix("-threshold")
        return Text(f"purge {self._history[-1].purges:,}: {purge.badge} {cause}", "yellow")

    def _footer(self) -> list[Text]:
        demo = self._demo
        engine = "" if is_compiled() else "   Interpreted engine (slower)"
        return [
            _line((" Trade ", "dim"), (words.client_call(demo), "bold")),
            _line(
                (" Feeds ", "dim"),
                words.address(demo, "market-data"),
                ("   Staff ", "dim"),
                "phlox admin",
                (engine, "dim"),
            ),
            _line((f" {words.KEEPS_NOTHING} Ctrl-C ends it.", "dim")),
        ]


def _result(deal: Deal) -> Text:
    if deal.is_running:
        return Text("running", "bold yellow")
    if deal.kind == "cross":
        return Text("traded at once", "dim")
    if deal.saved:
        return Text(f"improved by {dollars(max(deal.improvement, 1))}", "bold green")
    return Text("filled at its stop" if deal.filled else "cancelled", "dim")


def _panel(
    body: RenderableType, title: str, note: Text | None = None, height: int | None = None
) -> Panel:
    return Panel(
        body,
        title=Text(title, "bold default"),
        title_align="left",
        subtitle=note,
        subtitle_align="right",
        border_style="bright_black",
        height=height,
    )


def _line(*parts: str | tuple[str, str]) -> Text:
    return Text.assemble(*parts, no_wrap=True, overflow="ellipsis")
