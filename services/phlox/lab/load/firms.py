"""Episodes about one of the load's members: it is locked out, and then let in again."""

from functools import partial

from phlox.api import commands_pb2 as commands
from phlox.api.risk_pb2 import ListRemovalsResponse
from phlox.client import Quote, Risk
from phlox.lab.load.draws import any_class, any_maker, any_series, price
from phlox.lab.load.driver import Driver
from phlox.lab.load.entries import Kind
from phlox.lab.load.market import Listed
from phlox.lab.load.orders import place
from phlox.lab.load.quotes import quote_class, send_quotes, send_reentry, send_thresholds

_MOMENT_SECONDS = 0.1
_TRIGGERS = 2
_PERIOD_MS = 15_000
# Triggers that were seen this soon after the setting are within its period by the log's clock too.
_SURELY_WITHIN_US = 3_000_000


def change_member(driver: Driver) -> None:
    member = driver.market.member(
        any_maker(driver),
        declines_directed_orders=driver.random.random() < 0.3,
        cancels_locking_quotes=driver.random.random() < 0.5,
    )
    driver.run_errand(lambda: driver.staff(set_member=commands.SetMember(member=member)))


def kill_switch(driver: Driver) -> None:
    member, scope = _some_interest(driver)
    name = driver.market.members[member]

    async def episode() -> None:
        await driver.broadcast(member, kill_switch=commands.KillSwitch(scope=scope))
        place(driver, any_series(driver), "buy", -1, capacity="firm", member=member)
        await driver.wait(_MOMENT_SECONDS)
        await driver.staff(release_kill_switch=commands.ReleaseKillSwitch(member=name))

    driver.begin_episode(name, episode)


def lease(driver: Driver) -> None:
    """A connection falls silent, or ends on purpose."""
    member, scope = _some_interest(driver)
    name, timeout_ms = driver.new_id(), 1_000 if scope.orders else 100
    renewal = commands.RenewLease(lease=name, timeout_ms=timeout_ms, scope=scope)
    ending = commands.EndLease(lease=name, keeps_interest=driver.random.random() < 0.5)
    runs_out = driver.random.random() < 0.6

    async def episode() -> None:
        await driver.broadcast(member, renew_lease=renewal)
        await driver.wait(timeout_ms / 1_000 if runs_out else _MOMENT_SECONDS / 2)
        if not runs_out:
            await driver.broadcast(member, end_lease=ending)

    driver.begin_episode(driver.market.members[member], episode)


def multi_trigger(driver: Driver) -> None:
    """One at a time, since a Group's purge cannot be told from that of a badge in it."""
    risk = driver.risk
    if driver.locked_out:
        driver.begin_episode(driver.market.group, lambda: let_in(driver))
    elif risk is not None:
        driver.begin_episode(driver.market.group, lambda: _reach_multi_trigger(driver, risk))


async def let_in(driver: Driver) -> None:
    """Ends a purge that landed after its episode's re-entry."""
    members = sorted({member for member, _ in driver.locked_out})
    if members:
        await driver.staff(staff_reenter=commands.StaffReenter(group=driver.market.group))
    for member in members:
        await driver.staff(staff_reenter=commands.StaffReenter(badge=driver.market.badges[member]))


async def _reach_multi_trigger(driver: Driver, risk: Risk) -> None:
    market, member = driver.market, any_maker(driver)
    badge, group, makers = market.badges[member], "", [member]
    if badge in market.grouped and driver.random.random() < 0.5:
        badge, group, makers = "", market.group, list(range(len(market.grouped)))
    classes = driver.random.sample(market.classes, min(_TRIGGERS, len(market.classes)))
    places = [(makers[index % len(makers)], listed) for index, listed in enumerate(classes)]
    # A purge is reported only where the Market Maker has had thresholds or quotes.
    others = {each.partition: each for each in market.classes}
    for listed in classes:
        others.pop(listed.partition, None)
    watched = places + [(member, listed) for listed in others.values()]
    for answer in [send_thresholds(driver, *each, period_ms=1_000, volume=1) for each in watched]:
        if answer is None:
            return
        await answer

    setting = commands.SetMultiTrigger(
        badge=badge, group=group, period_ms=_PERIOD_MS, triggers=_TRIGGERS
    )
    if await _trigger(driver, member, setting, places):
        awaited = {(maker, listed.root) for maker, listed in watched}
        await driver.changed.until(lambda: awaited <= driver.locked_out)
        told = await driver.insist(lambda: risk.removals(market.badges[member]))
        answered = ListRemovalsResponse(removals=told).SerializeToString()
        driver.recorder.add(Kind.LOCKED_OUT, answered, member)
        quote_class(driver, member, any_class(driver))
    off = commands.SetMultiTrigger(badge=badge, group=group)
    await driver.broadcast(member, set_multi_trigger=off)
    await driver.staff(staff_reenter=commands.StaffReenter(badge=badge, group=group))
    for each in watched:
        send_thresholds(driver, *each)


async def _trigger(
    driver: Driver, member: int, setting: commands.SetMultiTrigger, places: list[tuple[int, Listed]]
) -> bool:
    """True if the threshold is surely reached. Otherwise the re-entry may race with a purge."""
    began_us, makers = driver.recorder.time_us, sorted({maker for maker, _ in places})
    cursors = (await driver.broadcast(member, set_multi_trigger=setting)).cursors
    for maker in makers:
        await driver.insist(partial(driver.clients[maker].reach, cursors))
    driver.triggers.clear()
    for maker, listed in places:
        send_reentry(driver, maker, listed)
        symbol = driver.random.choice(listed.symbols)
        send_quotes(driver, maker, [Quote(symbol, 20, price("buy", -1), price("sell", -2), 20)])
        place(driver, symbol, "sell", 1, capacity="firm", size=300, time_in_force="ioc", iso=True)
    await driver.wait(_MOMENT_SECONDS)
    is_in_time = driver.recorder.time_us - began_us < _SURELY_WITHIN_US
    return is_in_time and sum(driver.triggers[maker] for maker in makers) >= _TRIGGERS


def _some_interest(driver: Driver) -> tuple[int, commands.Scope]:
    member = driver.random.randrange(len(driver.market.members))
    badges = driver.market.badges[member : member + 1]
    if not badges:
        return member, commands.Scope(orders=True)
    orders, by_badge = driver.random.random() < 0.4, driver.random.random() < 0.5
    return member, commands.Scope(quotes=True, orders=orders, badges=badges if by_badge else [])
