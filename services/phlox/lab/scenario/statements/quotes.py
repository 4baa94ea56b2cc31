"""Market Makers' quotes, and their protections."""

from collections.abc import Awaitable, Callable
from functools import partial

from phlox.client import Client, Quote
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words


def read_quote(words: Words, declared: Declared) -> Quote:
    """SERIES BID OFFER. Its symbol is the series' name in the scenario."""
    series = words.take("series", declared.a_series)
    bid, offer = words.take("bid", notation.bid), words.take("offer", notation.offer)
    return Quote(series, bid.size, bid.price, offer.price, offer.size)


def _quote(words: Words, declared: Declared) -> Action:
    maker, quote = words.take("maker", declared.a_maker), read_quote(words, declared)

    async def run(stage: Stage) -> None:
        client = await stage.members.client(maker)
        await client.quote([quote._replace(symbol=stage.names.symbol(quote.symbol))])

    return run


def _limits(words: Words, declared: Declared) -> Action:
    maker, name = words.take("maker", declared.a_maker), words.take("class", declared.a_class)
    options = words.options(
        {"window": notation.time_ms, "percent": notation.percent, "volume": notation.number}
    )
    if "window" not in options:
        raise ValueError("the window is missing, such as window=1s")

    async def run(stage: Stage) -> None:
        client = await stage.members.client(maker)
        await client.set_thresholds(
            stage.names.classes[name],
            options["window"] * stage.stretch,
            percentage=options.get("percent", 0),
            volume=options.get("volume", 0),
        )

    return run


def _in_class(
    call: Callable[[Client, str], Awaitable[None]], words: Words, declared: Declared
) -> Action:
    maker, name = words.take("maker", declared.a_maker), words.take("class", declared.a_class)

    async def run(stage: Stage) -> None:
        await call(await stage.members.client(maker), stage.names.classes[name])

    return run


STATEMENTS = (
    Statement("quote", "MAKER SERIES 10x1.00 1.10x10", _quote),
    Statement("limits", "MAKER CLASS window=1s [percent=N] [volume=N]", _limits),
    Statement("purge", "MAKER CLASS", partial(_in_class, Client.purge)),
    Statement("reenter", "MAKER CLASS", partial(_in_class, Client.reenter)),
)
