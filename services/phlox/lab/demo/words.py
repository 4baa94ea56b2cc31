"""What the demo says in plain text."""

from phlox.lab.demo.run import Demo, Summary
from phlox.lab.traders.listing import USER, USER_BADGE, USUAL_TOKEN

KEEPS_NOTHING = "This exchange lives in memory and keeps nothing."


def client_call(demo: Demo) -> str:
    """A token that the user chose is a secret, and is not shown."""
    token = f'"{USUAL_TOKEN}"' if demo.token == USUAL_TOKEN else 'os.environ["PHLOX_MEMBER_TOKEN"]'
    return f'Client("{address(demo, "order-entry")}", {token})'


def address(demo: Demo, program: str) -> str:
    return demo.access.addresses[program][0]


def greeting(demo: Demo) -> str:
    market = demo.market
    return "\n".join(
        (
            f"Phlox is trading {demo.summary.series:,} series of {market.underlying}"
            f" on {market.trading_date}, such as {market.near[0].symbol}.",
            f"  Console      {demo.console_url}",
            f"  Order entry  {address(demo, 'order-entry')}",
            f"  FIX          {demo.fix_address}",
            f"  Market data  {address(demo, 'market-data')}",
            *_feed_lines(demo),
            f"  Member       {USER}, with the Market Maker badge {USER_BADGE}",
            f"  Python       phlox.client.{client_call(demo)}",
            "  Staff        phlox admin status, from this directory",
            f"{KEEPS_NOTHING} Ctrl-C ends it.",
        )
    )


def _feed_lines(demo: Demo) -> list[str]:
    feeds = demo.access.feeds
    if feeds is None:
        return []
    return [
        f"  SoupBinTCP   {feeds.soup}, with the password {feeds.password}",
        f"  Mold         {feeds.udp}, re-requests at {feeds.requests}; try `phlox feed topo`",
    ]


def counts(summary: Summary) -> str:
    return (
        f"{summary.seconds:,.0f} s: {summary.series:,} series, {summary.orders:,} orders,"
        f" {summary.quotes:,} quotes, {summary.trades:,} trades, {summary.routed:,} routed,"
        f" {summary.purges:,} purges, {auction_counts(summary)}, {complex_counts(summary)}"
    )


def complex_counts(summary: Summary) -> str:
    return f"{summary.complex_trades:,} spread trades, {summary.colas:,} COLAs"


def auction_counts(summary: Summary) -> str:
    return (
        f"{summary.auctions:,} auctions ({summary.improved:,} improved),"
        f" {summary.crosses:,} crosses"
    )
