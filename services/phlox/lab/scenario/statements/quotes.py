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
            stage.names.underlying(name),
            options["window"] * stage.stretch,
            percentage=options.get("percent", 0),
            volume=options.get("volume", 0),
        )

    return run


def _multi_trigger(words: Words, declared: Declared) -> Action:
    name = words.take("maker or group", declared.a_maker_or_group)
    options = words.options({"window": notation.time_ms, "triggers": notation.number})
    for option, example in (("window", "1s"), ("triggers", "2")):
        if option not in options:
            raise ValueError(f"{option}= is missing, such as {option}={example}")
    is_group = name not in declared.makers
    sender = declared.groups[name] if is_group else name

    async def run(stage: Stage) -> None:
        client = await stage.members.client(sender)
        stage.multi_trigger_badge = stage.names.members[sender]
        await client.set_multi_trigger(
            options["window"] * stage.stretch, options["triggers"], **_target(stage, name, is_group)
        )

    return run


def _staff_reenter(words: Words, declared: Declared) -> Action:
    name = words.take("maker or group", declared.a_maker_or_group)
    is_group = name not in declared.makers
    return lambda stage: stage.staff.reenter(**_target(stage, name, is_group))


def _target(stage: Stage, name: str, is_group: bool) -> dict[str, str]:
    return {"group": stage.names.groups[name]} if is_group else {"badge": stage.names.members[name]}


def _in_class(
    call: Callable[[Client, str], Awaitable[None]], words: Words, declared: Declared
) -> Action:
    maker, name = words.take("maker", declared.a_maker), words.take("class", declared.a_class)

    async def run(stage: Stage) -> None:
        await call(await stage.members.client(maker), stage.names.underlying(name))

    return run


STATEMENTS = (
    Statement("quote", "MAKER SERIES 10x1.00 1.10x10", _quote),
    Statement("limits", "MAKER CLASS window=1s [percent=N] [volume=N]", _limits),
    Statement("purge", "MAKER CLASS", partial(_in_class, Client.purge)),
    Statement("reenter", "MAKER CLASS", partial(_in_class, Client.reenter)),
    Statement("multi-trigger", "MAKER|GROUP window=1s triggers=N", _multi_trigger),
    Statement("staff-reenter", "MAKER|GROUP", _staff_reenter),
)
