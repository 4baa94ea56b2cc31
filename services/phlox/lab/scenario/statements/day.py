"""The trading day, what staff do in it, and the passing of time."""

import asyncio
from calendar import FRIDAY
from datetime import timedelta

from phlox.lab.files.faults import shown
from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words, one_of
from phlox.runtime.clock import VirtualLoop

# Longer than any timer of the exchange, and than a venue's delay.
_QUIET_MS = 180_000


def _start(words: Words, declared: Declared) -> Action:
    declared.is_started = True
    declared.open_at_once -= declared.undecided
    declared.undecided.clear()

    async def run(stage: Stage) -> None:
        # Class by class, as the exchange may have others' classes too.
        for symbol in stage.class_symbols:
            await stage.staff.open_as_it_stands(symbol)

    return run


def _open(words: Words, declared: Declared) -> Action:
    name = words.take("class", declared.a_class)
    if name in declared.undecided:
        declared.open_at_once.discard(name)
    return lambda stage: stage.staff.open(stage.names.classes[name])


def _halt(words: Words, declared: Declared) -> Action:
    name = words.take("class", declared.a_class)
    series = _series_of(name, words, declared)
    declared.undecided.discard(name)
    return lambda stage: stage.staff.halt(
        stage.names.classes[name], symbols=map(stage.names.symbol, series)
    )


def _close(words: Words, declared: Declared) -> Action:
    names = words.each(declared.a_class)
    if not names:
        _end_day(declared)

    async def run(stage: Stage) -> None:
        for symbol in [stage.names.classes[name] for name in names] or stage.class_symbols:
            await stage.staff.close_trading(symbol)

    return run


def _next_day(words: Words, declared: Declared) -> Action:
    _end_day(declared)

    async def run(stage: Stage) -> None:
        today = stage.trading_date
        await stage.start_day(today + timedelta(days=3 if today.weekday() == FRIDAY else 1))

    return run


def _plan_close(words: Words, declared: Declared) -> Action:
    in_ms = words.take("time", notation.time_ms)
    late_in_ms = words.options({"late": notation.time_ms}).get("late", in_ms)
    return lambda stage: stage.plan_close(in_ms * stage.stretch, late_in_ms * stage.stretch)


def _end_day(declared: Declared) -> None:
    declared.is_started = False
    declared.undecided.clear()


def _stock(words: Words, declared: Declared) -> Action:
    name = words.take("class", declared.a_class)
    bid, ask = (words.take(what, notation.price_or_dash) for what in ("bid", "offer"))
    options = words.options({"restricted": None})
    return lambda stage: stage.staff.quote_underlying(
        stage.names.underlying(name), bid, ask, **options
    )


def _closing_only(words: Words, declared: Declared) -> Action:
    is_on = words.take("word on or off", one_of("a setting", "on", "off")) == "on"
    name = words.take("class", declared.a_class)
    series = _series_of(name, words, declared)
    return lambda stage: stage.staff.set_closing_only(
        stage.names.classes[name], is_on, symbols=map(stage.names.symbol, series)
    )


def _report(words: Words, declared: Declared) -> Action:
    condition = words.take("condition", one_of("a condition", "late", "out-of-sequence"))
    quantity = words.take("quantity", notation.number)
    series, price = words.take("series", declared.a_series), words.take("price", notation.price)
    return lambda stage: stage.staff.report_trade(
        stage.names.symbol(series), quantity, price, condition
    )


def _series_of(class_name: str, words: Words, declared: Declared) -> list[str]:
    names = words.each(declared.a_series)
    for name in names:
        if declared.series[name].class_name != class_name:
            raise ValueError(f"{shown(name)} is not in the class {shown(class_name)}")
    return names


def _wait(words: Words, declared: Declared) -> Action:
    wait_ms = notation.time_ms(" ".join(words.rest("time")))

    async def run(stage: Stage) -> None:
        await _pass_time(stage, wait_ms * stage.stretch)
        # Any command fires the timers that are due, even one that is due in this very instant.
        await stage.staff.sync()

    return run


async def _pass_time(stage: Stage, left_ms: int) -> None:
    """Streams have a heartbeat each second, which makes hours slow even in virtual time. So once
    nothing is happening, only the time of day moves on."""
    loop = asyncio.get_running_loop()
    while isinstance(loop, VirtualLoop) and left_ms > _QUIET_MS:
        heard = stage.ledger.unread_count
        await asyncio.sleep(_QUIET_MS / 1_000)
        left_ms -= _QUIET_MS
        if stage.ledger.unread_count == heard:
            loop.start_ms += left_ms
            return
    await asyncio.sleep(left_ms / 1_000)


STATEMENTS = (
    Statement("start", "", _start),
    Statement("open", "CLASS", _open),
    Statement("halt", "CLASS [SERIES...]", _halt),
    Statement("close", "[CLASS...]", _close),
    Statement("plan-close", "TIME [late=TIME]", _plan_close),
    Statement("next-day", "", _next_day),
    Statement("wait", "150ms|2s", _wait),
    Statement("stock", "CLASS BID ASK [restricted]", _stock),
    Statement("closing-only", "on|off CLASS [SERIES...]", _closing_only),
    Statement("report", "late|out-of-sequence QTY SERIES PRICE", _report),
)
