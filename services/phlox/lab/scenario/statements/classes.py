"""Classes, their settings, and series."""

from collections.abc import Callable
from typing import Any, get_args

from phlox.api.reference_pb2 import Band, ClassSettings
from phlox.api.terms_pb2 import OrderType
from phlox.client.terms import Increments, Product
from phlox.client.words import ORDER_TYPE
from phlox.engine import messages
from phlox.engine.reference.settings import Settings
from phlox.engine.symbols import Contract
from phlox.lab.files.faults import shown
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared, Series
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Options, Words, list_of, one_of


def _bands(word: str) -> list[Band]:
    return [Band(from_price=start, amount=amount) for start, amount in notation.table(word)]


# Each option's field of ClassSettings, and how to read it.
SETTINGS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "route-timer": ("route_timer_ms", notation.time_ms),
    "small-order": ("small_order_size", notation.number),
    "largest-order": ("largest_order", notation.number),
    "low-price-protection": ("low_price_protection_percent", notation.percent),
    "price-protection": ("price_protection_percent", notation.percent),
    "market-order-spread": ("market_order_spread", notation.price),
    "quote-width": ("quote_width", notation.price),
    "trade-range": ("trade_range", _bands),
    "trade-range-posting": ("trade_range_posting_ms", notation.time_ms),
    "trade-range-iterations": ("trade_range_iterations", notation.number),
    "exhaust-timer": ("exhaust_timer_ms", notation.time_ms),
    "exhaust-range": ("exhaust_range", _bands),
    "exhaust-posting": ("exhaust_posting_ms", notation.time_ms),
    "opening-delay": ("opening_delay_ms", notation.time_ms),
    "opening-quorum": ("opening_quorum_ms", notation.time_ms),
    "imbalance-timer": ("imbalance_timer_ms", notation.time_ms),
    "valid-width": ("valid_width", _bands),
    "quality-width": ("quality_width", _bands),
    "opening-range": ("opening_range", _bands),
    "pixl-period": ("pixl_period_ms", notation.time_ms),
    "solicitation-period": ("solicitation_period_ms", notation.time_ms),
    "last-auction": ("last_auction_ms", notation.time_ms),
    "coop-delay": ("coop_delay_ms", notation.time_ms),
    "coop-timer": ("coop_timer_ms", notation.time_ms),
    "cola-timer": ("cola_timer_ms", notation.time_ms),
    "legging-interval": ("legging_interval_ms", notation.time_ms),
    "complex-range-percent": ("complex_range_percent", notation.percent),
    "complex-range-amount": ("complex_range_amount", notation.price),
    "vertical-buffer": ("vertical_buffer", notation.price),
    "time-spread-buffer": ("time_spread_buffer", notation.price),
    "butterfly-buffer": ("butterfly_buffer", notation.price),
    "box-buffer": ("box_buffer", notation.price),
    "floor-width": ("floor_width", _bands),
    "floor-guarantee": ("floor_guarantee_size", notation.number),
    "floor-snapshot": ("floor_snapshot_ms", notation.time_ms),
    "tied-hedge": ("tied_hedge_size", notation.number),
    "flex-response": ("flex_response_ms", notation.time_ms),
    "flex-improvement": ("flex_improvement_ms", notation.time_ms),
    "flex-prompt": ("flex_prompt_ms", notation.time_ms),
}
_DEFAULTS = Settings(messages.ClassSettings())
# Every timer may be this long, and some no longer.
_SECOND_MS = 1_000
_ORDER_TYPE = one_of("an order type", *filter(None, map(ORDER_TYPE.word, OrderType.values())))
_CLASS_OPTIONS = (
    "[increments=penny|all-penny|nickel] [lmm=MAKER] [product=equity|etf|index|currency] [mini]"
    " [closes-late] [off=TYPE,TYPE] [SETTING=VALUE],"
    f" where a SETTING is one of {', '.join(SETTINGS)}"
)


