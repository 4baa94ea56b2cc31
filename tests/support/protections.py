"""Market Makers in Groups, a clearing firm, and ways to trip thresholds and look at quotes."""

from phlox.api.reference_pb2 import MarketMaker, Member
from phlox.client import Quote, hash_token
from phlox.client.words import REASON
from phlox.engine.symbols import root_of
from phlox.runtime.clock import settle
from tests.support.exchange import token


def member(name, *badges, group="", **terms):
    makers = [MarketMaker(badge=badge, group=group, assignments=["*"]) for badge in badges]
    return Member(name=name, token_hashes=[hash_token(token(name))], makers=makers, **terms)


def two_sided(*symbols):
    return [Quote(symbol, 10, "1.00", "1.10", 10) for symbol in symbols]


async def with_clearing_firm(market):
    """Gives `maker` a clearing firm that wants notices, and returns the list of its reports."""
    await market.staff.set_member(member("firm", wants_clearing_notices=True))
    await market.staff.set_member(member("maker", "M", clearing_firm="firm"))
    return (await market.listen("firm"))[1]


def bodies(reports, kind):
    return [getattr(report, kind) for report in reports if report.HasField(kind)]


async def notices(reports):
    await settle()
    told = bodies(reports, "clearing_notice")
    return [(REASON.word(each.reason), each.reentered) for each in told]


async def trip(maker, taker, symbol):
    """Trips the Volume Threshold in a series' underlying."""
    await maker.set_thresholds(root_of(symbol), 1_000, volume=3)
    await maker.reenter(root_of(symbol))
    assert await maker.quote(two_sided(symbol)) == []
    assert (await taker.buy(symbol, 5, "1.10")).filled == 5


async def refusals(maker, *symbols):
    """Quotes in each series, and returns the reasons of those that were refused."""
    return [REASON.word(each.reason) for each in await maker.quote(two_sided(*symbols))]
