"""Classes, series and Market Makers."""

from typing import Any, get_args

from phlox.api.reference_pb2 import ClassSettings, MarketMaker
from phlox.client.terms import Increments
from phlox.engine.reference.members import EVERY_CLASS
from phlox.engine.reference.settings import ROUTE_TIMER_MS
from phlox.engine.symbols import Contract
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared, Series
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, one_of

_CLASS_OPTIONS = (
    "[increments=penny|all-penny|nickel] [lmm=MAKER] [route-timer=200ms] [small-order=N]"
    " [largest-order=N]"
)


def _class(words: Words, declared: Declared) -> Action:
    name = words.take("class's name", declared.new_class)
    options = declared.classes[name] = _class_options(words, declared)
    starts_before = declared.starts

    async def run(stage: Stage) -> None:
        await _set_class(stage, name, options)
        # After the last `start`, nothing else would open it.
        if 0 < starts_before == declared.starts:
            await stage.staff.open_as_it_stands(stage.names.classes[name])

    return run


def _amend(words: Words, declared: Declared) -> Action:
    name = words.take("class", declared.a_class)
    options = declared.classes[name] = declared.classes[name] | _class_options(words, declared)
    return lambda stage: _set_class(stage, name, options)


def _class_options(words: Words, declared: Declared) -> dict[str, Any]:
    def lead(word: str) -> str:
        is_nobody = word not in declared.makers and word.lower() == "none"
        return "" if is_nobody else declared.a_maker(word)

    return words.options(
        {
            "increments": one_of("a table of increments", *get_args(Increments)),
            "lmm": lead,
            "route-timer": notation.time_ms,
            "small-order": notation.number,
            "largest-order": notation.number,
        }
    )


async def _set_class(stage: Stage, name: str, options: dict[str, Any]) -> None:
    symbol, lead = stage.names.classes[name], options.get("lmm")
    stage.partition = await stage.staff.set_class(
        symbol,
        increments=options.get("increments", "penny"),
        lead_market_maker=stage.names.members[lead] if lead else "",
        settings=ClassSettings(
            route_timer_ms=options.get("route-timer", ROUTE_TIMER_MS) * stage.stretch,
            small_order_size=options.get("small-order"),
            largest_order=options.get("largest-order"),
        ),
        partition=stage.partition,
    )
    stage.class_symbols[symbol] = None


def _series(words: Words, declared: Declared) -> Action:
    name = words.take("series' name", declared.new_series)
    series = Series(
        words.take("class", declared.a_class),
        words.take("expiry", notation.day),
        words.take("word call or put", one_of("a type of option", "call", "put")) == "call",
        words.take("strike", notation.price),
    )
    # This raises if no symbol can state the terms.
    Contract("X", series.expiry, series.is_call, series.strike)
    if (earlier := declared.series_names.setdefault(series, name)) != name:
        raise ValueError(f"{notation.shown(earlier)} already names this series")
    declared.series[name] = series
    return lambda stage: stage.staff.list_series([stage.names.symbol(name)])


def _delist(words: Words, declared: Declared) -> Action:
    name = words.take("series", declared.a_series)
    return lambda stage: stage.staff.delist_series([stage.names.symbol(name)])


def _maker(words: Words, declared: Declared) -> Action:
    name = words.take("maker's name", declared.new_maker)
    options = words.options({"group": str, "declines-directed": None, "cancels-locking": None})
    declared.makers.add(name)

    async def run(stage: Stage) -> None:
        maker = MarketMaker(
            badge=stage.names.members[name],
            assignments=[EVERY_CLASS],
            declines_directed_orders="declines-directed" in options,
            cancels_locking_quotes="cancels-locking" in options,
        )
        await stage.members.add(name, maker)

    return run


STATEMENTS = (
    Statement("class", f"NAME {_CLASS_OPTIONS}", _class),
    Statement("amend", f"CLASS {_CLASS_OPTIONS}", _amend),
    Statement("series", "NAME CLASS YYYY-MM-DD call|put STRIKE", _series),
    Statement("delist", "SERIES", _delist),
    Statement("maker", "NAME [group=NAME] [declines-directed] [cancels-locking]", _maker),
)
