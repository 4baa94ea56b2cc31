"""Running a scenario against an exchange, by its public API alone."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from phlox.client import Rejected
from phlox.lab.access import Access
from phlox.lab.embedded import SETTINGS, START_MS, Embedded
from phlox.lab.scenario.barrier import come_to_rest
from phlox.lab.scenario.events import NO_CAUSE, Event
from phlox.lab.scenario.reader import Scenario, Step
from phlox.lab.scenario.stage import FIRST_DAY, SEED, Stage
from phlox.runtime.clock import run_virtual
from phlox.runtime.errors import BadInput

OnStep = Callable[[Step, list[Event]], None]


@dataclass(frozen=True)
class Result:
    checks: int
    # Each as "FILE, line N: expected ..., but got ...".
    failures: list[str]


def replay(scenario: Scenario, on_step: OnStep | None = None) -> Result:
    """Runs it on an embedded exchange of its own, in virtual time."""

    async def run() -> Result:
        async with Embedded(replace(SETTINGS, partitions=1), seed=SEED) as exchange:
            return await run_scenario(scenario, exchange.access, on_step)

    return run_virtual(run(), START_MS)


async def run_scenario(
    scenario: Scenario,
    access: Access,
    on_step: OnStep | None = None,
    *,
    tag: str = "",
    stretch: int = 1,
) -> Result:
    """Runs it on any exchange with simulated away markets. `on_step` hears each line's events.

    Runs that share an exchange each need a `tag`: a capital letter and three more capitals or
    digits. On a real clock lines take time, so `stretch` multiplies every wait, timer and period.
    """
    stage = Stage(access, scenario.declared, tag, stretch)
    checks, failures = 0, []
    async with stage.connected():
        await stage.start_day(FIRST_DAY)
        for step in scenario.steps:
            place = f"{scenario.path}, line {step.line}"
            try:
                events = await run_step(step, stage)
            except BadInput as error:
                raise BadInput(f"{place}: {error}") from None
            checks += sum(event.type == "expect" for event in events)
            failures += [f"{place}: {event.text}" for event in events if event.is_failure]
            if on_step is not None:
                on_step(step, events)
    return Result(checks, failures)


async def run_step(step: Step, stage: Stage) -> list[Event]:
    events: list[Event] = []
    try:
        if (check := await step.action(stage)) is not None:
            return [check]
    except Rejected as refusal:
        # A member hears its refusal on its stream. Staff have none.
        if not stage.ledger.has_heard(refusal.report):
            events += stage.ledger.rejected(refusal.report, "")
    await come_to_rest(stage)
    events += stage.ledger.read()
    stage.ledger.refusal = next(filter(None, (event.refusal for event in events)), NO_CAUSE)
    placed = (stage.declared.orders.get(str(event.fields.get("id"))) for event in events)
    await stage.members.release(each.member for each in placed if each is not None)
    return events
