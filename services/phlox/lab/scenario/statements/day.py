"""The trading day, and the passing of time."""

import asyncio

from phlox.lab.scenario import notation
from phlox.lab.scenario.declared import Declared
from phlox.lab.scenario.stage import Stage
from phlox.lab.scenario.statements.table import Action, Statement
from phlox.lab.scenario.words import Words


def _start(words: Words, declared: Declared) -> Action:
    declared.starts += 1

    async def run(stage: Stage) -> None:
        # Class by class, as the exchange may have others' classes too.
        for symbol in stage.class_symbols:
            await stage.staff.open_as_it_stands(symbol)

    return run


def _wait(words: Words, declared: Declared) -> Action:
    wait_ms = notation.time_ms(" ".join(words.rest("time")))

    async def run(stage: Stage) -> None:
        await asyncio.sleep(wait_ms * stage.stretch / 1_000)
        # Any command fires the timers that are due, even one that is due in this very instant.
        await stage.staff.sync()

    return run


STATEMENTS = (Statement("start", "", _start), Statement("wait", "150ms|2s", _wait))