def _class(words: Words, declared: Declared) -> Action:
    name = words.take("class's name", declared.new_class)

    def underlying(word: str) -> str:
        return str(declared.classes[declared.a_class(word)].get("underlying", word))

    options = words.options({**_class_options(declared), "underlying": underlying})
    declared.classes[name] = options
    if declared.is_started:
        declared.open_at_once.add(name)
        declared.undecided.add(name)

    async def run(stage: Stage) -> None:
        await _set_class(stage, name, options)
        if name in declared.open_at_once:
            await stage.staff.open_as_it_stands(stage.names.classes[name])

    return run


def _amend(words: Words, declared: Declared) -> Action:
    name = words.take("class", declared.a_class)
    changes = words.options(_class_options(declared))
    options = declared.classes[name] = declared.classes[name] | changes
    return lambda stage: _set_class(stage, name, options)


def _class_options(declared: Declared) -> Options:
    def lead(word: str) -> str:
        is_nobody = word not in declared.makers and word.lower() == "none"
        return "" if is_nobody else declared.a_maker(word)

    return {
        "increments": one_of("a table of increments", *get_args(Increments)),
        "lmm": lead,
        "product": one_of("a product", *get_args(Product)),
        "mini": None,
        "closes-late": None,
        "off": lambda word: [] if word.lower() == "none" else list_of(_ORDER_TYPE)(word),
        **{option: read for option, (_, read) in SETTINGS.items()},
    }


async def _set_class(stage: Stage, name: str, options: dict[str, Any]) -> None:
    symbol, lead = stage.names.classes[name], options.get("lmm")
    stage.partition = await stage.staff.set_class(
        symbol,
        increments=options.get("increments"),
        lead_market_maker=stage.names.members[lead] if lead else "",
        underlying=stage.names.underlying(name),
        settings=_settings(options, stage.stretch),
        partition=stage.partition,
        product=options.get("product", "equity"),
        mini="mini" in options,
        closes_late="closes-late" in options,
        switched_off=options.get("off", ()),
    )
    stage.class_symbols[symbol] = None


def _settings(options: dict[str, Any], stretch: int) -> ClassSettings:
    given = {field: options[option] for option, (field, _) in SETTINGS.items() if option in options}
    for field, read in SETTINGS.values():
        if read is notation.time_ms and field in given:
            given[field] *= stretch
        elif read is notation.time_ms and getattr(_DEFAULTS, field) < _SECOND_MS:
            given[field] = min(getattr(_DEFAULTS, field) * stretch, _SECOND_MS)
    return ClassSettings(**given)


def series_terms(words: Words, declared: Declared) -> tuple[str, Series]:
    name = words.take("series' name", declared.new_instrument)
    series = Series(
        words.take("class", declared.a_class),
        words.take("expiry", notation.day),
        words.take("word call or put", one_of("a type of option", "call", "put")) == "call",
        words.take("strike", notation.price),
    )
    # This raises if no symbol can state the terms.
    Contract("X", series.expiry, series.is_call, series.strike)
    return name, series


def _series(words: Words, declared: Declared) -> Action:
    name, series = series_terms(words, declared)
    if (earlier := declared.series_names.setdefault(series, name)) != name:
        raise ValueError(f"{shown(earlier)} already names this series")
    declared.series[name] = series
    return lambda stage: stage.staff.list_series([stage.names.symbol(name)])


def _delist(words: Words, declared: Declared) -> Action:
    name = words.take("series", declared.a_series)
    return lambda stage: stage.staff.delist_series([stage.names.symbol(name)])


STATEMENTS = (
    Statement("class", f"NAME [underlying=CLASS] {_CLASS_OPTIONS}", _class),
    Statement("amend", f"CLASS {_CLASS_OPTIONS}", _amend),
    Statement("series", "NAME CLASS YYYY-MM-DD call|put STRIKE", _series),
    Statement("delist", "SERIES", _delist),
)
